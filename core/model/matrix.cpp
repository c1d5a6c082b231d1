#include "core/model/matrix.h"

#include <oneapi/dnnl/dnnl.h>

#include <algorithm>

#include "core/base/vectors.h"
#include "core/image/image.h"

// From OpenMP's library, with which oneDNN is threaded. Its header comes only with some compilers.
extern "C" void omp_set_num_threads(int);  // NOLINT(readability-identifier-naming)

namespace edgewise {

Matrix::Matrix(int rows, int columns)
    : rows_(rows), columns_(columns), stride_(divideUp(columns, Image::kSlack) * Image::kSlack) {
    owner_ = allocatePixels(std::size_t(rows) * stride_);
    first_ = owner_.get();
    // Stray bits in the padding could be denormal numbers, which are slow.
    for (int row = 0; row < rows && columns < stride_; ++row)
        std::fill((*this)[row] + columns, (*this)[row] + stride_, 0.F);
}

Matrix Matrix::someRows(int first, int count) const {
    assert(first >= 0 && first + count <= rows_);
    Matrix part = *this;
    part.first_ = (*this)[first];
    part.rows_ = count;
    return part;
}

Matrix Matrix::someColumns(int first, int count) const {
    assert(first >= 0 && first + count <= columns_);
    Matrix part = *this;
    part.first_ += first;
    part.columns_ = count;
    return part;
}

Matrix Matrix::reshaped(int columns) const {
    assert((rows_ == 1 || stride_ == columns_) && rows_ * columns_ % columns == 0);
    Matrix other = *this;
    other.rows_ = rows_ * columns_ / columns;
    other.stride_ = other.columns_ = columns;
    return other;
}

Matrix Matrix::copy() const {
    Matrix other(rows_, columns_);
    other.assign(*this);
    return other;
}

void Matrix::assign(const Matrix& other) const {
    assert(other.columns_ == columns_);
    for (int row = 0; row < rows_; ++row) std::copy_n(other[row % other.rows_], columns_, (*this)[row]);
}

void Matrix::assignSum(const Matrix& first, const Matrix& other) const {
    assert(first.rows_ == rows_ && first.columns_ == columns_ && other.columns_ == columns_);
    vectorised([&] {
        for (int row = 0; row < rows_; ++row) {
            const float *a = first[row], *b = other[row % other.rows_];
#pragma GCC ivdep
            for (float& sum : std::span((*this)[row], columns_)) sum = *a++ + *b++;
        }
    });
}

void multiply(const Matrix& left, const Matrix& right, const Matrix& result, Product how) {
    const int depth = how.transposeLeft ? left.rows() : left.columns();
    assert(result.rows() == (how.transposeLeft ? left.columns() : left.rows()));
    assert(result.columns() == (how.transposeRight ? right.rows() : right.columns()));
    assert(depth == (how.transposeRight ? right.columns() : right.rows()));
    [[maybe_unused]] static const bool kLimited =
        vectorsInUse() == std::string_view("AVX2") && dnnl_set_max_cpu_isa(dnnl_cpu_isa_avx2) == dnnl_success;
    omp_set_num_threads(1);  // TBB has the threads. This setting is the calling thread's own.
    // With valid shapes, it fails only for lack of memory.
    if (dnnl_sgemm(how.transposeLeft ? 'T' : 'N', how.transposeRight ? 'T' : 'N', result.rows(),
                   result.columns(), depth, how.scale, left[0], left.stride(), right[0], right.stride(),
                   how.accumulate ? 1 : 0, result[0], result.stride()) != dnnl_success)
        throw std::bad_alloc();
}

}  // namespace edgewise
