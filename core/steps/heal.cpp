// The Heal step. Each spot is covered by a small seamless (Poisson) paste from nearby, on top of the spots
// before it. The analysis cuts long spots into pieces, and finds a source for each spot that has none.

#include "core/steps/heal.h"

#include "core/base/list_difference.h"
#include "core/image/rows.h"
#include "core/solve/poisson/seamless.h"
#include "core/solve/removal/holes.h"
#include "core/solve/removal/spot_pieces.h"
#include "core/solve/removal/spot_source.h"

namespace edgewise {
namespace {

/// How far from a spot its source is looked for, in widths of the spot.
constexpr double kSearchRadiusInWidths = 2.5;
/// The search shrinks the photo until the spot is about this many pixels wide.
constexpr double kSearchedSpotWidth = 10;
/// The share of a spot's radius over which the patch's grain fades into the photo's.
constexpr double kSpotFeather = 0.25;

/// One blemish. `box` bounds its strokes and `width` is that of the widest, both in source pixels.
struct Spot {
    Strokes strokes;
    Point offset;
    Rect box;
    double width = 0;
    std::vector<SpotPiece> pieces;  ///< Found by the analysis.

    Spot(const Values& item, Size photo) : strokes(item.strokes("strokes")), offset(offsetOf(item)) {
        for (const SharedStroke& stroke : strokes) {
            box = box | (stroke->bounds() & photo.rect());
            width = std::max(width, stroke->width);
        }
    }

    Rect searchArea() const { return box.grown(int((kSearchRadiusInWidths + 0.5) * width) + 16); }
    /// Whether the healed spot depends on pixels in `area`, around either itself or its source.
    bool reads(Rect area, int margin) const {
        const Rect from = offset == Point() ? searchArea() : box.shifted(int(offset.x), int(offset.y));
        return !box.empty() && (!(box.grown(margin) & area).empty() || !(from.grown(margin) & area).empty());
    }
    /// How far from the strokes the search for a source looks at the rim.
    int rimMargin() const { return int(width / 2) + 8; }
};
using Spots = std::vector<Spot>;

Spots spotsOf(const Step& step, Size photo) {
    Spots spots;
    for (const Values& item : step.list("spots")) spots.emplace_back(item, photo);
    return spots;
}

/// Searches for the spot's source, avoiding transparent pixels and the `earlier` spots. The result is in
/// source pixels.
Point findOffset(const Spot& spot, std::span<const Spot> earlier, const StepInput& input) {
    const int shrink = std::max(1, int(spot.width / kSearchedSpotWidth)),
              reach = 4 + int(kSearchRadiusInWidths * spot.width / shrink);
    const Rect window = (spot.searchArea() & input.size().rect()).shrunk(shrink);
    std::vector<SpotView> views;
    for (const SpotPiece& piece : spot.pieces) {
        const Rect core = (piece.core & piece.box.grown(spot.rimMargin())).shrunk(shrink) & window,
                   part = core.grown(reach) & window;
        if (core.empty()) continue;
        Image photo = input.pixels(part, shrink)->copy(part);
        Image spotMask = filledImage(part, photo.frame(), 1, 0);
        Image avoided = spotMask.copy();
        if (const SharedImage alpha = input.alpha(part, shrink))
            forEachPixel(part, [&](int x, int y) { avoided(0, x, y) = float((*alpha)(0, x, y) < 0.5F); });
        markStrokes(spot.strokes, spotMask, shrink);
        for (const Spot& other : earlier) {
            if (!(other.box & spot.searchArea()).empty()) markStrokes(other.strokes, avoided, shrink);
        }
        views.push_back({core, std::move(photo), std::move(spotMask), std::move(avoided)});
    }
    return findSpotSource(views, window, reach) * shrink;
}

/// The pixels that are solved for a part of a spot, with their rim.
Rect solvedAreaOf(Rect box, Size frame, int shrink) {
    return box.shrunk(shrink).grown(2) & frame.rect();
}

/// The pixels that a piece writes, in the photo shrunk by `shrink`.
Rect coreOf(const SpotPiece& piece, Size frame, int shrink) {
    return piece.core.shrunk(shrink) & solvedAreaOf(piece.box, frame, shrink);
}

/// The strokes' coverage, from 0 to 1, over the area that is solved for a piece.
Image spotCoverage(const Spot& spot, const SpotPiece& piece, Size frame, int shrink) {
    Image coverage = filledImage(solvedAreaOf(piece.box, frame, shrink), frame, 1, 0);
    markStrokes(spot.strokes, coverage, shrink, kSpotFeather);
    return coverage;
}

/// Heals one region, and for that also the spots beyond it that its own spots depend on.
class RegionHealer {
public:
    RegionHealer(const StepInput& input, Rect region, int shrink)
        : input_(input),
          shrink_(shrink),
          frame_(input.size().shrunk(shrink)),
          photo_(input.pixels(region, shrink)) {}

    /// The pixels that a piece is copied from. Beyond the photo's edge, the nearest pixels serve. Empty if
    /// all of the spot's source lies there.
    Rect sourceOf(const Spot& spot, const SpotPiece& piece) const {
        const auto shifted = [&](Rect box) {
            return solvedAreaOf(box, frame_, shrink_).shifted(shrunk(spot.offset.x), shrunk(spot.offset.y));
        };
        const Rect all = shifted(spot.box) & frame_.rect(), part = shifted(piece.box);
        if (all.empty()) return {};
        return {std::clamp(part.left, all.left, all.right - 1), std::clamp(part.top, all.top, all.bottom - 1),
                std::clamp(part.right, all.left + 1, all.right),
                std::clamp(part.bottom, all.top + 1, all.bottom)};
    }

    /// A part of the photo with all the spots that have been healed so far.
    Image healed(Rect part) const {
        Image result = (photo_->bounds().contains(part) ? photo_ : input_.pixels(part, shrink_))->copy(part);
        for (const Image& patch : patches_) {
            if (!(patch.bounds() & part).empty()) result.paste(patch);
        }
        return result;
    }

    /// Heals these pieces of one spot. Their patches are added together, so no piece sees another's result.
    void heal(const Spot& spot, const std::vector<SpotPiece>& pieces) {
        std::vector<Image> newPatches;
        for (const SpotPiece& piece : pieces) {
            throwIfStopped(input_.stop());
            if (const Rect from = sourceOf(spot, piece); !from.empty())
                newPatches.push_back(patchFor(spot, piece, from));
        }
        std::ranges::move(newPatches, std::back_inserter(patches_));
    }

private:
    int shrunk(double length) const { return int(std::lround(length / shrink_)); }

    /// The healed core of one piece: the pixels of `from`, blended in seamlessly.
    Image patchFor(const Spot& spot, const SpotPiece& piece, Rect from) const {
        const Image coverage = spotCoverage(spot, piece, frame_, shrink_);
        const Image backdrop = healed(coverage.bounds()), source = healed(from);
        const int right = shrunk(spot.offset.x), down = shrunk(spot.offset.y);
        const Image patch = computeImage(backdrop, 3, [&](int c, int x, int y) {
            return source(c, std::clamp(x + right, from.left, from.right - 1),
                          std::clamp(y + down, from.top, from.bottom - 1));
        });
        const Image roles = computeImage(coverage, 1, [&](int, int x, int y) {
            return coverage(0, x, y) > 0 ? Membrane::kFree : Membrane::kFixed;
        });
        const Image offset = seamlessOffset(patch, roles, backdrop, false, input_.stop());
        return computeImage(backdrop.blank(coreOf(piece, frame_, shrink_), 1), 3, [&](int c, int x, int y) {
            return backdrop(c, x, y) +
                   coverage(0, x, y) * (patch(c, x, y) + offset(c, x, y) - backdrop(c, x, y));
        });
    }

    const StepInput& input_;
    int shrink_;
    Size frame_;
    SharedImage photo_;
    std::vector<Image> patches_;
};

/// Walks the spots from last to first to find the pieces that `region` depends on, then heals those in order.
Image renderHeal(const Spots& spots, const StepInput& input, Rect region, int shrink) {
    const Size frame = input.size().shrunk(shrink);
    RegionHealer healer(input, region, shrink);
    std::vector<Rect> wanted{region};
    std::vector<std::vector<SpotPiece>> needed(spots.size());
    for (std::size_t i = spots.size(); i-- > 0;) {
        std::ranges::copy_if(spots[i].pieces, std::back_inserter(needed[i]), [&](const SpotPiece& piece) {
            return std::ranges::any_of(
                wanted, [core = coreOf(piece, frame, shrink)](Rect part) { return !(part & core).empty(); });
        });
        for (const SpotPiece& piece : needed[i])
            wanted.insert(wanted.end(),
                          {solvedAreaOf(piece.box, frame, shrink), healer.sourceOf(spots[i], piece)});
    }
    for (std::size_t i = 0; i < spots.size(); ++i) healer.heal(spots[i], needed[i]);
    return healer.healed(region);
}

/// A spot takes the alpha of its surroundings where those agree, as around a scrap on a clear ground or a
/// pinhole. On an outline it leaves alpha as it is.
Image renderAlpha(const Spots& spots, const StepInput& input, Rect region, int shrink) {
    Image result = input.alpha(region, shrink)->copy(region);
    for (const Spot& spot : spots) {
        for (const SpotPiece& piece : spot.pieces) {
            const Rect part = coreOf(piece, result.frame(), shrink) & region;
            if (part.empty()) continue;
            const Image coverage = spotCoverage(spot, piece, result.frame(), shrink);
            const std::optional<float> uniformAlpha =
                uniformValueAround(coverage, *input.alpha(coverage.bounds(), shrink));
            if (uniformAlpha)
                forEachPixel(part, [&](int x, int y) {
                    result(0, x, y) = coverage(0, x, y) > 0 ? *uniformAlpha : result(0, x, y);
                });
        }
    }
    return result;
}

/// A spot's pieces, with the `bytes` that `StepInput::memoize` needs.
struct CachedPieces {
    std::vector<SpotPiece> all;

    std::size_t bytes() const { return all.size() * sizeof(SpotPiece); }
};

std::vector<SpotPiece> piecesOf(const Spot& spot, const StepInput& input) {
    if (spot.box.empty()) return {};
    Hash key = Hash().add(input.size().width).add(input.size().height);
    for (const SharedStroke& stroke : spot.strokes) key.add(stroke.hash());
    const auto cut = [&] {
        return CachedPieces{cutIntoPieces(spot.strokes, spot.box, spot.rimMargin(), input.size())};
    };
    return input.memoize(key, cut)->all;
}

Operation analyseHeal(const Step& step, const StepInput& input) {
    Spots spots = spotsOf(step, input.size());
    if (spots.empty()) return {};
    Image offsets({int(spots.size()), 1}, 2);
    for (int i = 0; i < offsets.width(); ++i) {
        throwIfStopped(input.stop());
        Spot& spot = spots[i];
        spot.pieces = piecesOf(spot, input);
        if (spot.offset == Point() && !spot.box.empty())
            spot.offset = findOffset(spot, std::span(spots).first(i), input);
        offsets(0, i, 0) = float(spot.offset.x);
        offsets(1, i, 0) = float(spot.offset.y);
    }
    const std::size_t held = 2 * spots.size() * sizeof(Spot);
    return {.render = std::bind_front(renderHeal, spots),
            .renderAlpha = std::bind_front(renderAlpha, spots),
            .heldBytes = held,
            .findings = {{"offsets", share(std::move(offsets))}}};
}

Rect healExtent(const Step& step, Size photo) {
    Rect extent;
    for (const Spot& spot : spotsOf(step, photo)) extent = extent | spot.box;
    return extent;
}

/// Heal's `StepType::difference`: the spots that changed, and the later ones that read from those.
Rect healDifference(const Step& before, const Step& after, Size photo) {
    // The margin, in pixels, that the blend reads around a spot and its source.
    constexpr int kRimRead = 3;
    const auto [old, now, later] = ListDifference<Values>(before.list("spots"), after.list("spots"));
    Rect area;
    for (const auto items : {old, now}) {
        for (const Values& item : items) area = area | Spot(item, photo).box;
    }
    for (const Values& item : later) {
        if (const Spot spot(item, photo); spot.reads(area, kRimRead)) area = area | spot.box;
    }
    return area;
}

}  // namespace

std::vector<Parameter> offsetParameters(std::vector<Parameter> before) {
    for (const auto& [key, axis] :
         {std::pair{"x", Parameter::Measure::Across}, {"y", Parameter::Measure::Down}})
        before.push_back({.key = key,
                          .kind = Parameter::Kind::Whole,
                          .least = -kLongestSide,
                          .most = kLongestSide,
                          .sliderEnd = 40,
                          .measure = axis});
    return before;
}

StepType healStep() {
    return {
        .key = "heal",
        .label = "Heal",
        .group = StepGroup::Retouch,
        .summary = "Replace blemishes with clean texture from nearby",
        .parameters = {{.key = "spots",
                        .kind = Parameter::Kind::List,
                        .place = Parameter::Place::Canvas,
                        .fields = offsetParameters({{.key = "strokes", .kind = Parameter::Kind::Drawing}})}},
        .changesAlpha = true,
        .analyse = analyseHeal,
        .extent = healExtent,
        .difference = healDifference};
}

}  // namespace edgewise
