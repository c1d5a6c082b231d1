#include "core/colorize/mark_costs.h"

#include <numeric>

#include "core/edit/coverage.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

constexpr std::int64_t kWholePixels = 150'000, kNearPixels = 200'000, kFarPixels = 50'000;
constexpr double kNearMargin = 0.7, kFarMargin = 20;  // Of the mark's length,
constexpr double kLeastMargin = 16;                   // or else pixels.
/// A brush is at most so many pixels wide. A dab's surface would fall apart into grain at a finer scale.
constexpr double kAcrossDab = 4, kAcrossStroke = 8;
/// If it costs more to leave the first window, or the second, that is all.
constexpr std::array kHardestStarts{2.F, 0.5F};
/// Size lies this share of the way from length to so many widths, by ratios.
constexpr double kWidthShare = 0.6, kWidths = 10;
constexpr double kFadingShare = 0.15;  // Of a window's shorter side.

/// Colours that shading changes little: a lit and a shaded side of one object lie close together. A vivid
/// object varies more than a pale one, so saturation is compressed.
Image colourFeatures(const Image& photo, const Primaries& primaries) {
    constexpr float kLightnessWeight = 0.24F, kChromaWeight = 3, kBlackLevel = 0.1F, kVivid = 0.15F;
    const Image lab = oklabImage(photo, primaries);
    return computeImage(lab, 3, [&](int c, int x, int y) {
        const float chroma = std::sqrt(square(lab(1, x, y)) + square(lab(2, x, y)));
        return c == 0 ? kLightnessWeight * lab(0, x, y)
                      : 0.5F + kChromaWeight * lab(c, x, y) / (lab(0, x, y) + kBlackLevel + chroma / kVivid);
    });
}

/// Steeper in the shadows, where edges are fainter.
Image greyFeatures(const Image& photo) {
    constexpr float kKnee = 0.67F;
    return computeImage(photo, 1, [&](int, int x, int y) {
        const float grey = within(greyAt(photo, x, y), 0, 1);
        return grey * (1 + kKnee) / (grey + kKnee);
    });
}

/// How far inside its bounds a pixel lies, where 1 is the width over which a claim fades. The photo's own
/// edges do not count.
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

/// The bin of Claims::areas, which holds a cost of 1 in its middle.
int binOf(float cost) {
    constexpr int kBins = CostPyramid::kStops * CostPyramid::kBinsPerStop;
    return std::clamp(int(std::log2(cost) * CostPyramid::kBinsPerStop + kBins / 2.F), 0, kBins - 1);
}

/// The claim fades towards its window's sides.
void addPart(CostPyramid& claims, CostField claim) {
    constexpr int kStride = 3;
    const Inset inset(claim.cost);
    const Rect bounds = claim.cost.bounds();
    forEachPixel(bounds, [&](int x, int y) {
        claim.cost(0, x, y) = lesser(claim.cost(0, x, y) / lesser(inset(x, y), 1), CostField::kHopeless);
    });
    for (int y = bounds.top; y < bounds.bottom; y += kStride) {
        for (int x = bounds.left; x < bounds.right; x += kStride)
            claims.areas[binOf(claim.cost(0, x, y))] += square(float(kStride * claim.shrink));
    }
    claims.parts.push_back(std::move(claim));
}

/// The ways go on from where the near window fades. A coarse pixel takes the longest way to any part of it,
/// so that one which straddles an edge opens no gap.
Image startsFrom(const Image& near, int nearShrink, Rect region, Size frame, int shrink) {
    Image starts = filledImage(region, frame, 1, CostField::kHopeless);
    const Inset inset(near);
    forEachPixel(near.bounds().enlarged(nearShrink).shrunk(shrink) & region, [&](int x, int y) {
        const Rect block = Rect{x, y, x + 1, y + 1}.enlarged(shrink).shrunk(nearShrink) & near.bounds();
        if (block.empty() || inset(block.left, block.top) > 1) return;
        float longest = 0;
        for (int v = block.top; v < block.bottom; ++v) {
            for (int u = block.left; u < block.right; ++u) longest = greater(longest, near(0, u, v));
        }
        starts(0, x, y) = longest;
    });
    return starts;
}

}  // namespace

float CostPyramid::naturalLimit(float guess) const {
    constexpr int kBelow = 3, kAbove = 1;  // Bins over which colour fades out.
    constexpr int kSearched = 3 * kBinsPerStop;
    constexpr float kLeastGrowth = 0.1F;
    constexpr float kStraying = 0.15F;  // For a stop from the guess, squared.
    constexpr float kFlooding = 0.5F;   // The end of the photo stops it too, but is no edge.
    const int guessed =
        std::clamp(binOf(guess), kSearched + kBelow, int(areas.size()) - 1 - kSearched - kAbove);
    const auto doubt = [&](int offset) {
        const float growth =
            std::log((areas[guessed + offset + kAbove] + 1) / (areas[guessed + offset - kBelow] + 1));
        return std::log(growth + kLeastGrowth +
                        kFlooding * square(areas[guessed + offset + kAbove] / (areas.back() + 1))) +
               kStraying * square(float(offset) / kBinsPerStop);
    };
    int best = 0;
    for (int offset = -kSearched; offset <= kSearched; ++offset) {
        if (doubt(offset) < doubt(best)) best = offset;
    }
    return guess * std::exp2(float(best) / kBinsPerStop);
}

std::size_t CostPyramid::bytes() const {
    std::size_t sum = 0;
    for (const CostField& part : parts) sum += part.cost.bytes();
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

MarkCostSolver::MarkCostSolver(const Step& step, const StepInput& input, Going going)
    : step_(step),
      input_(input),
      going_(going),
      barriers_(barriersOf(step.strokes("strokes"))),
      scales_(solvedScales(input.size())),
      key_(input.key().add(going).add(step["p"])) {}

/// Each is at the finest scale that has few enough pixels, and no more than the brush's width calls for.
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

std::shared_ptr<const FeatureMap> MarkCostSolver::terrainOf(Window window) {
    const Rect all = input_.size().shrunk(window.shrink).rect();
    const auto survey = [&](Rect region) {
        const Rect around = region.grown(FeatureMap::kMargin) & all;
        const Image photo = input_.pixels(around, window.shrink)->copy(around);
        const Image features =
            going_ == Going::ByColour ? colourFeatures(photo, input_.photo().primaries) : greyFeatures(photo);
        return FeatureMap(features, region, window.shrink, step_.number("p"), input_.stop());
    };
    if (window.shrink < scales_.front()) return std::make_shared<const FeatureMap>(survey(window.region));
    if (!whole_) whole_ = input_.memoize(key_, [&] { return survey(all); });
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

std::shared_ptr<const CostPyramid> MarkCostSolver::claimsOf(const Mark& mark) {
    throwIfStopped(input_.stop());
    return input_.memoize(keyOf(mark), [&] {
        CostPyramid claims = solve(mark);
        std::partial_sum(claims.areas.begin(), claims.areas.end(), claims.areas.begin());
        return claims;
    });
}

CostPyramid MarkCostSolver::solve(const Mark& mark) {
    const std::vector<Window> windows = windowsOf(mark);
    const Window near = windows.front();
    const Rect marked = mark.bounds.shrunk(near.shrink).grown(1) & near.region;
    Image cover = mark.cover(marked, near.shrink);
    if (const Selection* selection = selectionFor(mark.within, step_)) {
        const Image selected = renderCoverage(*selection, input_, marked, near.shrink);
        forEachPixel(marked, [&](int x, int y) { cover(0, x, y) *= float(selected(0, x, y) > 0.5F); });
    }
    if (cv::countNonZero(asMat(cover)) == 0) return {};
    CostPyramid claims{.tone =
                           float(cv::mean(asMat(greyImage(input_.pixels(marked, near.shrink)->copy(marked))),
                                          asMat(cover) > 0)[0])};

    const auto terrain = terrainOf(near);
    const double size = mark.length * std::pow(kWidths * mark.width / mark.length, kWidthShare);
    GeodesicSolver walker(*terrain, cover, size, step_.number("p"));
    if (going_ == Going::ByColour) {
        if (Image meant = walker.withoutSlips(cover, *terrain); cv::countNonZero(asMat(meant)) > 0) {
            cover = std::move(meant);
            walker = GeodesicSolver(*terrain, cover, size, step_.number("p"));
        }
    }
    Image distance = filledImage(near.region, cover.frame(), 1, CostField::kHopeless);
    asMat(distance)(placeIn(distance, marked)).setTo(0, asMat(cover) > 0);
    addPart(claims, walker.stakeClaim(distance, *terrain, barriers_));
    for (std::size_t i = 1; i < windows.size(); ++i) {
        const auto [region, shrink] = windows[i];
        distance = startsFrom(distance, windows[i - 1].shrink, region, input_.size().shrunk(shrink), shrink);
        if (cv::countNonZero(asMat(distance) < kHardestStarts.at(i - 1)) == 0) break;
        addPart(claims, walker.stakeClaim(distance, *terrainOf(windows[i]), barriers_));
    }
    return claims;
}

}  // namespace edgewise
