// The eigenvectors come from Spectra's Lanczos solver, which needs only products of the matrix with a vector.

#include "core/solve/regions/normalized_cut.h"

#include <Spectra/SymEigsSolver.h>

#include "core/filter/sparse_norm.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The picture's long side is this many times the radius of the affinity's window.
constexpr int kRadiiAcross = 32;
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

    JointAffinity(const Image& features, const std::stop_token& stop) : size_(features.frame().area()) {
        const int radius = std::max(1, features.frame().longSide() / kRadiiAcross);
        for (int c = 0; c < features.channels(); ++c)
            factors_.emplace_back(features.copyChannels(c), radius, stop);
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

Affinity::Affinity(const Image& guide, int radius, std::stop_token stop)
    : guide_(computeImage(guide, 1,
                          [&, spacing = 1 / knotsPerUnit({.threshold = kThreshold, .isFine = true})](
                              int, int x, int y) { return spacing * std::round(guide(0, x, y) / spacing); })),
      radius_(radius),
      stop_(std::move(stop)) {
    const Image sums = jointSums({guide_, guide_}, guide_.bounds(), {kP, radius_, kThreshold});
    scale_ = computeImage(guide_, 1, [&](int, int x, int y) { return 1 / std::sqrt(sums(1, x, y)); });
}

void Affinity::multiply(std::span<double> vector) const {
    const int width = guide_.width();
    Image values = guide_.blank(1);
    float range = 1e-20F;
    for (int y = 0; y < guide_.height(); ++y) {
        for (int x = 0; x < width; ++x)
            range =
                greater(range, std::abs(values(0, x, y) = float(vector[y * width + x]) * scale_(0, x, y)));
    }
    const Image sums =
        jointSums({values, guide_, range}, guide_.bounds(), {kP, radius_, kThreshold, nullptr, stop_});
    for (int y = 0; y < guide_.height(); ++y) {
        for (int x = 0; x < width; ++x) vector[y * width + x] = sums(0, x, y) * scale_(0, x, y);
    }
}

Image spectralEmbedding(const Image& features, int count, const std::stop_token& stop) {
    Image embedding = filledImage(features.bounds(), features.frame(), count, 0);
    const int basis = 2 * count + 8;
    if (features.frame().area() <= basis) return embedding;
    JointAffinity affinity(features, stop);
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
