#pragma once

#include <optional>

#include "core/colorize/colour_sources.h"

namespace edgewise {

/// The outcome of the contest, for any region at any scale. From the coarsest scale down, what is settled is
/// enlarged along the photo's edges, and the claims of the next scale join in.
class ColourField {
public:
    /// After the three values come the usual grey of the surface, and how firmly they hold.
    static constexpr int kTone = 3, kHold = 4, kChannels = 5;

    ColourField(std::vector<ColourSource> contenders, const Step& step, const StepInput& input);

    Image render(const StepInput& input, Rect region, int shrink) const;
    std::size_t bytes() const;

private:
    /// The marks that share a selection, or have none.
    struct Layer {
        std::optional<Selection> selection;
        std::vector<ColourSource> contenders;
        Image coarsest;
    };
    /// `field` and `photo` cover enough around the region to soften it and to part it along barriers.
    Image settle(Image field, Rect region, const Layer& layer, const Image& photo, int shrink) const;
    Image renderLayer(const Layer& layer, const StepInput& input, Rect region, int shrink) const;

    std::vector<int> scales_;
    Strokes barriers_;
    float p_;
    SharedImage overview_;
    std::vector<Layer> layers_;  ///< The first has no selection.
};

}  // namespace edgewise
