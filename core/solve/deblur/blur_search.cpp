// Blind estimation of a blur kernel, from coarse to fine: in a small enough copy any blur is a pixel or two,
// and each scale's kernel starts the fit at the next. The kernel's size follows what was found, so the user
// need not give one. Once the picture outgrows one patch, the search continues where edges are sharpest,
// which is the subject and not its soft background.
//
// A search can converge on a wrong kernel, and its own objective does not reveal that. So several are run
// with different settings, and the kernel that agrees best with the others is taken; if none agree, the blur
// is unknown.
//
// At night the strongest edges are the streaks of lights, which are mistaken for sharp lines. So where edges
// give no kernel, the streaks themselves are compared.

#include "core/solve/deblur/blur_search.h"

#include <bit>
#include <numbers>
#include <opencv2/imgproc.hpp>

#include "core/image/colour_models.h"
#include "core/image/encoding.h"
#include "core/image/opencv_view.h"
#include "core/solve/deblur/blur_kernels.h"
#include "core/solve/deblur/kernel_fit.h"
#include "core/solve/deblur/light_streaks.h"

namespace edgewise {
namespace {

// The side of the patch that is fitted, in pixels. With a kernel's radius on each side, it fits an FFT of
// 512.
constexpr int kPatchSide = 430;
// The largest kernel radius that is fitted, in pixels. A larger kernel is enlarged from the last scale at
// which it fitted.
constexpr int kLargestRadius = 40;
// A part of the photo with a shorter side than this, in pixels, is not searched.
constexpr int kSmallestPart = 48;
// The least length of the part's short side at the coarsest scale, in pixels.
constexpr int kCoarsestSide = 40;
// Pixels by which a kernel's radius can grow at each scale.
constexpr int kGrowthMargin = 2;
// A patch whose linear light stays this close to its mean is blank, and is not searched.
constexpr float kBlankWithin = 0.002F;
// Connected components with less than this share of a kernel's sum are noise.
constexpr double kLeastComponentShare = 0.05;
// A kernel whose `widthOf` is below this many pixels means a sharp photo: a good lens and a sensor leave that
// much blur.
constexpr double kSharpWidth = 1.25;
// The chosen kernel's mean `agreementOf` with those of the other searches must reach this.
constexpr double kLeastAgreement = 0.85;
// A kernel with more than this share in one pixel has hardly moved from the initial guess, and is rejected.
constexpr double kMostPeakShare = 0.4;

/// The settings in which the independent searches differ.
struct SearchSettings {
    LambdaSchedule lambdas;
    /// Values above this share of the kernel's peak belong to its support.
    double supportThreshold;
    int skippedLevels;  ///< How many of the coarsest scales are left out.
};
constexpr std::array<SearchSettings, 4> kSearches{{{{0.3F, 0.02F}, 0.08, 0},
                                                   {{0.2F, 0.015F}, 0.06, 1},
                                                   {{0.4F, 0.03F}, 0.11, 0},
                                                   {{0.25F, 0.025F}, 0.07, 2}}};

/// The middle of the patch whose edges are strongest in their weakest direction: where the smaller eigenvalue
/// of the structure tensor is largest. Pixels near clipped highlights are ignored.
Point sharpestPlace(const PhotoReader& read, Rect part) {
    constexpr std::int64_t kOverviewPixels = 1'500'000;
    const int shrink = part.size().shrinkToFit(kOverviewPixels);
    const Image grey = greyImage(read(part.shrunk(shrink), shrink)->copy(part.shrunk(shrink)));
    cv::Mat1f across, down;
    cv::Sobel(asMat(grey), across, CV_32F, 1, 0);
    cv::Sobel(asMat(grey), down, CV_32F, 0, 1);
    cv::Mat clipped;
    cv::dilate(asMat(grey) > kClippedFrom, clipped, cv::Mat::ones(7, 7, CV_8U));
    const auto summed = [&, side = divideUp(kPatchSide, shrink)](cv::Mat product) {
        cv::blur(product.setTo(0, clipped), product, {side, side}, {-1, -1}, cv::BORDER_CONSTANT);
        return product;
    };
    const cv::Mat1f xx = summed(across.mul(across)), yy = summed(down.mul(down)),
                    xy = summed(across.mul(down));
    cv::Mat1f eigenvalueGap;
    cv::magnitude(xx - yy, 2 * xy, eigenvalueGap);
    cv::Point best;
    cv::minMaxLoc(xx + yy - eigenvalueGap, nullptr, nullptr, nullptr, &best);
    return Point{best.x + 0.5, best.y + 0.5} * shrink + Point{double(part.left), double(part.top)};
}

/// The searched patch at one scale.
struct Level {
    double scale;  ///< Source pixels per pixel of this level, along each axis.
    /// The grey in linear light, at most 1, and the share of each pixel's area that is clipped.
    cv::Mat1f light, clipped;
};

/// Reads a patch of up to `kPatchSide` pixels at `scale`, as near to `middle` as fits inside `part`.
Level levelOf(const PhotoReader& read, Rect part, Point middle, double scale) {
    const int width = std::min(part.width(), int(kPatchSide * scale)),
              height = std::min(part.height(), int(kPatchSide * scale));
    const int left = std::clamp(int(middle.x) - width / 2, part.left, part.right - width),
              top = std::clamp(int(middle.y) - height / 2, part.top, part.bottom - height);
    const int shrink = int(std::bit_floor(unsigned(std::max(scale / 2, 1.))));
    const Rect region = Rect{left, top, left + width, top + height}.shrunk(shrink);
    Image grey = greyImage(read(region, shrink)->copy(region));
    Level level{scale};
    cv::threshold(asMat(grey), level.clipped, kClippedFrom, 1, cv::THRESH_BINARY);
    for (int y = region.top; y < region.bottom; ++y) toLinear(grey.row(0, y));
    cv::resize(cv::min(asMat(grey), 1), level.light, {}, shrink / scale, shrink / scale, cv::INTER_AREA);
    cv::resize(level.clipped, level.clipped, level.light.size(), 0, 0, cv::INTER_AREA);
    return level;
}

/// Removes the background level and the faint components that noise leaves in a fitted kernel, and normalises
/// the rest. The background level is measured on the kernel's border.
cv::Mat1f prunedKernel(const cv::Mat1f& fitted, double supportThreshold) {
    constexpr double kBackgroundPercentile = 0.6;
    std::vector<float> border;
    for (const cv::Mat1f& side :
         {fitted.row(0), fitted.row(fitted.rows - 1), fitted.col(0), fitted.col(fitted.cols - 1)})
        border.insert(border.end(), side.begin(), side.end());
    const cv::Mat1f kernel(cv::max(fitted - percentile(border, kBackgroundPercentile), 0));
    cv::Mat inSupport;
    cv::dilate(kernel > supportThreshold * cv::norm(kernel, cv::NORM_INF), inSupport,
               cv::Mat::ones(3, 3, CV_8U));
    cv::Mat1i labels;
    const int count = cv::connectedComponents(inSupport, labels);
    cv::Mat1f pruned(kernel.size(), 0.F);
    for (int label = 1; label < count; ++label) {
        cv::Mat1f component(kernel.size(), 0.F);
        kernel.copyTo(component, labels == label);
        if (cv::sum(component)[0] > kLeastComponentShare) pruned += component;
    }
    const double total = cv::sum(pruned)[0];
    return total > 0 ? cv::Mat1f(pruned / total) : fitted;
}

/// Enlarges a kernel by `factor` and centres it on its centre of mass, with `padding` more pixels on each
/// side.
cv::Mat1f enlargedKernel(const cv::Mat1f& kernel, double factor, int padding) {
    const cv::Moments moments = cv::moments(kernel);
    const cv::Point2d centre(moments.m10 / moments.m00, moments.m01 / moments.m00),
        middle = factor == 1 ? cv::Point2d(cv::Point(centre)) : centre;
    const cv::Rect used = cv::boundingRect(kernel > 0);
    const int radius =
        padding + int(std::ceil(factor * std::max({middle.x - used.x, middle.y - used.y,
                                                   used.br().x - 1 - middle.x, used.br().y - 1 - middle.y})));
    cv::Mat1f result;
    cv::warpAffine(kernel, result,
                   cv::Matx23d(factor, 0, radius - factor * middle.x, 0, factor, radius - factor * middle.y),
                   {2 * radius + 1, 2 * radius + 1});
    return cv::Mat1f(result / cv::sum(result)[0]);
}

/// A kernel's root mean square distance from its centre of mass, in pixels.
double widthOf(const cv::Mat1f& kernel) {
    const cv::Moments moments = cv::moments(kernel);
    return std::sqrt(moments.mu20 + moments.mu02);
}

/// Runs one search through `levels`, coarsest first, and returns its kernel at the photo's full size.
cv::Mat1f searchCoarseToFine(std::span<const Level> levels, const SearchSettings& settings,
                             const std::stop_token& stop) {
    // A pixel is left out of the fit if one near it is clipped over more than this share of its area.
    constexpr float kClippedShare = 0.2F;
    // A level must be about this many kernel radii across. Fewer would leave too little picture to judge a
    // kernel by.
    constexpr int kRadiiAcross = 8;
    cv::Mat1f start(5, 5, 0.F), kernel, valid;
    start({1, 1, 3, 3}) = 0.05F;
    start(2, 2) = 0.6F;
    double scale = 1;
    for (const Level& level :
         levels.subspan(std::min<std::size_t>(settings.skippedLevels, levels.size() - 1))) {
        if (!kernel.empty()) start = enlargedKernel(kernel, scale / level.scale, kGrowthMargin);
        const int most =
                      std::min(kLargestRadius,
                               std::min(level.light.rows, level.light.cols) / kRadiiAcross + kGrowthMargin),
                  excess = std::max(start.rows / 2 - most, 0);
        if (excess > 0 && widthOf(start) > kLargestRadius / 2.) break;
        start = start({excess, excess, start.cols - 2 * excess, start.rows - 2 * excess}).clone();
        // A clipped light spreads more light than its pixels record, so its surroundings are left out.
        cv::dilate(level.clipped, valid, cv::Mat::ones(start.size() / 2, CV_8U));
        cv::threshold(valid, valid, kClippedShare, 1, cv::THRESH_BINARY_INV);
        kernel = prunedKernel(fitKernel(level.light, valid, start, settings.lambdas, stop),
                              settings.supportThreshold);
        scale = level.scale;
        if (!(cv::sum(kernel)[0] > 0)) return cv::Mat1f(1, 1, 1.F);
    }
    return enlargedKernel(kernel, scale, 0);
}

/// Pads a kernel with `padding` pixels on each side, and blurs it by a Gaussian.
cv::Mat1f softened(const cv::Mat1f& kernel, double sigma, int padding) {
    cv::Mat1f wide;
    cv::copyMakeBorder(kernel, wide, padding, padding, padding, padding, cv::BORDER_CONSTANT);
    cv::GaussianBlur(wide, wide, {}, sigma);
    return wide;
}

/// A blur limits how steep an edge can be. Returns the steepest slope in `photo` divided by the limit under
/// `kernel`, so above 1 the photo is too sharp to have that blur. With a mask, only the pixels that it marks
/// count.
double steepnessRatio(const cv::Mat1f& kernel, const cv::Mat1f& photo, const cv::Mat& mask = {}) {
    // A Gaussian's sigma in pixels, and the percentile that stands for the steepest slope. Both keep noise
    // out of the measure.
    constexpr double kSofteningSigma = 1.2, kSlopePercentile = 0.999;
    constexpr int kSofteningPadding = 5;
    const cv::Mat1f wide = softened(kernel, kSofteningSigma, kSofteningPadding);
    cv::Mat1f light, slope;
    cv::GaussianBlur(photo, light, {}, kSofteningSigma);
    double darkest = 0, lightest = 0, most = 0;
    cv::minMaxLoc(light, &darkest, &lightest, nullptr, nullptr, mask);
    for (const int axis : {0, 1}) {
        cv::Sobel(wide, slope, CV_32F, axis, 1 - axis, 1);
        const double limit = (lightest - darkest) * cv::norm(slope, cv::NORM_L1) / 2;
        cv::Sobel(light, slope, CV_32F, axis, 1 - axis, 1);
        slope = cv::abs(slope);
        if (!mask.empty()) slope.setTo(0, mask == 0);
        most = std::max(most, percentile({slope[0], slope.total()}, kSlopePercentile) / (limit + 1e-9));
    }
    return most;
}

/// The cosine similarity of two kernels at their best relative shift. Both are blurred a little first, so
/// that an error of one pixel counts little.
double agreementOf(const cv::Mat1f& a, const cv::Mat1f& b) {
    const double sigma = std::max(0.5, std::max(widthOf(a), widthOf(b)) / 25);
    const auto unit = [&](const cv::Mat1f& kernel, int padding) {
        const cv::Mat1f wide = softened(kernel, sigma, padding);
        return cv::Mat1f(wide / cv::norm(wide));
    };
    const int padding = 1 + int(2 * sigma);
    cv::Mat1f cosines;
    cv::matchTemplate(unit(a, b.rows + padding), unit(b, padding), cosines, cv::TM_CCORR);
    return cv::norm(cosines, cv::NORM_INF);
}

/// Runs every search, and checks the kernel that agrees best with the others. `shortSide` is that of the
/// searched part, in source pixels.
FoundBlur blurFromEdges(std::span<const Level> levels, int shortSide, const std::stop_token& stop) {
    constexpr int kCount = kSearches.size();
    std::array<cv::Mat1f, kCount> kernels;
    parallelFor(
        kCount, [&](int i) { kernels[i] = searchCoarseToFine(levels, kSearches[i], stop); }, stop);

    std::array<double, kCount> meanAgreement{};
    for (int i = 0; i < kCount; ++i) {
        for (int j = 0; j < i; ++j) {
            const double agreement = agreementOf(kernels[i], kernels[j]) / (kCount - 1);
            meanAgreement[i] += agreement;
            meanAgreement[j] += agreement;
        }
    }
    const auto* best = std::ranges::max_element(meanAgreement);
    const cv::Mat1f& kernel = kernels[best - meanAgreement.begin()];
    if (widthOf(kernel) < kSharpWidth) return {FoundBlur::Verdict::Sharp};
    if (steepnessRatio(kernel, levels.back().light) > 1) {
        // A soft background has misled the coarse scales, so the finest alone decides whether it is sharp.
        const cv::Mat1f fine = searchCoarseToFine(std::span(levels).last(1), kSearches[0], stop);
        return {widthOf(fine) < kSharpWidth ? FoundBlur::Verdict::Sharp : FoundBlur::Verdict::Unsure};
    }
    if (*best < kLeastAgreement || cv::norm(kernel, cv::NORM_INF) > kMostPeakShare ||
        kernel.rows > std::min(kLargestKernel, shortSide))
        return {};
    return {FoundBlur::Verdict::Blurred, kernelImage(kernel)};
}

/// Whether a streak could be the path of a shaking camera, and not a point or a round lamp.
bool isPathLike(const LightStreak& streak) {
    // The width is in pixels. The fill is the streak's area as a share of that of a disc of its width.
    constexpr double kLeastWidth = 2, kMostFill = 0.95;
    // A disc, and a Gaussian too, has an area of 2 pi times its squared width.
    const double width = widthOf(streak.kernel), area = 1 / streak.kernel.dot(streak.kernel);
    return width > kLeastWidth && area < kMostFill * 2 * std::numbers::pi * width * width;
}

/// The largest group of streaks that agree with one of them. Long ones count for more, because a faint light
/// shows only a piece of its path, and clipped ones for less, because they are too thick.
std::vector<LightStreak> largestConsensus(const std::vector<LightStreak>& streaks) {
    // Two streaks are alike if their `agreementOf` exceeds this.
    constexpr double kAlikeFrom = 0.9;
    std::vector<LightStreak> best;
    double bestScore = 0;
    for (const LightStreak& model : streaks) {
        std::vector<LightStreak> alike;
        std::ranges::copy_if(streaks, std::back_inserter(alike), [&](const LightStreak& other) {
            return agreementOf(model.kernel, other.kernel) > kAlikeFrom;
        });
        const double score = double(alike.size()) * widthOf(model.kernel) * (model.isClipped ? 0.5 : 1);
        if (score <= bestScore) continue;
        best = std::move(alike);
        bestScore = score;
    }
    return best;
}

/// Takes the kernel from the streaks of lights. Returns nothing unless several have drawn the same path.
std::optional<FoundBlur> blurFromLights(std::vector<LightStreak> streaks, const Level& finest) {
    constexpr double kLightContrast = 3;  // A light has this many times the light around it.
    // This share of all the streaks must be alike: among many bright specks, a few are alike by chance.
    constexpr double kLeastShare = 0.2;
    const double fewest = std::max(3., kLeastShare * double(streaks.size()));
    std::erase_if(streaks, std::not_fn(isPathLike));
    const std::vector<LightStreak> alike = largestConsensus(streaks);
    if (double(alike.size()) < fewest) return std::nullopt;
    // Unclipped streaks are preferred, and then the thinnest, which comes from the smallest light.
    const LightStreak& best = *std::ranges::max_element(alike, {}, [](const LightStreak& streak) {
        return std::pair(!streak.isClipped, cv::norm(streak.kernel));
    });
    // A row of lit windows is alike too, but then the rest of the photo is sharper than they are.
    cv::Mat1f background;
    cv::blur(finest.light, background, best.kernel.size() * 3);
    cv::Mat lights;
    cv::dilate((finest.light > kLightContrast * background) | (finest.clipped > 0), lights,
               cv::Mat::ones(9, 9, CV_8U));
    if (steepnessRatio(best.kernel, finest.light, lights == 0) > 1) return std::nullopt;
    if (best.isClipped) return FoundBlur{FoundBlur::Verdict::Streaked};
    return FoundBlur{FoundBlur::Verdict::Blurred, kernelImage(best.kernel)};
}

}  // namespace

FoundBlur findBlur(const PhotoReader& read, Rect part, const std::stop_token& stop) {
    const int shortSide = std::min(part.width(), part.height());
    if (shortSide < kSmallestPart) return {};
    const Point middle = sharpestPlace(read, part);
    std::vector<Level> levels;
    for (int halfOctaves = int(2 * std::log2(double(shortSide) / kCoarsestSide)); halfOctaves >= 0;
         --halfOctaves)
        levels.push_back(levelOf(read, part, middle, std::exp2(halfOctaves / 2.)));
    if (cv::norm(levels.back().light - cv::mean(levels.back().light), cv::NORM_INF) < kBlankWithin) return {};
    FoundBlur found = blurFromEdges(levels, shortSide, stop);
    if (found.kernel) return found;
    return blurFromLights(findLightStreaks(read, part, stop), levels.back()).value_or(std::move(found));
}

}  // namespace edgewise
