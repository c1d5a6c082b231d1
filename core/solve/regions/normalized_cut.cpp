// The eigenvectors come from Spectra's Lanczos solver, which needs only products of the matrix with a vector.

#include "core/solve/regions/normalized_cut.h"

#include <Spectra/SymEigsSolver.h>

#include "core/image/rows.h"

namespace edgewise {
namespace {

// Lanczos may stop early: only the eigenvectors' edges are used.
constexpr int kMostRestarts = 30;
constexpr double kTolerance = 1e-3;
/// The floor on the square root of a pixel's degree, as a share of its RMS. An isolated pixel would otherwise
/// outweigh all others.
constexpr double kLeastDegree = 0.05;

/// The product of the channels' affinities, forwards and back again, as A B C B A. It is symmetric, and an
/// edge in any one channel lowers it.
class JointAffinity {
public:
    using Scalar = double;

    JointAffinity(const Image& features, const FilterOptions& options) : size_(features.frame().area()) {
        for (int c = 0; c < features.channels(); ++c)
            factors_.emplace_back(features.copyChannels(c), options);
    }

    Eigen::Index rows() const { return size_; }
    Eigen::Index cols() const { return size_; }

    void perform_op(const double* in, double* out) const {  // The name is Spectra's.
        const std::span vector(out, size_);
        std::copy_n(in, size_, out);
        const int last = int(factors_.size()) - 1;
        for (int i = -last; i <= last; ++i) factors_[last - std::abs(i)].multiply(vector);
    }

private:
    Eigen::Index size_;
    std::vector<Affinity> factors_;
};

}  // namespace

Affinity::Affinity(const Image& guide, const FilterOptions& options) : weights_(guide, options) {
    const Image sums = weights_.times(guide);
    scale_ = computeImage(guide, 1, [&](int, int x, int y) { return 1 / std::sqrt(sums(1, x, y)); });
}

void Affinity::multiply(std::span<double> vector) const {
    const int width = scale_.width();
    const Image sums = weights_.times(computeImage(
        scale_, 1, [&](int, int x, int y) { return float(vector[y * width + x]) * scale_(0, x, y); }));
    for (int y = 0; y < scale_.height(); ++y) {
        for (int x = 0; x < width; ++x) vector[y * width + x] = sums(0, x, y) * scale_(0, x, y);
    }
}

Image spectralEmbedding(const Image& features, int count, const FilterOptions& options) {
    Image embedding = filledImage(features.bounds(), features.frame(), count, 0);
    const int basis = 2 * count + 8;
    if (features.frame().area() <= basis) return embedding;
    JointAffinity affinity(features, options);
    Spectra::SymEigsSolver<JointAffinity> solver(affinity, count + 1, basis);
    solver.init();  // From a fixed pseudo-random vector.
    solver.compute(Spectra::SortRule::LargestAlge, kMostRestarts, kTolerance);
    const Eigen::MatrixXd vectors = solver.eigenvectors();
    const Eigen::VectorXd values = solver.eigenvalues();

    // The first eigenvector is the square root of the degree; dividing by it solves the generalised problem.
    const double floor = kLeastDegree / std::sqrt(double(features.frame().area()));
    for (int k = 1; k < vectors.cols(); ++k) {
        const double weight =
            std::sqrt((values[0] - values[1] + kTolerance) / (values[0] - values[k] + kTolerance));
        forEachPixel(embedding.bounds(), [&](int x, int y) {
            const int i = y * features.width() + x;
            embedding(k - 1, x, y) = float(weight * vectors(i, k) / std::max(std::abs(vectors(i, 0)), floor));
        });
    }
    return embedding;
}

}  // namespace edgewise
