#pragma once

#include <memory>

namespace edgewise {

/// Floats in rows, usually a row for each token and a column for each of its channels. Copies and parts share
/// their numbers.
class Matrix {
public:
    Matrix() = default;
    /// The numbers start uninitialised. Rows are padded to whole vectors, which kernels may read and write.
    Matrix(int rows, int columns);
    /// A view of numbers that others own, without padding.
    Matrix(const float* numbers, int rows, int columns)
        : first_(const_cast<float*>(numbers)), rows_(rows), columns_(columns), stride_(columns) {}

    explicit operator bool() const { return first_ != nullptr; }
    int rows() const { return rows_; }
    int columns() const { return columns_; }
    int stride() const { return stride_; }
    float* operator[](int row) const { return first_ + std::ptrdiff_t(row) * stride_; }

    Matrix someRows(int first, int count) const;
    Matrix someColumns(int first, int count) const;
    /// The same numbers in rows of another length, without padding. None may lie between the rows now.
    Matrix reshaped(int columns) const;
    Matrix copy() const;
    /// Copies `other`, which has as many columns. If it has fewer rows, they repeat.
    void assign(const Matrix& other) const;
    /// Adds `other`, in the same way.
    void add(const Matrix& other) const { assignSum(*this, other); }
    void assignSum(const Matrix& first, const Matrix& other) const;

private:
    std::shared_ptr<float> owner_;
    float* first_ = nullptr;
    int rows_ = 0, columns_ = 0, stride_ = 0;
};

/// How `multiply` reads its factors and writes its result.
struct Product {
    bool transposeLeft = false, transposeRight = false;
    float scale = 1;
    bool accumulate = false;  ///< Adds to the result instead of replacing it.
};

/// result = scale * left * right, by oneDNN, on the calling thread alone.
void multiply(const Matrix& left, const Matrix& right, const Matrix& result, Product how = {});

/// The rows that one task works on. Fewer would spend too much of the time on repacking the weights.
constexpr int kRowsPerTask = 512;

}  // namespace edgewise
