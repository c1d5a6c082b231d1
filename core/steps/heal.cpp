// Each spot is a small seamless paste from nearby, on top of the spots before it.

#include "core/steps/heal.h"

#include <ranges>

#include "core/image/rows.h"
#include "core/solve/poisson/seamless.h"
#include "core/solve/removal/spot_source.h"

namespace edgewise {
namespace {

constexpr double kSearchedWidths = 2.5;  // How far from a spot its source is looked for.
constexpr double kSearchedWidth = 10;    // A spot's width in the shrunk copy that is searched.
constexpr double kSoftRim = 0.25;        // Of a spot's radius. Two grains fade into each other there.

struct Spot {
    Strokes strokes;
    Point offset;
    Rect box;
    double width = 0;

    Spot(const Values& item, Size photo) : strokes(item.strokes("strokes")), offset(offsetOf(item)) {
        for (const SharedStroke& stroke : strokes) {
            box = box | (stroke->bounds() & photo.rect());
            width = std::max(width, stroke->width);
        }
    }

    Rect searched() const { return box.grown(int((kSearchedWidths + 0.5) * width) + 16); }
    /// Whether it depends on what lies in `area`.
    bool reads(Rect area, int margin) const {
        const Rect from = offset == Point() ? searched() : box.shifted(int(offset.x), int(offset.y));
        return !box.empty() && (!(box.grown(margin) & area).empty() || !(from.grown(margin) & area).empty());
    }
    void markOn(Image& marks, int shrink, double softness = 0) const {
        for (const SharedStroke& stroke : strokes) {
            const Image own = strokeCoverage(*stroke, marks.bounds(), marks.frame(), shrink, softness);
            forEachPixel(own.bounds(),
                         [&](int x, int y) { marks(0, x, y) = greater(marks(0, x, y), own(0, x, y)); });
        }
    }
};
using Spots = std::vector<Spot>;

Spots spotsOf(const Step& step, Size photo) {
    Spots spots;
    for (const Values& item : step.list("spots")) spots.emplace_back(item, photo);
    return spots;
}

Point findOffset(const Spot& spot, std::span<const Spot> earlier, const StepInput& input) {
    const int shrink = std::max(1, int(spot.width / kSearchedWidth));
    const Rect window = (spot.searched() & input.size().rect()).shrunk(shrink);
    const Image photo = input.pixels(window, shrink)->copy(window);
    Image own = filledImage(window, photo.frame(), 1, 0), avoided = own.copy();
    if (const SharedImage alpha = input.alpha(window, shrink))
        forEachPixel(window, [&](int x, int y) { avoided(0, x, y) = float((*alpha)(0, x, y) < 0.5F); });
    spot.markOn(own, shrink);
    for (const Spot& other : earlier) {
        if (!(other.box & spot.searched()).empty()) other.markOn(avoided, shrink);
    }
    return findSpotSource(photo, own, avoided, 4 + int(kSearchedWidths * spot.width / shrink)) * shrink;
}

/// Heals one region, and for that also the spots beyond it that its own spots depend on.
class Healing {
public:
    Healing(const StepInput& input, Rect region, int shrink)
        : input_(input),
          shrink_(shrink),
          frame_(input.size().shrunk(shrink)),
          photo_(input.pixels(region, shrink)) {}

    Rect areaOf(const Spot& spot) const {
        return spot.box.empty() ? Rect() : spot.box.shrunk(shrink_).grown(2) & frame_.rect();
    }
    Rect sourceOf(const Spot& spot) const {
        return areaOf(spot).shifted(shrunk(spot.offset.x), shrunk(spot.offset.y)) & frame_.rect();
    }

    /// With the spots so far.
    Image healed(Rect part) const {
        Image result = (photo_->bounds().contains(part) ? photo_ : input_.pixels(part, shrink_))->copy(part);
        for (const Image& patch : patches_) {
            if (!(patch.bounds() & part).empty()) result.paste(patch);
        }
        return result;
    }

    void heal(const Spot& spot) {
        const Rect area = areaOf(spot), from = sourceOf(spot);
        if (from.empty()) return;
        const Image under = healed(area), source = healed(from);
        const int right = shrunk(spot.offset.x), down = shrunk(spot.offset.y);
        const Image patch = computeImage(under, 3, [&](int c, int x, int y) {
            return source(c, std::clamp(x + right, from.left, from.right - 1),
                          std::clamp(y + down, from.top, from.bottom - 1));
        });
        Image cover = filledImage(area, frame_, 1, 0);
        spot.markOn(cover, shrink_, kSoftRim);
        const Image roles = computeImage(cover, 1, [&](int, int x, int y) {
            return cover(0, x, y) > 0 ? Membrane::kFree : Membrane::kFixed;
        });
        const Image offset = seamlessOffset(patch, roles, under, false, input_.stop());
        patches_.push_back(computeImage(under, 3, [&](int c, int x, int y) {
            return under(c, x, y) + cover(0, x, y) * (patch(c, x, y) + offset(c, x, y) - under(c, x, y));
        }));
    }

private:
    int shrunk(double length) const { return int(std::lround(length / shrink_)); }

    const StepInput& input_;
    int shrink_;
    Size frame_;
    SharedImage photo_;
    std::vector<Image> patches_;
};

Image renderHeal(const Spots& spots, const StepInput& input, Rect region, int shrink) {
    Healing healing(input, region, shrink);
    std::vector<Rect> wanted{region};
    std::vector<const Spot*> needed;
    for (const Spot& spot : std::views::reverse(spots)) {
        const Rect area = healing.areaOf(spot);
        if (std::ranges::all_of(wanted, [&](Rect part) { return (part & area).empty(); })) continue;
        needed.push_back(&spot);
        wanted.insert(wanted.end(), {area, healing.sourceOf(spot)});
    }
    for (const Spot* spot : std::views::reverse(needed)) {
        throwIfStopped(input.stop());
        healing.heal(*spot);
    }
    return healing.healed(region);
}

Operation analyseHeal(const Step& step, const StepInput& input) {
    Spots spots = spotsOf(step, input.size());
    if (spots.empty()) return {};
    Image offsets({int(spots.size()), 1}, 2);
    for (int i = 0; i < offsets.width(); ++i) {
        throwIfStopped(input.stop());
        Spot& spot = spots[i];
        if (spot.offset == Point() && !spot.box.empty())
            spot.offset = findOffset(spot, std::span(spots).first(i), input);
        offsets(0, i, 0) = float(spot.offset.x);
        offsets(1, i, 0) = float(spot.offset.y);
    }
    const std::size_t held = spots.size() * sizeof(Spot);
    return {.render = std::bind_front(renderHeal, std::move(spots)),
            .held = held,
            .findings = {{"offsets", share(std::move(offsets))}}};
}

Rect healExtent(const Step& step, Size photo) {
    Rect extent;
    for (const Spot& spot : spotsOf(step, photo)) extent = extent | spot.box;
    return extent;
}

/// The spots that changed, and the later ones that read from those.
Rect healDifference(const Step& before, const Step& after, Size photo) {
    constexpr int kRimRead = 3;
    std::span<const Values> old = before.list("spots"), now = after.list("spots");
    const std::size_t same = std::ranges::mismatch(old, now).in1 - old.begin();
    old = old.subspan(same);
    now = now.subspan(same);
    const std::size_t later =
        std::mismatch(old.rbegin(), old.rend(), now.rbegin(), now.rend()).first - old.rbegin();
    Rect area;
    for (const auto items : {old, now}) {
        for (const Values& item : items.first(items.size() - later)) area = area | Spot(item, photo).box;
    }
    for (const Values& item : now.last(later)) {
        if (const Spot spot(item, photo); spot.reads(area, kRimRead)) area = area | spot.box;
    }
    return area;
}

Parameter distance(std::string_view key, Parameter::Measure axis) {
    return {.key = key,
            .kind = Parameter::Kind::Whole,
            .least = -kLongestSide,
            .most = kLongestSide,
            .sliderEnd = 40,
            .measure = axis};
}

}  // namespace

StepType healStep() {
    return {.key = "heal",
            .label = "Heal",
            .summary = "Replace blemishes with clean texture from nearby",
            .parameters = {{.key = "spots",
                            .kind = Parameter::Kind::List,
                            .place = Parameter::Place::Canvas,
                            .fields = {{.key = "strokes", .kind = Parameter::Kind::Drawing},
                                       distance("x", Parameter::Measure::Across),
                                       distance("y", Parameter::Measure::Down)}}},
            .analyse = analyseHeal,
            .extent = healExtent,
            .difference = healDifference};
}

}  // namespace edgewise
