// An edge that is blurred by a Gaussian of s has gradient energy in proportion to 1 / s. So the ratio of its
// energies after two further blurs gives s, whatever its contrast (compare Zhuo and Sim 2011). Texture and
// noise only make an edge seem sharper, and then nothing is blurred.

#include "core/solve/matting/defocus.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The two further blurs, and the blurs between which alpha is interpolated, as standard deviations in
/// pixels.
constexpr float kFineSigma = 1.2F, kWideSigma = 3;
constexpr std::array kAlphaSigmas{0.F, 1.5F, 4.F};
/// Energies are summed in blocks of this side, and then along the edge, with this standard deviation in
/// blocks.
constexpr int kBlock = 8;
constexpr double kAlongEdge = 5;
/// A faint edge says little, and so takes after the rest: this share of their mean energy is added
/// everywhere.
constexpr double kWholeEdgeShare = 0.15;
/// A variance that is not worth matching, in square pixels: a sharp photo's edges have about this much.
constexpr float kSharpVariance = 1;

/// The gradient energy of each block after a blur.
cv::Mat1f gradientEnergy(const Image& picture, float sigma) {
    cv::Mat1f smooth, across, down, blocks;
    cv::GaussianBlur(asMat(picture), smooth, {}, sigma);
    cv::Sobel(smooth, across, -1, 1, 0, 1);
    cv::Sobel(smooth, down, -1, 0, 1, 1);
    const Size size = picture.bounds().size().shrunk(kBlock);
    cv::resize(across.mul(across) + down.mul(down), blocks, {size.width, size.height}, 0, 0, cv::INTER_AREA);
    return blocks;
}

/// The variance of the blur that an edge has, from its energies.
float varianceOfEdge(float fine, float wide) {
    const float ratio = within(square(fine / wide), 1.1F, square(kWideSigma / kFineSigma));
    return (square(kWideSigma) - ratio * square(kFineSigma)) / (ratio - 1);
}

}  // namespace

void matchDefocus(Image& alpha, const Image& grey) {
    std::array<cv::Mat1f, 4> energies;
    parallelFor(4, [&](int i) {
        energies[i] = gradientEnergy(i < 2 ? grey : alpha, i % 2 == 0 ? kFineSigma : kWideSigma);
    });
    const cv::Mat offEdge = energies[3] < 1e-3;
    for (cv::Mat1f& energy : energies) {
        energy.setTo(0, offEdge);
        cv::GaussianBlur(energy + kWholeEdgeShare * cv::mean(energy, ~offEdge)[0] + 1e-12, energy, {},
                         kAlongEdge);
    }
    cv::Mat1f lacking(offEdge.size());
    for (int i = 0; i < int(lacking.total()); ++i) {
        lacking(i) = std::sqrt(greater(varianceOfEdge(energies[0](i), energies[1](i)) -
                                           varianceOfEdge(energies[2](i), energies[3](i)) - kSharpVariance,
                                       0));
    }
    if (cv::countNonZero(lacking) == 0) return;
    Image sigmas = alpha.blank(1), blurred = alpha.blank(2);
    cv::resize(lacking, asMat(sigmas), asMat(sigmas).size());
    parallelFor(2,
                [&](int i) { cv::GaussianBlur(asMat(alpha), asMat(blurred, i), {}, kAlphaSigmas[i + 1]); });
    forEachPixel(alpha.bounds(), [&](int x, int y) {
        for (int i = 0; i < 2; ++i) {
            const float share =
                within((sigmas(0, x, y) - kAlphaSigmas[i]) / (kAlphaSigmas[i + 1] - kAlphaSigmas[i]), 0, 1);
            alpha(0, x, y) += share * (blurred(i, x, y) - alpha(0, x, y));
        }
    });
}

}  // namespace edgewise
