#pragma once

#include <vector>

#include "core/base/hash.h"
#include "core/image/primaries.h"

/// Brush strokes, and their rasterising.
namespace edgewise {

/// Limits on edits, in source pixels: the largest magnitude of a coordinate, and the largest width of a
/// stroke.
constexpr double kFarthestPoint = 1e7;
constexpr double kWidestStroke = 10'000;

/// One movement of a brush, in source pixels.
struct Stroke {
    /// In Colorize, Keep preserves the photo's own colour, and Barrier is a line that no colour crosses.
    enum class Kind { Paint, Keep, Erase, Barrier };
    struct Sample {
        Point at;
        double pressure = 1;  ///< Scales the width.
    };

    Kind kind = Kind::Paint;
    std::uint32_t colour = 0xffffff;  ///< 0xRRGGBB in sRGB, whatever the photo's space.
    double width = 1;
    std::vector<Sample> samples;
    /// The name of the stroke's colour. Strokes of one name change colour together.
    std::string name;
    /// Which of its step's selections confines the stroke's colour, counted from 1; 0 for none.
    int within = 0;
    /// Whether its colour fills all of that selection. The stroke itself is then only a handle.
    bool fills = false;

    Rgb rgb() const {
        return {float(colour >> 16) / 255, float(colour >> 8 & 255) / 255, float(colour & 255) / 255};
    }
    /// The distance from `point` to the stroke's edge; negative inside.
    double distanceTo(Point point) const;
    /// The bounding box of the stroke, with a pixel to spare.
    Rect bounds() const;
    Hash hash() const;
    /// A hash of only what decides which pixels the stroke covers: its width and its samples.
    Hash shapeHash() const;
};

/// The stroke's centre line, without corners that lie too close together to show at this scale.
std::vector<Point> pathOf(const Stroke& stroke, int shrink);

/// A stroke that no longer changes. Documents share these, and its hash is computed once.
class SharedStroke {
public:
    explicit SharedStroke(Stroke stroke)
        : hash_(stroke.hash()), stroke_(std::make_shared<const Stroke>(std::move(stroke))) {}
    const Stroke& operator*() const { return *stroke_; }
    const Stroke* operator->() const { return stroke_.get(); }
    Hash hash() const { return hash_; }

private:
    Hash hash_;
    std::shared_ptr<const Stroke> stroke_;
};
using Strokes = std::vector<SharedStroke>;

/// How much of each pixel the stroke covers, where it touches `region` of a picture of size `frame` that is
/// shrunk by `shrink`; no image if nowhere. `softness` is the share of the radius over which it fades.
/// However small the picture, a stroke stays a pixel wide.
Image strokeCoverage(const Stroke& stroke, Rect region, Size frame, int shrink, double softness = 0);

}  // namespace edgewise
