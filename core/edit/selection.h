#pragma once

#include "core/image/stroke.h"
#include "core/io/asset.h"

namespace edgewise {

/// One gesture's worth of a selection, in source pixels.
struct SelectionPart {
    enum class Shape {
        Polygon,  ///< `outline`.
        Brush,    ///< `strokes`, with `softness`.
        Quick,    ///< The object under `strokes`, or under a stroke `picture`, within `reach`.
        Picture,  ///< White in `picture`, which is `shrink` times smaller than the photo.
        Invert,   ///< Everything that the parts before it left out.
    };

    Shape shape = Shape::Polygon;
    bool subtracts = false;
    std::vector<Point> outline;
    Strokes strokes;
    double softness = 0, reach = 0.5;
    SharedAsset picture;
    int shrink = 1;
};

/// A selection is kept as it was made, not as pixels, so it stays editable and is exact at any scale.
/// Without parts it is empty; as a step's mask that means no mask.
struct Selection {
    std::vector<SelectionPart> parts;
    double grow = 0, feather = 0;  ///< In source pixels, after all parts. Growth may be negative.

    bool empty() const { return parts.empty(); }
    Hash hash() const;

    static Selection everything() { return {{{.shape = SelectionPart::Shape::Invert}}}; }
    static Selection fromPicture(SharedAsset picture) {
        return {{{.shape = SelectionPart::Shape::Picture, .picture = std::move(picture)}}};
    }
};

struct Parameter;
const Parameter& reachParameter();
const Parameter& growParameter();
const Parameter& featherParameter();

}  // namespace edgewise
