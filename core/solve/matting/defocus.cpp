// An edge that is blurred by a Gaussian of s has gradient energy in proportion to 1 / s. So the ratio of its
// energies after two further blurs gives s, whatever its contrast (compare Zhuo and Sim 2011). Texture and
// noise only make an edge seem sharper, and then nothing is changed.
//
// Matting takes the foot of a blurred edge for a pure colour, so its alpha is too steep and leaves a rim.
// Here the two colours are sampled beyond the blur, and alpha is each pixel's place between them. Where they
// are alike or uneven, the given alpha is blurred instead.

#include "core/solve/matting/defocus.h"

#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/matting/plane_filters.h"
#include "core/solve/matting/pull_push.h"

namespace edgewise {
namespace {

/// The two further blurs, as standard deviations in pixels.
constexpr float kFineSigma = 1.2F, kWideSigma = 3;
/// Energies are summed in blocks of this side, and then along the edge, with this standard deviation in
/// blocks.
constexpr int kBlock = 8;
constexpr double kAlongEdge = 4;
/// A faint edge says little, and so takes after the rest: this share of their mean energy is added
/// everywhere.
constexpr double kWholeEdgeShare = 0.2;
/// An edge goes from sharp to defocused between these standard deviations of its blur, in pixels.
constexpr float kSharpBlur = 1.2F, kClearBlur = 2;
/// The projection counts as the two colours go between these distances apart, and as the colours between them
/// come from the first to the second share of that distance from their line.
constexpr float kAlikeColours = 0.12F, kDistinctColours = 0.3F, kOffLine = 0.2F, kOnLine = 0.08F;
/// As multiples of the edge's blur: the blur of alpha that marks where it is mixed, that which takes the
/// texture out of a projection, and the least that takes the blotches out of an alpha with distinct and with
/// alike colours.
constexpr float kZoneBlur = 1.7F, kProjectionBlur = 0.35F, kDistinctBlur = 0.6F, kAlikeBlur = 1.4F;

/// A gain on alpha about 0.5, so that the blurs' tails end at just 0 and 1.
constexpr float kTailGain = 1.03F;

/// The gradient energy of each of these blocks, after a blur.
cv::Mat1f gradientEnergy(const cv::Mat1f& picture, float sigma, cv::Size blocks) {
    cv::Mat1f smooth, across, down, energy;
    cv::GaussianBlur(picture, smooth, {}, sigma);
    cv::Sobel(smooth, across, -1, 1, 0, 1);
    cv::Sobel(smooth, down, -1, 0, 1, 1);
    cv::resize(across.mul(across) + down.mul(down), energy, blocks, 0, 0, cv::INTER_AREA);
    return energy;
}

/// The standard deviation of the blur that an edge has, from its energies.
float blurOfEdge(float fine, float wide) {
    const float ratio = within(square(fine / wide), 1.1F, square(kWideSigma / kFineSigma));
    return std::sqrt(greater((square(kWideSigma) - ratio * square(kFineSigma)) / (ratio - 1), 0));
}

/// Two channels for each block: the blur of the photo's edge and of alpha's, in pixels. Each level of a
/// pyramid takes over where the finer one finds more blur than it can measure well.
Image measureBlurs(const Image& alpha, const Image& photo) {
    constexpr std::array kTakesOverFrom{0.F, 1.1F, 3.F};  // In pixels; in full from half as much again.
    constexpr float kMostGrowth = 3, kLeastEdgeEnergy = 1e-3F;
    Image blurs =
        filledImage(alpha.bounds().size().shrunk(kBlock).rect(), alpha.bounds().size().shrunk(kBlock), 2, 0);
    const Image grey = computeImage(
        alpha, 1, [&](int, int x, int y) { return (photo(0, x, y) + photo(1, x, y) + photo(2, x, y)) / 3; });
    std::array planes{asMat(grey), asMat(alpha)};
    for (int level = 0; level < std::ssize(kTakesOverFrom); ++level) {
        const float from = kTakesOverFrom[level];
        if (level > 0) {
            if (cv::norm(asMat(blurs), cv::NORM_INF) <= from) break;
            for (cv::Mat1f& plane : planes) cv::pyrDown(cv::Mat1f(plane), plane);
        }
        std::array<cv::Mat1f, 4> energies;
        parallelFor(4, [&](int i) {
            energies[i] =
                gradientEnergy(planes[i / 2], i % 2 == 0 ? kFineSigma : kWideSigma, asMat(blurs).size());
        });
        const cv::Mat offEdge = energies[3] < kLeastEdgeEnergy;
        if (cv::countNonZero(~offEdge) == 0) break;
        for (cv::Mat1f& energy : energies) {
            energy.setTo(0, offEdge);
            const cv::Mat1f floored(energy + kWholeEdgeShare * cv::mean(energy, ~offEdge)[0] + 1e-12);
            cv::GaussianBlur(floored, energy, {}, kAlongEdge);
        }
        forEachPixel(blurs.bounds(), [&](int x, int y) {
            const float share = level == 0 ? 1 : smoothStep(from, 1.5F * from, blurs(0, x, y));
            for (int c = 0; c < 2; ++c) {
                float& blur = blurs(c, x, y);
                const float measured =
                    float(1 << level) * blurOfEdge(energies[2 * c](y, x), energies[2 * c + 1](y, x));
                blur = level == 0 ? measured
                                  : std::lerp(blur, within(measured, blur, kMostGrowth * blur), share);
            }
        });
    }
    return blurs;
}

/// Blurs one channel by the standard deviation `sigmaAt(x, y)`, by interpolating between fixed blurs.
template <class Sigma>
Image blurredBy(const Image& plane, const Sigma& sigmaAt) {
    constexpr std::array kSigmas{0.F, 1.F, 2.F, 4.F, 8.F, 16.F};
    const Image sigmas = computeImage(plane, 1, [&](int, int x, int y) { return sigmaAt(x, y); });
    const double widest = cv::norm(asMat(sigmas), cv::NORM_INF);
    Image result = plane.copy();
    for (std::size_t i = 1; i < kSigmas.size() && kSigmas[i - 1] < widest; ++i) {
        const Image blurred = gaussianOf(plane, kSigmas[i]);
        forEachPixel(plane.bounds(), [&](int x, int y) {
            const float share =
                within((sigmas(0, x, y) - kSigmas[i - 1]) / (kSigmas[i] - kSigmas[i - 1]), 0, 1);
            result(0, x, y) += share * (blurred(0, x, y) - result(0, x, y));
        });
    }
    return result;
}

/// The alpha of a defocused edge. `blurs` is as from measureBlurs, but for each of these pixels and in them.
Image defocusedAlpha(const Image& alpha, const Image& photo, const Image& blurs) {
    // A pixel is a sample of a side as the widened alpha comes from the first of these to the second from
    // that side. The zone of mixed pixels fades out from the first to the third.
    constexpr float kMixed = 0.07F, kPure = 0.02F, kBeyond = 0.005F, kSmoothing = 0.05F, kMixedWeight = 1e-3F;
    constexpr double kMisfitSigma = 3;
    const Image wide = blurredBy(alpha, [&](int x, int y) { return kZoneBlur * blurs(0, x, y); });
    const auto colourOf = [&](float side) {
        const Image weights = computeImage(wide, 1, [&](int, int x, int y) {
            const float impurity = std::abs(wide(0, x, y) - side);
            // Where no pixel is pure, as at the frame, the purest serve.
            return smoothStep(kMixed, kPure, impurity) +
                   kMixedWeight * square(square(smoothStep(0.5F, 0, impurity)));
        });
        return pullPush(photo, weights, kSmoothing);
    };
    const Image subject = colourOf(1), background = colourOf(0);
    Image projection = alpha.blank(1), zone = alpha.blank(1), misfit = alpha.blank(1),
          contrast = alpha.blank(1);
    forEachPixel(alpha.bounds(), [&](int x, int y) {
        cv::Vec3f axis, offset;
        for (int c = 0; c < 3; ++c) {
            axis[c] = subject(c, x, y) - background(c, x, y);
            offset[c] = photo(c, x, y) - background(c, x, y);
        }
        contrast(0, x, y) = std::sqrt(axis.dot(axis)) + 1e-3F;
        projection(0, x, y) = within(offset.dot(axis) / square(contrast(0, x, y)), 0, 1);
        offset -= projection(0, x, y) * axis;
        zone(0, x, y) = smoothStep(kBeyond, kMixed, lesser(wide(0, x, y), 1 - wide(0, x, y)));
        misfit(0, x, y) = zone(0, x, y) * offset.dot(offset);
    });
    misfit = gaussianOf(misfit, kMisfitSigma);
    projection = blurredBy(projection, [&](int x, int y) { return kProjectionBlur * blurs(0, x, y); });
    const Image zoneAround = gaussianOf(zone, kMisfitSigma);
    const auto distinctness = [&](int x, int y) {
        return smoothStep(kAlikeColours, kDistinctColours, contrast(0, x, y));
    };
    const Image blurred = blurredBy(alpha, [&](int x, int y) {
        const float least = std::lerp(kAlikeBlur, kDistinctBlur, distinctness(x, y)) * blurs(0, x, y);
        return std::sqrt(greater(square(blurs(0, x, y)) - square(blurs(1, x, y)), square(least)));
    });
    return computeImage(alpha, 1, [&](int, int x, int y) {
        const float offLine =
            std::sqrt(greater(misfit(0, x, y), 0) / (zoneAround(0, x, y) + 1e-3F)) / contrast(0, x, y);
        return std::lerp(blurred(0, x, y), projection(0, x, y),
                         zone(0, x, y) * distinctness(x, y) * smoothStep(kOffLine, kOnLine, offLine));
    });
}

}  // namespace

DefocusedEdge::DefocusedEdge(const Image& alpha, const Image& photo, int shrink) : shrink_(2 * shrink) {
    const Rect bounds = alpha.bounds();
    if (std::min(bounds.width(), bounds.height()) < 2 * kBlock) return;
    const Image blocks = measureBlurs(alpha, photo);
    if (cv::norm(asMat(blocks), cv::NORM_INF) <= kSharpBlur) return;
    // What is out of focus loses nothing at half the size.
    const Rect half{divideUp(bounds.left, 2), divideUp(bounds.top, 2), bounds.right / 2, bounds.bottom / 2};
    const Image small = shrinkImage(alpha, 2, half);
    Image blurs = small.blank(2);
    for (int c = 0; c < 2; ++c) cv::resize(asMat(blocks, c) / 2, asMat(blurs, c), asMat(small).size());
    const Image soft = defocusedAlpha(small, shrinkImage(photo, 2, half), blurs);
    soft_ = computeImage(small, 2, [&](int c, int x, int y) {
        return c == 0 ? within(0.5F + (soft(0, x, y) - 0.5F) * kTailGain, 0, 1)
                      : smoothStep(kSharpBlur, kClearBlur, 2 * blurs(0, x, y));
    });
}

void DefocusedEdge::soften(Image& alpha, int shrink) const {
    if (!soft_) return;
    const Image soft = enlargeImage(soft_, double(shrink_) / shrink, alpha.bounds(), alpha.frame());
    forEachPixel(alpha.bounds(),
                 [&](int x, int y) { alpha(0, x, y) += soft(1, x, y) * (soft(0, x, y) - alpha(0, x, y)); });
}

}  // namespace edgewise
