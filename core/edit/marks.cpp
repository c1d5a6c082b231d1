// A stroke picture is split into connected patches of one colour by scanline flood fill. Each patch, and each
// stroke that paints or preserves colour, becomes a mark, less what later strokes erase or paint over.

#include "core/edit/marks.h"

#include "core/edit/stroke_layer.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// Colours closer than this, by Euclidean distance in encoded RGB, count as the same.
constexpr float kPatchColourTolerance = 0.08F;
/// Only this many of the largest patches are used, because each costs a solve.
constexpr std::size_t kMostPatches = 400;

/// A connected area of one colour in a stroke picture.
struct Patch {
    std::vector<Rect> runs;  ///< Each is one pixel high.
    Rect bounds;
    std::int64_t area = 0;
    Rgb colour{};  ///< The mean over its pixels.
    bool keepsColour = false;
};

/// A list of patches with the `bytes` that `memoize` needs.
struct Patches {
    std::vector<Patch> all;

    std::size_t bytes() const {
        std::size_t runs = 0;
        for (const Patch& patch : all) runs += patch.runs.size();
        return runs * sizeof(Rect);
    }
};

bool areAlike(const Rgb& a, const Rgb& b) {
    return square(a[0] - b[0]) + square(a[1] - b[1]) + square(a[2] - b[2]) < square(kPatchColourTolerance);
}

/// Flood-fills the 8-connected pixels that have the colour of (x, y), and clears them in the layer's fourth
/// channel.
Patch extractPatch(Image& layer, int x, int y) {
    const Rgb first{layer(0, x, y), layer(1, x, y), layer(2, x, y)};
    const auto belongs = [&](int u, int v) {
        return layer.bounds().contains(u, v) && layer(3, u, v) > 0 &&
               areAlike({layer(0, u, v), layer(1, u, v), layer(2, u, v)}, first);
    };
    Patch patch{.keepsColour = isKeepMark(layer, x, y)};
    std::array<double, 3> sums{};
    const auto takeRun = [&](int u, int v) {
        Rect run{u, v, u + 1, v + 1};
        while (belongs(run.left - 1, v)) --run.left;
        while (belongs(run.right, v)) ++run.right;
        for (int i = run.left; i < run.right; ++i) {
            for (int c = 0; c < 3; ++c) sums[c] += layer(c, i, v);
            layer(3, i, v) = 0;
        }
        patch.runs.push_back(run);
        patch.bounds = patch.bounds | run;
        patch.area += run.width();
    };
    takeRun(x, y);
    std::size_t searched = 0;
    while (searched < patch.runs.size()) {
        const Rect around = patch.runs[searched++].grown(1);
        for (const int v : {around.top, around.bottom - 1}) {
            for (int u = around.left; u < around.right; ++u) {
                if (belongs(u, v)) takeRun(u, v);
            }
        }
    }
    for (int c = 0; c < 3; ++c) patch.colour[c] = float(sums[c] / double(patch.area));
    return patch;
}

/// Splits a stroke layer into patches, and returns the largest first.
Patches patchesOf(Image layer, const std::stop_token& stop) {
    std::vector<Patch> patches;
    const auto dropSmallest = [&] {
        std::ranges::stable_sort(patches, std::greater(), &Patch::area);
        patches.resize(std::min(patches.size(), kMostPatches));
    };
    for (int y = 0; y < layer.height(); ++y) {
        throwIfStopped(stop);
        for (int x = 0; x < layer.width(); ++x) {
            if (layer(3, x, y) > 0) patches.push_back(extractPatch(layer, x, y));
        }
        if (patches.size() > 2 * kMostPatches) dropSmallest();
    }
    dropSmallest();
    return {std::move(patches)};
}

/// Sets `cover` to `value` wherever the stroke covers at least half a pixel.
void stamp(Image& cover, const Stroke& stroke, int shrink, float value) {
    const Image coverage = strokeCoverage(stroke, cover.bounds(), cover.frame(), shrink);
    forEachPixel(coverage.bounds(), [&](int x, int y) {
        if (coverage(0, x, y) >= 0.5F) cover(0, x, y) = value;
    });
}

/// The `Mark::paint` of a stroke.
Hash paintKey(const Stroke& stroke) {
    if (stroke.kind != Stroke::Kind::Paint) return {};
    return stroke.name.empty() ? Hash().add(stroke.colour) : Hash().add(stroke.name);
}

double diagonalOf(Rect box) {
    return std::hypot(box.width(), box.height());
}

/// Estimates the length of the stroke that a patch belongs to. A stroke whose colour varies falls into
/// several patches, so this is the diagonal of the box around the patch and those that touch it.
double lengthOf(const Patch& patch, const std::vector<Patch>& all) {
    // The estimate is at most this many times the patch's own diagonal.
    constexpr double kMostLengthRatio = 4;
    Rect stroke;
    for (const Patch& other : all) {
        if (!(other.bounds & patch.bounds.grown(1)).empty()) stroke = stroke | other.bounds;
    }
    return std::min(diagonalOf(stroke), kMostLengthRatio * diagonalOf(patch.bounds));
}

/// A stroke with its bounds and shape hash, computed once because every earlier mark needs them.
struct LaterStroke {
    const SharedStroke& stroke;
    Rect bounds;
    Hash shape;
};

/// Removes from the mark what later strokes have erased or painted in another colour.
void subtractLaterStrokes(Mark& mark, std::span<const LaterStroke> later) {
    Strokes covering;
    for (const auto& [stroke, bounds, shape] : later) {
        if ((bounds & mark.bounds).empty()) continue;
        const bool hides = stroke->kind == Stroke::Kind::Erase ||
                           (stroke->kind != Stroke::Kind::Barrier && paintKey(*stroke) != mark.paint);
        if (!hides) continue;
        covering.push_back(stroke);
        mark.shape.add(shape);
    }
    mark.cover = [covering, whole = mark.cover](Rect region, int shrink) {
        Image cover = whole(region, shrink);
        for (const SharedStroke& stroke : covering) stamp(cover, *stroke, shrink, 0);
        return cover;
    };
}

std::vector<Mark> marksOfPicture(const Source& picture, const StepInput& input) {
    const Hash key = input.original().key().add(picture.hash());
    const auto patches =
        input.memoize(key, [&] { return patchesOf(readStrokePicture(picture, input, 1), input.stop()); });
    std::vector<Mark> marks;
    for (const Patch& patch : patches->all) {
        const auto samePaint = std::ranges::find_if(marks, [&](const Mark& mark) {
            return mark.keepsColour == patch.keepsColour && areAlike(mark.colour, patch.colour);
        });
        const Hash shape = Hash(key).add(marks.size());
        const auto cover = [patches, &patch, size = input.size()](Rect region, int shrink) {
            Image covered = filledImage(region, size.shrunk(shrink), 1, 0);
            for (const Rect run : patch.runs) {
                if (const Rect part = run.shrunk(shrink) & region; !part.empty())
                    std::fill_n(covered.at(0, part.left, part.top), part.width(), 1.F);
            }
            return covered;
        };
        marks.push_back(
            {.colour = patch.colour,
             .keepsColour = patch.keepsColour,
             .paint = patch.keepsColour          ? Hash()
                      : samePaint == marks.end() ? shape
                                                 : samePaint->paint,
             .bounds = patch.bounds,
             .width = double(patch.area) / std::max(diagonalOf(patch.bounds), double(patch.runs.size())),
             .length = lengthOf(patch, patches->all),
             .shape = shape,
             .cover = cover});
    }
    return marks;
}

Mark markOf(const SharedStroke& stroke, const StepInput& input) {
    const auto cover = [stroke, size = input.size()](Rect region, int shrink) {
        Image covered = filledImage(region, size.shrunk(shrink), 1, 0);
        stamp(covered, *stroke, shrink, 1);
        return covered;
    };
    const Rect bounds = stroke->bounds() & input.size().rect();
    return {.colour = paintOf(*stroke, input.photo().primaries),
            .keepsColour = stroke->kind == Stroke::Kind::Keep,
            .paint = paintKey(*stroke),
            .within = stroke->within,
            .fills = stroke->fills,
            .bounds = bounds,
            .width = stroke->width,
            .length = diagonalOf(bounds),
            .shape = stroke->shapeHash().add(stroke->fills),
            .cover = cover};
}

}  // namespace

std::vector<Mark> marksOf(const Source& picture, const Strokes& strokes, const StepInput& input) {
    std::vector<Mark> marks = picture ? marksOfPicture(picture, input) : std::vector<Mark>();
    std::vector<LaterStroke> later;
    later.reserve(strokes.size());
    for (const SharedStroke& stroke : strokes)
        later.push_back({stroke, stroke->bounds(), stroke->shapeHash()});
    for (Mark& mark : marks) subtractLaterStrokes(mark, later);
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        if (strokes[i]->kind == Stroke::Kind::Erase || strokes[i]->kind == Stroke::Kind::Barrier) continue;
        if (Mark mark = markOf(strokes[i], input); !mark.bounds.empty())
            subtractLaterStrokes(marks.emplace_back(std::move(mark)), std::span(later).subspan(i + 1));
    }
    return marks;
}

Strokes barriersOf(const Strokes& strokes) {
    // The most points on one segment of a barrier that are tested against an eraser.
    constexpr double kMostTestPoints = 200;
    Strokes barriers;
    for (const SharedStroke& stroke : strokes) {
        if (stroke->kind == Stroke::Kind::Barrier) barriers.push_back(stroke);
        if (stroke->kind != Stroke::Kind::Erase) continue;
        for (const SharedStroke& barrier : std::exchange(barriers, {})) {
            if ((barrier->bounds() & stroke->bounds()).empty()) {
                barriers.push_back(barrier);
                continue;
            }
            Stroke piece{.kind = barrier->kind, .width = barrier->width};
            const auto endPiece = [&] {
                if (!piece.samples.empty()) barriers.emplace_back(piece);
                piece.samples.clear();
            };
            const std::vector<Point> path = pathOf(*barrier, 1);
            for (std::size_t i = 1; i < path.size(); ++i) {
                const Point segment = path[i] - path[i - 1];
                const int cuts = 1 + int(std::min(4 * segment.length() / stroke->width, kMostTestPoints));
                for (int k = i == 1 ? 0 : 1; k <= cuts; ++k) {
                    const Point at = path[i - 1] + segment * (double(k) / cuts);
                    stroke->distanceTo(at) < 0 ? endPiece() : piece.samples.push_back({at});
                }
            }
            endPiece();
        }
    }
    return barriers;
}

}  // namespace edgewise
