// Each spot is a small seamless paste from nearby, on top of the spots before it.

#include "core/steps/heal.h"

#include "core/base/list_difference.h"
#include "core/image/rows.h"
#include "core/solve/poisson/seamless.h"
#include "core/solve/removal/holes.h"
#include "core/solve/removal/spot_pieces.h"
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
    std::vector<SpotPiece> pieces;  ///< Found by the analysis.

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
    /// How far from the strokes the search for a source looks at the rim.
    int rimMargin() const { return int(width / 2) + 8; }
};
using Spots = std::vector<Spot>;

Spots spotsOf(const Step& step, Size photo) {
    Spots spots;
    for (const Values& item : step.list("spots")) spots.emplace_back(item, photo);
    return spots;
}

Point findOffset(const Spot& spot, std::span<const Spot> earlier, const StepInput& input) {
    const int shrink = std::max(1, int(spot.width / kSearchedWidth)),
              reach = 4 + int(kSearchedWidths * spot.width / shrink);
    const Rect window = (spot.searched() & input.size().rect()).shrunk(shrink);
    std::vector<SpotView> views;
    for (const SpotPiece& piece : spot.pieces) {
        const Rect core = (piece.core & piece.box.grown(spot.rimMargin())).shrunk(shrink) & window,
                   part = core.grown(reach) & window;
        if (core.empty()) continue;
        Image photo = input.pixels(part, shrink)->copy(part), own = filledImage(part, photo.frame(), 1, 0),
              avoided = own.copy();
        if (const SharedImage alpha = input.alpha(part, shrink))
            forEachPixel(part, [&](int x, int y) { avoided(0, x, y) = float((*alpha)(0, x, y) < 0.5F); });
        markStrokes(spot.strokes, own, shrink);
        for (const Spot& other : earlier) {
            if (!(other.box & spot.searched()).empty()) markStrokes(other.strokes, avoided, shrink);
        }
        views.push_back({core, std::move(photo), std::move(own), std::move(avoided)});
    }
    return findSpotSource(views, window, reach) * shrink;
}

/// The pixels that are solved for a part of a spot, with their rim.
Rect areaOf(Rect box, Size frame, int shrink) {
    return box.shrunk(shrink).grown(2) & frame.rect();
}

Rect coreOf(const SpotPiece& piece, Size frame, int shrink) {
    return piece.core.shrunk(shrink) & areaOf(piece.box, frame, shrink);
}

Image coverOf(const Spot& spot, const SpotPiece& piece, Size frame, int shrink) {
    Image cover = filledImage(areaOf(piece.box, frame, shrink), frame, 1, 0);
    markStrokes(spot.strokes, cover, shrink, kSoftRim);
    return cover;
}

/// Heals one region, and for that also the spots beyond it that its own spots depend on.
class Healing {
public:
    Healing(const StepInput& input, Rect region, int shrink)
        : input_(input),
          shrink_(shrink),
          frame_(input.size().shrunk(shrink)),
          photo_(input.pixels(region, shrink)) {}

    /// Beyond the photo's edge, the nearest pixels serve. Empty if all of the spot's source lies there.
    Rect sourceOf(const Spot& spot, const SpotPiece& piece) const {
        const auto shifted = [&](Rect box) {
            return areaOf(box, frame_, shrink_).shifted(shrunk(spot.offset.x), shrunk(spot.offset.y));
        };
        const Rect all = shifted(spot.box) & frame_.rect(), part = shifted(piece.box);
        if (all.empty()) return {};
        return {std::clamp(part.left, all.left, all.right - 1), std::clamp(part.top, all.top, all.bottom - 1),
                std::clamp(part.right, all.left + 1, all.right),
                std::clamp(part.bottom, all.top + 1, all.bottom)};
    }

    /// With the spots so far.
    Image healed(Rect part) const {
        Image result = (photo_->bounds().contains(part) ? photo_ : input_.pixels(part, shrink_))->copy(part);
        for (const Image& patch : patches_) {
            if (!(patch.bounds() & part).empty()) result.paste(patch);
        }
        return result;
    }

    /// No piece sees what the others make.
    void heal(const Spot& spot, const std::vector<SpotPiece>& pieces) {
        std::vector<Image> made;
        for (const SpotPiece& piece : pieces) {
            throwIfStopped(input_.stop());
            if (const Rect from = sourceOf(spot, piece); !from.empty())
                made.push_back(patchFor(spot, piece, from));
        }
        std::ranges::move(made, std::back_inserter(patches_));
    }

private:
    int shrunk(double length) const { return int(std::lround(length / shrink_)); }

    Image patchFor(const Spot& spot, const SpotPiece& piece, Rect from) const {
        const Image cover = coverOf(spot, piece, frame_, shrink_);
        const Image under = healed(cover.bounds()), source = healed(from);
        const int right = shrunk(spot.offset.x), down = shrunk(spot.offset.y);
        const Image patch = computeImage(under, 3, [&](int c, int x, int y) {
            return source(c, std::clamp(x + right, from.left, from.right - 1),
                          std::clamp(y + down, from.top, from.bottom - 1));
        });
        const Image roles = computeImage(cover, 1, [&](int, int x, int y) {
            return cover(0, x, y) > 0 ? Membrane::kFree : Membrane::kFixed;
        });
        const Image offset = seamlessOffset(patch, roles, under, false, input_.stop());
        return computeImage(under.blank(coreOf(piece, frame_, shrink_), 1), 3, [&](int c, int x, int y) {
            return under(c, x, y) + cover(0, x, y) * (patch(c, x, y) + offset(c, x, y) - under(c, x, y));
        });
    }

    const StepInput& input_;
    int shrink_;
    Size frame_;
    SharedImage photo_;
    std::vector<Image> patches_;
};

Image renderHeal(const Spots& spots, const StepInput& input, Rect region, int shrink) {
    const Size frame = input.size().shrunk(shrink);
    Healing healing(input, region, shrink);
    std::vector<Rect> wanted{region};
    std::vector<std::vector<SpotPiece>> needed(spots.size());
    for (std::size_t i = spots.size(); i-- > 0;) {
        std::ranges::copy_if(spots[i].pieces, std::back_inserter(needed[i]), [&](const SpotPiece& piece) {
            return std::ranges::any_of(
                wanted, [core = coreOf(piece, frame, shrink)](Rect part) { return !(part & core).empty(); });
        });
        for (const SpotPiece& piece : needed[i])
            wanted.insert(wanted.end(),
                          {areaOf(piece.box, frame, shrink), healing.sourceOf(spots[i], piece)});
    }
    for (std::size_t i = 0; i < spots.size(); ++i) healing.heal(spots[i], needed[i]);
    return healing.healed(region);
}

/// A spot takes the alpha of its surroundings where those agree, as around a scrap on a clear ground or a
/// pinhole. On an outline it leaves alpha as it is.
Image renderAlpha(const Spots& spots, const StepInput& input, Rect region, int shrink) {
    Image result = input.alpha(region, shrink)->copy(region);
    for (const Spot& spot : spots) {
        for (const SpotPiece& piece : spot.pieces) {
            const Rect part = coreOf(piece, result.frame(), shrink) & region;
            if (part.empty()) continue;
            const Image cover = coverOf(spot, piece, result.frame(), shrink);
            const std::optional<float> even = evenValueAround(cover, *input.alpha(cover.bounds(), shrink));
            if (even)
                forEachPixel(part, [&](int x, int y) {
                    result(0, x, y) = cover(0, x, y) > 0 ? *even : result(0, x, y);
                });
        }
    }
    return result;
}

struct Pieces {
    std::vector<SpotPiece> all;

    std::size_t bytes() const { return all.size() * sizeof(SpotPiece); }
};

std::vector<SpotPiece> piecesOf(const Spot& spot, const StepInput& input) {
    if (spot.box.empty()) return {};
    Hash key = Hash().add(input.size().width).add(input.size().height);
    for (const SharedStroke& stroke : spot.strokes) key.add(stroke.hash());
    const auto cut = [&] {
        return Pieces{cutIntoPieces(spot.strokes, spot.box, spot.rimMargin(), input.size())};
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
            .changesAlpha = true,
            .analyse = analyseHeal,
            .extent = healExtent,
            .difference = healDifference};
}

}  // namespace edgewise
