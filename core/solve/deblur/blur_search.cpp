// From coarse to fine: in a small enough copy any blur is a pixel or two, and each scale's kernel starts the
// next. Its size follows what was found, so nobody has to give one. Once the picture outgrows one patch, the
// search goes on where edges are sharpest, which is the subject and not its soft background.
//
// A search can go astray, and its own objective cannot tell. So several are made in different ways, and the
// kernel that agrees best with the others is taken; if none do, the blur is unknown.
//
// At night the strongest edges are the streaks of lights, which pass for sharp lines. So where edges give no
// kernel, the streaks themselves are compared.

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

constexpr int kPatchSide = 430;     // With a kernel's radius, it fits a transform of 512.
constexpr int kLargestRadius = 40;  // A larger kernel is enlarged from the last scale at which it fitted.
constexpr int kSmallestPart = 48;
constexpr int kCoarsestSide = 40;
constexpr int kRoom = 2;  // Pixels by which a kernel can grow at each scale.
constexpr float kBlankWithin = 0.002F;
constexpr double kLeastIsland = 0.05;  // Of the kernel's sum.
constexpr double kSharpWidth = 1.25;   // Pixels. A good lens and a sensor leave this much.
constexpr double kLeastAgreement = 0.85;
// With more of its light in one pixel, a search has hardly left its start.
constexpr double kMostAtRest = 0.4;

struct Search {
    EdgePrices prices;
    double faintest;  ///< What still belongs to the kernel's path, as a share of its peak.
    int skipped;      ///< Of the coarsest scales.
};
constexpr std::array<Search, 4> kSearches{{{{0.3F, 0.02F}, 0.08, 0},
                                           {{0.2F, 0.015F}, 0.06, 1},
                                           {{0.4F, 0.03F}, 0.11, 0},
                                           {{0.25F, 0.025F}, 0.07, 2}}};

/// The middle of the patch whose edges are strongest in their weakest direction.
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
    cv::Mat1f lopsided;
    cv::magnitude(xx - yy, 2 * xy, lopsided);
    cv::Point best;
    cv::minMaxLoc(xx + yy - lopsided, nullptr, nullptr, nullptr, &best);
    return Point{best.x + 0.5, best.y + 0.5} * shrink + Point{double(part.left), double(part.top)};
}

/// One scale of the photo.
struct Level {
    double scale;  ///< How many source pixels make one.
    cv::Mat1f light, clipped;
};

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

/// Without the haze and the faint islands that noise leaves around the path. Its rim shows the haze.
cv::Mat1f tidied(const cv::Mat1f& fitted, double faintest) {
    constexpr double kHazeShare = 0.6;
    std::vector<float> rim;
    for (const cv::Mat1f& side :
         {fitted.row(0), fitted.row(fitted.rows - 1), fitted.col(0), fitted.col(fitted.cols - 1)})
        rim.insert(rim.end(), side.begin(), side.end());
    const cv::Mat1f kernel(cv::max(fitted - percentile(rim, kHazeShare), 0));
    cv::Mat near;
    cv::dilate(kernel > faintest * cv::norm(kernel, cv::NORM_INF), near, cv::Mat::ones(3, 3, CV_8U));
    cv::Mat1i islands;
    const int count = cv::connectedComponents(near, islands);
    cv::Mat1f kept(kernel.size(), 0.F);
    for (int island = 1; island < count; ++island) {
        cv::Mat1f alone(kernel.size(), 0.F);
        kernel.copyTo(alone, islands == island);
        if (cv::sum(alone)[0] > kLeastIsland) kept += alone;
    }
    const double total = cv::sum(kept)[0];
    return total > 0 ? cv::Mat1f(kept / total) : fitted;
}

/// Enlarged by `factor` around its centre of mass, with `room` pixels to grow into.
cv::Mat1f enlargedKernel(const cv::Mat1f& kernel, double factor, int room) {
    const cv::Moments moments = cv::moments(kernel);
    const cv::Point2d centre(moments.m10 / moments.m00, moments.m01 / moments.m00),
        middle = factor == 1 ? cv::Point2d(cv::Point(centre)) : centre;
    const cv::Rect used = cv::boundingRect(kernel > 0);
    const int radius =
        room + int(std::ceil(factor * std::max({middle.x - used.x, middle.y - used.y,
                                                used.br().x - 1 - middle.x, used.br().y - 1 - middle.y})));
    cv::Mat1f result;
    cv::warpAffine(kernel, result,
                   cv::Matx23d(factor, 0, radius - factor * middle.x, 0, factor, radius - factor * middle.y),
                   {2 * radius + 1, 2 * radius + 1});
    return cv::Mat1f(result / cv::sum(result)[0]);
}

/// The root mean square distance from its centre of mass.
double widthOf(const cv::Mat1f& kernel) {
    const cv::Moments moments = cv::moments(kernel);
    return std::sqrt(moments.mu20 + moments.mu02);
}

/// The kernel at full size.
cv::Mat1f searchThrough(std::span<const Level> levels, const Search& search, const std::stop_token& stop) {
    constexpr float kClippedShare = 0.2F;
    constexpr int kRadiiAcross = 8;  // Fewer would leave too little picture to judge a kernel by.
    cv::Mat1f start(5, 5, 0.F), kernel, seen;
    start({1, 1, 3, 3}) = 0.05F;
    start(2, 2) = 0.6F;
    double scale = 1;
    for (const Level& level : levels.subspan(std::min<std::size_t>(search.skipped, levels.size() - 1))) {
        if (!kernel.empty()) start = enlargedKernel(kernel, scale / level.scale, kRoom);
        const int most = std::min(kLargestRadius,
                                  std::min(level.light.rows, level.light.cols) / kRadiiAcross + kRoom),
                  excess = std::max(start.rows / 2 - most, 0);
        if (excess > 0 && widthOf(start) > kLargestRadius / 2.) break;
        start = start({excess, excess, start.cols - 2 * excess, start.rows - 2 * excess}).clone();
        // A clipped light smears more than it shows.
        cv::dilate(level.clipped, seen, cv::Mat::ones(start.size() / 2, CV_8U));
        cv::threshold(seen, seen, kClippedShare, 1, cv::THRESH_BINARY_INV);
        kernel = tidied(fitKernel(level.light, seen, start, search.prices, stop), search.faintest);
        scale = level.scale;
        if (!(cv::sum(kernel)[0] > 0)) return cv::Mat1f(1, 1, 1.F);
    }
    return enlargedKernel(kernel, scale, 0);
}

/// Blurred by a Gaussian, with `room` more pixels on each side.
cv::Mat1f softened(const cv::Mat1f& kernel, double sigma, int room) {
    cv::Mat1f wide;
    cv::copyMakeBorder(kernel, wide, room, room, room, room, cv::BORDER_CONSTANT);
    cv::GaussianBlur(wide, wide, {}, sigma);
    return wide;
}

/// A blur limits how steep an edge can be. This is the steepest in `photo`, as a share of that limit. With a
/// mask, only the pixels that it marks count.
double steepnessUnder(const cv::Mat1f& kernel, const cv::Mat1f& photo, const cv::Mat& mask = {}) {
    constexpr double kSoftening = 1.2, kNearlyAll = 0.999;  // Both keep noise out of it.
    constexpr int kRoomToSoften = 5;
    const cv::Mat1f wide = softened(kernel, kSoftening, kRoomToSoften);
    cv::Mat1f light, slope;
    cv::GaussianBlur(photo, light, {}, kSoftening);
    double darkest = 0, lightest = 0, most = 0;
    cv::minMaxLoc(light, &darkest, &lightest, nullptr, nullptr, mask);
    for (const int axis : {0, 1}) {
        cv::Sobel(wide, slope, CV_32F, axis, 1 - axis, 1);
        const double limit = (lightest - darkest) * cv::norm(slope, cv::NORM_L1) / 2;
        cv::Sobel(light, slope, CV_32F, axis, 1 - axis, 1);
        slope = cv::abs(slope);
        if (!mask.empty()) slope.setTo(0, mask == 0);
        most = std::max(most, percentile({slope[0], slope.total()}, kNearlyAll) / (limit + 1e-9));
    }
    return most;
}

/// The cosine between two kernels at their best shift. They are softened, so that a pixel's slip counts
/// little.
double agreementOf(const cv::Mat1f& a, const cv::Mat1f& b) {
    const double sigma = std::max(0.5, std::max(widthOf(a), widthOf(b)) / 25);
    const auto unit = [&](const cv::Mat1f& kernel, int room) {
        const cv::Mat1f wide = softened(kernel, sigma, room);
        return cv::Mat1f(wide / cv::norm(wide));
    };
    const int room = 1 + int(2 * sigma);
    cv::Mat1f cosines;
    cv::matchTemplate(unit(a, b.rows + room), unit(b, room), cosines, cv::TM_CCORR);
    return cv::norm(cosines, cv::NORM_INF);
}

FoundBlur blurFromEdges(std::span<const Level> levels, int shortSide, const std::stop_token& stop) {
    constexpr int kCount = kSearches.size();
    std::array<cv::Mat1f, kCount> kernels;
    parallelFor(
        kCount, [&](int i) { kernels[i] = searchThrough(levels, kSearches[i], stop); }, stop);

    std::array<double, kCount> support{};
    for (int i = 0; i < kCount; ++i) {
        for (int j = 0; j < i; ++j) {
            const double agreement = agreementOf(kernels[i], kernels[j]) / (kCount - 1);
            support[i] += agreement;
            support[j] += agreement;
        }
    }
    const auto* best = std::ranges::max_element(support);
    const cv::Mat1f& kernel = kernels[best - support.begin()];
    if (widthOf(kernel) < kSharpWidth) return {FoundBlur::Verdict::Sharp};
    if (steepnessUnder(kernel, levels.back().light) > 1) {
        // A soft background has misled the coarse scales.
        const cv::Mat1f fine = searchThrough(std::span(levels).last(1), kSearches[0], stop);
        return {widthOf(fine) < kSharpWidth ? FoundBlur::Verdict::Sharp : FoundBlur::Verdict::Unsure};
    }
    if (*best < kLeastAgreement || cv::norm(kernel, cv::NORM_INF) > kMostAtRest ||
        kernel.rows > std::min(kLargestKernel, shortSide))
        return {};
    return {FoundBlur::Verdict::Blurred, kernelImage(kernel)};
}

/// Whether it could be the path of a shaking camera, and not a point or a round lamp.
bool isPathLike(const LightStreak& streak) {
    constexpr double kLeastWidth = 2, kMostFill = 0.95;
    // A disc, and a Gaussian too, has an area of 2 pi times its squared width.
    const double width = widthOf(streak.kernel), area = 1 / streak.kernel.dot(streak.kernel);
    return width > kLeastWidth && area < kMostFill * 2 * std::numbers::pi * width * width;
}

/// The largest group of streaks that agree with one of them. Long ones count for more, because a faint light
/// shows only a piece of its path, and clipped ones for less, because they are too thick.
std::vector<LightStreak> largestConsensus(const std::vector<LightStreak>& streaks) {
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

/// Nothing unless several lights have drawn the same path.
std::optional<FoundBlur> blurFromLights(std::vector<LightStreak> streaks, const Level& finest) {
    constexpr double kLightContrast = 3;  // A light has this many times the light around it.
    constexpr double kLeastShare = 0.2;   // Among many bright specks, a few are alike by chance.
    const double fewest = std::max(3., kLeastShare * double(streaks.size()));
    std::erase_if(streaks, std::not_fn(isPathLike));
    const std::vector<LightStreak> alike = largestConsensus(streaks);
    if (double(alike.size()) < fewest) return std::nullopt;
    // The thinnest comes from the smallest light.
    const LightStreak& best = *std::ranges::max_element(alike, {}, [](const LightStreak& streak) {
        return std::pair(!streak.isClipped, cv::norm(streak.kernel));
    });
    // A row of lit windows is alike too, but then the rest of the photo is sharper than they are.
    cv::Mat1f ground;
    cv::blur(finest.light, ground, best.kernel.size() * 3);
    cv::Mat lights;
    cv::dilate((finest.light > kLightContrast * ground) | (finest.clipped > 0), lights,
               cv::Mat::ones(9, 9, CV_8U));
    if (steepnessUnder(best.kernel, finest.light, lights == 0) > 1) return std::nullopt;
    if (best.isClipped) return FoundBlur{FoundBlur::Verdict::Streaked};
    return FoundBlur{FoundBlur::Verdict::Blurred, kernelImage(best.kernel)};
}

}  // namespace

FoundBlur findBlur(const PhotoReader& read, Rect part, const std::stop_token& stop) {
    const int shortSide = std::min(part.width(), part.height());
    if (shortSide < kSmallestPart) return {};
    const Point middle = sharpestPlace(read, part);
    std::vector<Level> levels;
    for (int halfStops = int(2 * std::log2(double(shortSide) / kCoarsestSide)); halfStops >= 0; --halfStops)
        levels.push_back(levelOf(read, part, middle, std::exp2(halfStops / 2.)));
    if (cv::norm(levels.back().light - cv::mean(levels.back().light), cv::NORM_INF) < kBlankWithin) return {};
    FoundBlur found = blurFromEdges(levels, shortSide, stop);
    if (found.kernel) return found;
    return blurFromLights(findLightStreaks(read, part, stop), levels.back()).value_or(std::move(found));
}

}  // namespace edgewise
