#pragma once

#include <optional>

#include "core/colorize/colour_sources.h"

namespace edgewise {

/// The blend of all sources' values, weighted by their geodesic costs, for any region at any scale. From
/// coarse to fine, the blend so far is enlarged along the photo's edges, and the cost fields of the next
/// scale are blended in.
class ColourField {
public:
    /// The first three channels are the sources' values: two tints and their share or, for recolouring, a
    /// mask in the first. Then comes the tone, which is the blend of the mean greys under the strokes. The
    /// last is the confidence, which is the fourth root of the sum of the weights.
    static constexpr int kTone = 3, kConfidence = 4;
    static constexpr int kValueChannels = 3, kBlendedChannels = 4, kChannels = 5;

    struct Options {
        /// A mask is filtered finely, because an outline will be cut from it.
        bool isMask = false;
        /// A second opinion: the first two values as the filter diffuses them, on the photo shrunk by
        /// `diffusedShrink`. A source counts for less wherever it differs from that.
        SharedImage diffused;
        int diffusedShrink = 1;
    };

    ColourField(std::vector<ColourSource> sources, const Step& step, const StepInput& input, Options options);

    /// The field's kChannels channels, in a region of the photo shrunk by `shrink`.
    Image render(const StepInput& input, Rect region, int shrink) const;
    std::size_t bytes() const;

private:
    /// The sources that share a selection, or have none.
    struct Layer {
        std::optional<Selection> selection;
        std::vector<ColourSource> sources;
        Image coarsest;  ///< Their blend over the whole photo, at the coarsest scale.
    };
    /// Blends the layer's cost fields of this scale into `field`, and returns `region` of it. `field` and
    /// `photo` cover enough around the region to soften it and to sharpen it at barriers.
    Image blendScale(Image field, Rect region, const Layer& layer, const Image& photo, int shrink) const;
    /// One layer's blend of the cost fields at this scale and all coarser ones.
    Image renderLayer(const Layer& layer, const StepInput& input, Rect region, int shrink) const;

    std::vector<int> scales_;
    Strokes barriers_;
    float p_;
    Options options_;
    SharedImage overview_;       ///< The whole photo at the coarsest scale.
    std::vector<Layer> layers_;  ///< The first has no selection.
};

}  // namespace edgewise
