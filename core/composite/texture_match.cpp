// An edge that is blurred by a Gaussian of s has a slope in proportion to 1 / s. So the ratio of its slopes
// after two further blurs gives s, whatever its contrast (Zhuo and Sim 2011). That is measured on the
// steepest edges of a few patches, in the object and around its foot. Noise is that of Denoise's profile.

#include "core/composite/texture_match.h"

#include <opencv2/imgproc.hpp>

#include "core/base/text.h"
#include "core/composite/sky_paste.h"
#include "core/edit/coverage.h"
#include "core/edit/sampling.h"
#include "core/filter/sparse_norm.h"
#include "core/image/colour_models.h"
#include "core/image/mixing.h"
#include "core/image/opencv_view.h"
#include "core/solve/noise/noise_profile.h"

namespace edgewise {
namespace {

/// The standard deviations, in pixels, of the sharpest edge that a camera gives and of the softest that can
/// be measured.
constexpr float kSharpestEdge = 0.5F, kSoftestEdge = 6;
/// What the sliders add at their ends: a blur as a share of the photo's long side, and grain in encoded
/// values.
constexpr float kSliderBlur = 0.002F, kSliderGrain = 0.05F;
/// No wider blur than this is undone, in pixels, as that would only make halos.
constexpr float kWidestSharpening = 2.5F;
/// A blur of less than this is left out, in the pixels that are rendered.
constexpr float kLeastBlur = 0.3F;
constexpr int kSmoothingRadius = 2;

struct EdgeBlur {
    float sigma = 0, weight = 0;

    static std::size_t bytes() { return sizeof(EdgeBlur); }
};

EdgeBlur edgeBlurAround(const StepInput& photo, int x, int y) {
    constexpr int kHalfSide = 48, kBorder = 8;
    constexpr float kFine = 1, kWide = 2.5F;
    // The steepest fiftieth of the pixels are the edges. They count fully from this slope, in values a pixel.
    constexpr double kEdgeQuantile = 0.98;
    constexpr float kFaintSlope = 0.004F, kFullSlope = 0.03F;
    const Rect patch = Rect{x, y, x, y}.grown(kHalfSide) & photo.size().rect(), inner = patch.grown(-kBorder);
    if (inner.empty()) return {};
    return *photo.memoize(photo.key().add(patch.hash()), [&] {
        const Image grey = greyImage(photo.pixels(patch, 1)->copy(patch));
        const auto slopesAfter = [&](float sigma) {
            cv::Mat1f smooth, across, down;
            cv::GaussianBlur(asMat(grey), smooth, {}, sigma);
            cv::Sobel(smooth, across, -1, 1, 0, 1, 0.5);
            cv::Sobel(smooth, down, -1, 0, 1, 1, 0.5);
            cv::magnitude(across, down, smooth);
            return cv::Mat1f(smooth(placeIn(grey, inner)));
        };
        cv::Mat1f fine = slopesAfter(kFine);
        const cv::Mat1f wide = slopesAfter(kWide);
        // Colours under transparency mean nothing, and nor does the edge where they begin.
        if (const SharedImage alpha = photo.alpha(patch, 1)) {
            cv::Mat nearClear;
            cv::dilate(asMat(*alpha)(placeIn(*alpha, patch)) < 0.99, nearClear, cv::Mat(), {-1, -1}, kBorder);
            fine.setTo(0, nearClear(placeIn(grey, inner)));
        }
        std::vector<float> slopes(fine.begin(), fine.end());
        const cv::Mat edges = fine >= greater(percentile(slopes, kEdgeQuantile), 1e-6F);
        const auto slope = float(cv::mean(fine, edges)[0]);
        const float ratio = greater(square(slope / float(cv::mean(wide, edges)[0] + 1e-9)), 1.01F);
        const float variance = (square(kWide) - ratio * square(kFine)) / (ratio - 1);
        return EdgeBlur{within(std::sqrt(greater(variance, 0)), kSharpestEdge, kSoftestEdge),
                        smoothStep(kFaintSlope, kFullSlope, slope)};
    });
}

/// The weighted median of the edges' blur on a lattice over a box, where `counts`, if given, allows. The
/// lattice is fixed to the photo, so that a box that moves finds its patches measured. Nothing if there are
/// hardly any edges.
std::optional<float> blurWithin(const StepInput& photo, Rect box,
                                const std::function<bool(int, int)>& counts) {
    constexpr int kPatchesAlong = 6, kLeastSpacing = 16;
    box = box & photo.size().rect();
    const int spacing =
        int(std::bit_ceil(unsigned(std::max(box.size().longSide() / kPatchesAlong, kLeastSpacing))));
    std::vector<EdgeBlur> found;
    float total = 0;
    for (int y = divideUp(box.top, spacing) * spacing; y < box.bottom; y += spacing) {
        for (int x = divideUp(box.left, spacing / 2) * (spacing / 2); x < box.right; x += spacing / 2) {
            if (!counts || counts(x, y)) total += found.emplace_back(edgeBlurAround(photo, x, y)).weight;
        }
    }
    if (total < 0.5F) return std::nullopt;
    std::ranges::sort(found, {}, &EdgeBlur::sigma);
    float sharper = 0;
    return std::ranges::find_if(found,
                                [&](EdgeBlur edge) { return (sharper += edge.weight) >= total / 2.01F; })
        ->sigma;
}

/// The standard deviations of the noise below a frequency, in the units of Grain.
Grain noiseBelow(const NoiseProfile& profile, float frequency) {
    const auto variance = [&](int c) {
        return profile.variance(c, 0, frequency) * profile.gains[c][NoiseProfile::kTones / 2] / 3;
    };
    // White noise has an eighth of its variance below this frequency, and coarser grain has more.
    constexpr float kLowFrequency = 0.2F, kWhiteShare = 0.126F, kCoarsest = 2.5F;
    const float lowShare = profile.variance(0, 0, kLowFrequency) / (profile.variance(0) + 1e-12F);
    return {std::sqrt(variance(0)), std::sqrt(variance(1) + variance(2)),
            within(std::sqrt(lowShare / kWhiteShare), 1, kCoarsest)};
}

/// `region` of an image after a Gaussian blur. Beyond its bounds, its edge repeats.
Image gaussianBlurred(const Image& image, Rect region, float sigma) {
    const int radius = int(std::ceil(3 * sigma));
    const cv::Mat1f taps = cv::getGaussianKernel(2 * radius + 1, sigma, CV_32F);
    const Rect held = image.bounds();
    Image result = image.blank(region, image.channels());
    parallelRows(region.top, region.bottom, [&](int y) {
        const auto accumulate = [](std::span<float> sums, const float* values, float tap) {
            vectorised([=] {
                for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += tap * values[i];
            });
        };
        std::vector<float> line(held.width() + 2 * radius);
        const std::span<float> middle = std::span(line).subspan(radius, held.width());
        for (int c = 0; c < image.channels(); ++c) {
            std::ranges::fill(middle, 0);
            for (int i = -radius; i <= radius; ++i)
                accumulate(middle, image.row(c, std::clamp(y + i, held.top, held.bottom - 1)).data(),
                           taps(i + radius));
            std::fill_n(line.begin(), radius, middle.front());
            std::fill_n(line.rbegin(), radius, middle.back());
            std::ranges::fill(result.row(c, y), 0);
            for (int i = 0; i <= 2 * radius; ++i)
                accumulate(result.row(c, y), &line[region.left - held.left + i], taps(i));
        }
    });
    return result;
}

std::string fromTo(double from, double to) {
    return formatNumber(std::round(10 * from) / 10) + "→" + formatNumber(std::round(10 * to) / 10);
}

float sliderBlurIn(Size photo) {
    return greater(kSliderBlur * float(photo.longSide()), kWidestSharpening);
}

float sigmaAt(const TextureMatch& match, int shrink) {
    const float sigma = std::sqrt(std::abs(match.blur)) / float(shrink);
    return sigma < kLeastBlur ? 0 : sigma;
}

}  // namespace

TextureMatch::TextureMatch(const PasteGeometry& paste, const StepInput& source, const StepInput& target) {
    const Step& step = paste.step;
    const Rect from = paste.sourceBounds, to = paste.targetBounds;
    const auto scale = float(paste.scale);
    const bool measures = step.isOn("match-texture");
    std::string matched;
    // A sky is soft by nature, so only its grain is matched.
    if (measures && !isSkyPaste(step)) {
        const int shrink = source.size().shrinkToFit(kCoverageOverviewPixels);
        const SharedImage coverage = objectCoverage(step.selection("region"), source, shrink);
        const auto own = blurWithin(
            source, from, [&](int x, int y) { return (*coverage)(0, x / shrink, y / shrink) > 0.5F; });
        // What lies beside the object's foot is as far from the camera as the object.
        const int side = std::max(to.size().longSide() / 4, 32);
        const auto wanted = blurWithin(
            target, {to.left - side, to.bottom - side, to.right + side, to.bottom + side}, nullptr);
        if (own && wanted) {
            const float placed = greater(*own * scale, kSharpestEdge);
            blur = square(*wanted) - square(placed);
            matched = "blur " + fromTo(placed, *wanted) + ", ";
        }
    }
    const float sharpness = step.number("sharpness");
    blur = sharpness < 0 ? greater(blur, 0) + (1 + sharpness) * lesser(blur, 0) +
                               square(sharpness * sliderBlurIn(target.size()))
                         : (1 - sharpness) * blur - sharpness * square(kWidestSharpening);
    blur = greater(blur, -square(kWidestSharpening));

    const float wish = step.number("grain");
    Grain own, wanted;
    if (measures || wish < 0) {
        // Shrinking and blurring take the finest noise away.
        const float highest = lesser(scale, 1) * 0.7F / std::sqrt(1 + 20 * greater(blur, 0));
        wanted = own = noiseBelow(*noiseProfileOf(source), highest);
        if (measures) wanted = noiseBelow(*noiseProfileOf(target), 1);
    }
    if (measures)
        findings["matched"] = matched + "grain " + fromTo(100 * own.luminance, 100 * wanted.luminance);
    wanted.luminance =
        wish < 0 ? (1 + wish) * wanted.luminance : wanted.luminance + kSliderGrain * wish * wish;
    wanted.colour *= 1 + lesser(wish, 0);
    const auto lacking = [](float has, float needs) {
        return std::sqrt(greater(square(needs) - square(has), 0));
    };
    grain = {lacking(own.luminance, wanted.luminance), lacking(own.colour, wanted.colour), wanted.size};
    // Noise that cannot be seen is not worth any of the object's texture.
    constexpr float kInvisibleNoise = 0.002F;
    noise = own.luminance;
    smoothing = greater(noise - wanted.luminance - kInvisibleNoise, 0) / (noise + 1e-9F);
}

int TextureMatch::margin(int shrink) const {
    return int(std::ceil(3 * sigmaAt(*this, shrink))) + (smoothing > 0 && shrink == 1 ? kSmoothingRadius : 0);
}

int widestTextureMargin(const Step& paste, Size photo) {
    const bool mayBlur = paste.isOn("match-texture") || paste["sharpness"] < 0;
    return mayBlur ? int(3 * (kSoftestEdge + sliderBlurIn(photo))) + 1 : 0;
}

void TextureMatch::apply(Image& colour, Image& coverage, Rect region, int shrink, Edge edge) const {
    const float sigma = sigmaAt(*this, shrink);
    if (smoothing > 0 && shrink == 1) {
        // Differences of up to this many standard deviations count as noise.
        constexpr float kNoiseSigmas = 3.5F;
        const Rect part = region.grown(margin(1) - kSmoothingRadius) & colour.bounds();
        const FilterOptions options{
            .p = 0, .radius = kSmoothingRadius, .threshold = within(kNoiseSigmas * noise, 0.01F, 0.25F)};
        colour = sparseNormFilter(colour, part, options, 1, [&](int c, int x, int y, std::span<float> row) {
            mixRows(colour.at(c, x, y), row.data(), smoothing, nullptr, row);
        });
    }
    if (sigma > 0) {
        // Some weight everywhere keeps the quotient finite far from the object.
        constexpr float kLeastWeight = 1e-4F;
        const auto weightAt = [&](int x, int y) {
            return edge != Edge::None ? coverage(0, x, y) + kLeastWeight : 1;
        };
        const Image sums = gaussianBlurred(
            computeImage(colour, 4,
                         [&](int c, int x, int y) { return weightAt(x, y) * (c < 3 ? colour(c, x, y) : 1); }),
            region, sigma);
        const float share = blur > 0 ? 1 : -1;
        colour = computeImage(sums, 3, [&](int c, int x, int y) {
            const float own = colour(c, x, y);
            return greater(own + share * (sums(c, x, y) / sums(3, x, y) - own), lesser(own, 0));
        });
        if (edge == Edge::Outline) {
            coverage = computeImage(sums, 1, [&](int, int x, int y) {
                const float own = coverage(0, x, y);
                const float changed = own + share * (sums(3, x, y) - kLeastWeight - own);
                return within(changed * (1 + 2 * kLeastWeight) - kLeastWeight, 0, 1);
            });
        }
    }
    if (colour.bounds() != region) colour = colour.copy(region);
    if (coverage.bounds() != region) coverage = coverage.copy(region);
    if (grain.luminance == 0 && grain.colour == 0) return;
    forEachRun(region, [&](Rect run) {
        const auto row = [&](int c) { return std::span(colour.at(c, run.left, run.top), run.width()); };
        addGrain({{row(0), row(1), row(2)}, run.left, run.top}, grain, shrink);
    });
}

}  // namespace edgewise
