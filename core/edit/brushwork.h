#pragma once

#include "core/edit/step.h"

/// Strokes of a brush with softness, flow and pen pressure. The brush shape has one such brush. Dodge and
/// burn and Clone have a list, "brushwork", with an item for each movement of the hand.
namespace edgewise {

/// How a brush lays down its strokes.
struct BrushTip {
    double softness = 0;  ///< The share of the radius over which it fades.
    double flow = 100;    ///< How much one pass covers, in per cent.
    /// What a pen's pressure scales.
    bool penSize = true, penFlow = false;

    /// Both take values that are declared by `brushParameters`.
    static BrushTip of(const Values& brush);
    void storeIn(Values& brush) const;

    /// The area outside which the stroke covers nothing, in source pixels.
    Rect boundsOf(const Stroke& stroke) const;
    /// Like `strokeCoverage`. A stroke that returns to a place builds up there.
    Image coverageOf(const Stroke& stroke, Rect region, Size frame, int shrink) const;
};

/// Declares a tip and its "strokes", followed by `more`.
std::vector<Parameter> brushParameters(const std::vector<Parameter>& more = {});
/// Declares the list "brushwork", whose items have those parameters.
Parameter brushworkParameter(const std::vector<Parameter>& more);

/// The area of all of a brush's strokes.
Rect brushBounds(const Values& brush);
/// The area outside which two brushes paint the same. While a stroke is being drawn, that is only its end.
Rect brushDifference(const Values& before, const Values& after);

/// A `StepType::extent` for a step with brushwork.
Rect brushworkExtent(const Step& step, Size photo);
/// The area in which the items that differ between two such steps paint differently.
Rect brushworkDifference(const Step& before, const Step& after, Size photo);

/// One stroke of a step's brushwork, ready to render.
struct BrushStroke {
    SharedStroke stroke;
    BrushTip tip;
    Rect bounds;  ///< In source pixels, within the photo.
    int item;     ///< Its item's index in the list.

    /// The part of `region` that it may touch, in a picture shrunk by `shrink`.
    Rect partOf(Rect region, int shrink) const;
};

/// A step's strokes. The result of all but the latest few is cached as a checkpoint, so a dab costs the same
/// however many strokes lie under it.
class Brushwork {
public:
    using Span = std::span<const BrushStroke>;
    /// Makes exactly a region of a picture.
    using Load = std::function<Image(Rect region)>;
    /// Makes exactly `region` of what `strokes` make of the picture `under`.
    using Paint = std::function<Image(Span strokes, Rect region, const Load& under)>;

    Brushwork(const Step& step, Size photo);

    bool empty() const { return strokes_.empty(); }
    std::size_t bytes() const { return strokes_.size() * sizeof(BrushStroke); }
    /// What all strokes make of `region` of `ground`. `key` must cover all that the ground depends on.
    Image render(const StepInput& input, Hash key, Rect region, int shrink, const Load& ground,
                 const Paint& paint) const;

private:
    struct Checkpoint {
        std::size_t end = 0;  ///< How many strokes it holds.
        Hash hash;
    };

    std::vector<BrushStroke> strokes_;
    /// The last two. A new one is made from the one before, which the hand has just had in use.
    std::array<Checkpoint, 2> checkpoints_;
};

}  // namespace edgewise
