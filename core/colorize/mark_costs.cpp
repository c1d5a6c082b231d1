// A mark's costs are solved in up to three nested windows: near, far, and the whole photo. Each starts from
// the distances at the border of the one before, and its costs rise towards its own border, so that the next
// takes over without a seam.

#include "core/colorize/mark_costs.h"

#include <numeric>

#include "core/edit/coverage.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

/// The most pixels in the whole photo's window, the near one and the far one.
constexpr std::int64_t kWholePixels = 150'000, kNearPixels = 200'000, kFarPixels = 50'000;
/// The margins of the near and far windows around a mark, in multiples of its length.
constexpr double kNearMargin = 0.7, kFarMargin = 20;
/// The least such margin, in source pixels.
constexpr double kLeastMargin = 16;
/// The most pixels across the brush at a window's scale, for a dab and for a longer stroke. At a finer scale,
/// a dab's surface would fall apart into grain.
constexpr double kAcrossDab = 4, kAcrossStroke = 8;
/// If it costs this much to leave the first window, or the second, no further window is solved.
constexpr std::array kMostExitCosts{2.F, 0.5F};
/// A mark's size is a weighted geometric mean of its length and of kWidths widths, which weigh kWidthShare.
constexpr double kWidthShare = 0.6, kWidths = 10;
/// The width of a window's fading border, as a share of its shorter side.
constexpr double kFadingShare = 0.15;

/// Features that shading changes little: Oklab's chroma over its lightness, and a little lightness. A lit and
/// a shaded side of one object lie close together. A vivid object varies more than a pale one, so saturation
/// is compressed.
Image colourFeatures(const Image& photo, const Primaries& primaries) {
    constexpr float kLightnessWeight = 0.24F, kChromaWeight = 3, kBlackLevel = 0.1F, kVivid = 0.15F;
    const Image lab = oklabImage(photo, primaries);
    return computeImage(lab, 3, [&](int c, int x, int y) {
        const float chroma = std::sqrt(square(lab(1, x, y)) + square(lab(2, x, y)));
        return c == 0 ? kLightnessWeight * lab(0, x, y)
                      : 0.5F + kChromaWeight * lab(c, x, y) / (lab(0, x, y) + kBlackLevel + chroma / kVivid);
    });
}

/// The photo's grey, through a curve that is steeper in the shadows, where edges are fainter.
Image greyFeatures(const Image& photo) {
    constexpr float kKnee = 0.67F;
    return computeImage(photo, 1, [&](int, int x, int y) {
        const float grey = within(greyAt(photo, x, y), 0, 1);
        return grey * (1 + kKnee) / (grey + kKnee);
    });
}

/// How far inside an image's bounds a pixel lies, in widths of the fading border. The photo's own edges do
/// not count.
class Inset {
public:
    explicit Inset(const Image& image)
        : sides_(image.bounds()),
          perPixel_(float(1 / kFadingShare / std::min(image.width(), image.height()))) {
        const Size frame = image.frame();
        const int far = frame.longSide();
        if (sides_.left == 0) sides_.left = -far;
        if (sides_.top == 0) sides_.top = -far;
        if (sides_.right == frame.width) sides_.right += far;
        if (sides_.bottom == frame.height) sides_.bottom += far;
    }
    float operator()(int x, int y) const {
        return perPixel_ * (0.5F + float(std::min(std::min(x - sides_.left, sides_.right - 1 - x),
                                                  std::min(y - sides_.top, sides_.bottom - 1 - y))));
    }

private:
    Rect sides_;
    float perPixel_;
};

/// The bin of CostPyramid::areas for a cost. A cost of 1 falls in the middle of the array.
int binOf(float cost) {
    constexpr int kBins = CostPyramid::kStops * CostPyramid::kBinsPerStop;
    return std::clamp(int(std::log2(cost) * CostPyramid::kBinsPerStop + kBins / 2.F), 0, kBins - 1);
}

/// Appends a level to the pyramid, with its costs raised towards its window's sides, and counts its areas.
void addLevel(CostPyramid& pyramid, CostField level) {
    constexpr int kStride = 3;
    const Inset inset(level.cost);
    const Rect bounds = level.cost.bounds();
    forEachPixel(bounds, [&](int x, int y) {
        level.cost(0, x, y) = lesser(level.cost(0, x, y) / lesser(inset(x, y), 1), CostField::kInfiniteCost);
    });
    for (int y = bounds.top; y < bounds.bottom; y += kStride) {
        for (int x = bounds.left; x < bounds.right; x += kStride)
            pyramid.areas[binOf(level.cost(0, x, y))] += square(float(kStride * level.shrink));
    }
    pyramid.levels.push_back(std::move(level));
}

/// The initial distances for the next window, taken from the fading border of `near`. A coarse pixel takes
/// the greatest distance of any part of it, so that one which straddles an edge opens no gap.
Image seedDistances(const Image& near, int nearShrink, Rect region, Size frame, int shrink) {
    Image seeds = filledImage(region, frame, 1, CostField::kInfiniteCost);
    const Inset inset(near);
    forEachPixel(near.bounds().enlarged(nearShrink).shrunk(shrink) & region, [&](int x, int y) {
        const Rect block = Rect{x, y, x + 1, y + 1}.enlarged(shrink).shrunk(nearShrink) & near.bounds();
        if (block.empty() || inset(block.left, block.top) > 1) return;
        float longest = 0;
        for (int v = block.top; v < block.bottom; ++v) {
            for (int u = block.left; u < block.right; ++u) longest = greater(longest, near(0, u, v));
        }
        seeds(0, x, y) = longest;
    });
    return seeds;
}

}  // namespace

float CostPyramid::plateauNear(float guess) const {
    constexpr int kBelow = 3, kAbove = 1;  // Bins over which colour fades out.
    // Bins that are tried on each side of the guess.
    constexpr int kSearched = 3 * kBinsPerStop;
    // Added to the logarithmic growth of the area, so that smaller growths count about alike.
    constexpr float kLeastGrowth = 0.1F;
    // The penalty for each squared stop away from the guess.
    constexpr float kDeviationPenalty = 0.15F;
    // The penalty for covering everything: the end of the photo stops growth too, but is no edge.
    constexpr float kFloodPenalty = 0.5F;
    const int guessed =
        std::clamp(binOf(guess), kSearched + kBelow, int(areas.size()) - 1 - kSearched - kAbove);
    const auto penalty = [&](int offset) {
        const float growth =
            std::log((areas[guessed + offset + kAbove] + 1) / (areas[guessed + offset - kBelow] + 1));
        return std::log(growth + kLeastGrowth +
                        kFloodPenalty * square(areas[guessed + offset + kAbove] / (areas.back() + 1))) +
               kDeviationPenalty * square(float(offset) / kBinsPerStop);
    };
    int best = 0;
    for (int offset = -kSearched; offset <= kSearched; ++offset) {
        if (penalty(offset) < penalty(best)) best = offset;
    }
    return guess * std::exp2(float(best) / kBinsPerStop);
}

std::size_t CostPyramid::bytes() const {
    std::size_t sum = 0;
    for (const CostField& level : levels) sum += level.cost.bytes();
    return sum;
}

std::vector<int> solvedScales(Size photo) {
    std::vector<int> scales{photo.shrinkToFit(kWholePixels)};
    while (scales.back() > 1) scales.push_back(divideUp(scales.back(), 2));
    return scales;
}

const Selection* selectionFor(int within, const Step& step) {
    const Values::List& selections = step.list("selections");
    return within >= 1 && within <= std::ssize(selections) ? &selections[within - 1].selection("area")
                                                           : nullptr;
}

MarkCostSolver::MarkCostSolver(const Step& step, const StepInput& input, Metric metric)
    : step_(step),
      input_(input),
      metric_(metric),
      barriers_(barriersOf(step.strokes("strokes"))),
      scales_(solvedScales(input.size())),
      key_(input.key().add(metric).add(step["p"])) {}

// Each window is at the finest scale at which it has few enough pixels, and the brush is not too wide.
std::vector<MarkCostSolver::Window> MarkCostSolver::windowsOf(const Mark& mark) const {
    const double across = mark.length < 2 * mark.width ? kAcrossDab : kAcrossStroke;
    std::vector<Window> windows;
    const auto add = [&](Window window) {
        if (!windows.empty() && windows.back().shrink >= window.shrink) windows.pop_back();
        windows.push_back(window);
    };
    for (const auto& [margin, pixels] : {std::pair{kNearMargin, kNearPixels}, {kFarMargin, kFarPixels}}) {
        const Rect area =
            mark.bounds.grown(int(std::max(margin * mark.length, kLeastMargin))) & input_.size().rect();
        int shrink = scales_.front();
        for (const int finer : scales_) {
            if (area.shrunk(finer).area() <= pixels && mark.width / finer <= across) shrink = finer;
        }
        add({area.shrunk(shrink), shrink});
    }
    add({input_.size().shrunk(scales_.front()).rect(), scales_.front()});
    return windows;
}

std::shared_ptr<const FeatureMap> MarkCostSolver::featureMapOf(Window window) {
    const Rect all = input_.size().shrunk(window.shrink).rect();
    const auto computeFeatures = [&](Rect region) {
        const Rect around = region.grown(FeatureMap::kMargin) & all;
        const Image photo = input_.pixels(around, window.shrink)->copy(around);
        const Image features = metric_ == Metric::ByColour ? colourFeatures(photo, input_.photo().primaries)
                                                           : greyFeatures(photo);
        return FeatureMap(features, region, window.shrink, step_.number("p"), input_.stop());
    };
    if (window.shrink < scales_.front())
        return std::make_shared<const FeatureMap>(computeFeatures(window.region));
    if (!whole_) whole_ = input_.memoize(key_, [&] { return computeFeatures(all); });
    return whole_;
}

Hash MarkCostSolver::keyOf(const Mark& mark) const {
    Hash key = Hash(key_).add(mark.shape);
    for (const SharedStroke& barrier : barriers_) key.add(barrier.hash());
    if (const Selection* selection = selectionFor(mark.within, step_)) key.add(selection->hash());
    return key;
}

Hash MarkCostSolver::keyOf(const std::vector<Mark>& marks) const {
    Hash key;
    for (const Mark& mark : marks)
        key.add(keyOf(mark))
            .add(mark.keepsColour)
            .add(std::ranges::find(marks, mark.paint, &Mark::paint) - marks.begin());
    return key;
}

std::shared_ptr<const CostPyramid> MarkCostSolver::costsOf(const Mark& mark) {
    throwIfStopped(input_.stop());
    return input_.memoize(keyOf(mark), [&] {
        CostPyramid pyramid = solve(mark);
        std::partial_sum(pyramid.areas.begin(), pyramid.areas.end(), pyramid.areas.begin());
        return pyramid;
    });
}

CostPyramid MarkCostSolver::costsOfFill(const Selection& selection) const {
    const int shrink = scales_.front();
    const Rect all = input_.size().shrunk(shrink).rect();
    const Image selected = renderCoverage(selection, input_, all, shrink),
                grey = greyImage(input_.whole(shrink)->copy(all));
    const double area = cv::sum(asMat(selected))[0];
    CostPyramid pyramid{.fills = true, .tone = float(asMat(grey).dot(asMat(selected)) / (area + 1e-9))};
    // The margin is for the filters that soften and enlarge the field.
    constexpr int kMargin = 12;
    const Rect box = fromCv(cv::boundingRect(asMat(selected) > 0));
    if (!box.empty())
        pyramid.levels.push_back(
            {filledImage(box.grown(kMargin) & all, all.size(), 1, CostPyramid::kFillCost), shrink});
    return pyramid;
}

CostPyramid MarkCostSolver::solve(const Mark& mark) {
    const std::vector<Window> windows = windowsOf(mark);
    const Window near = windows.front();
    const Rect marked = mark.bounds.shrunk(near.shrink).grown(1) & near.region;
    Image cover = mark.cover(marked, near.shrink);
    const Selection* selection = selectionFor(mark.within, step_);
    if (selection && !mark.fills) {
        const Image selected = renderCoverage(*selection, input_, marked, near.shrink);
        forEachPixel(marked, [&](int x, int y) { cover(0, x, y) *= float(selected(0, x, y) > 0.5F); });
    }
    if (cv::countNonZero(asMat(cover)) == 0) return {};
    if (mark.fills && selection) return costsOfFill(*selection);
    CostPyramid pyramid{.tone =
                            float(cv::mean(asMat(greyImage(input_.pixels(marked, near.shrink)->copy(marked))),
                                           asMat(cover) > 0)[0])};

    const auto featureMap = featureMapOf(near);
    const double size = mark.length * std::pow(kWidths * mark.width / mark.length, kWidthShare);
    GeodesicSolver solver(*featureMap, cover, size, step_.number("p"));
    if (metric_ == Metric::ByColour) {
        if (Image inliers = solver.withoutOutliers(cover, *featureMap);
            cv::countNonZero(asMat(inliers)) > 0) {
            cover = std::move(inliers);
            solver = GeodesicSolver(*featureMap, cover, size, step_.number("p"));
        }
    }
    Image distance = filledImage(near.region, cover.frame(), 1, CostField::kInfiniteCost);
    asMat(distance)(placeIn(distance, marked)).setTo(0, asMat(cover) > 0);
    addLevel(pyramid, solver.solve(distance, *featureMap, barriers_));
    for (std::size_t i = 1; i < windows.size(); ++i) {
        const auto [region, shrink] = windows[i];
        distance =
            seedDistances(distance, windows[i - 1].shrink, region, input_.size().shrunk(shrink), shrink);
        if (cv::countNonZero(asMat(distance) < kMostExitCosts.at(i - 1)) == 0) break;
        addLevel(pyramid, solver.solve(distance, *featureMapOf(windows[i]), barriers_));
    }
    return pyramid;
}

}  // namespace edgewise
