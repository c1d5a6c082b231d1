#pragma once

#include "core/image/image.h"

namespace edgewise {

/// Says for each pixel, from 0 to 1, how much texture the nearby pixels of its own tone have. It changes
/// smoothly within a surface, and sharply at its edge: plain sky is 0 right up to a cloud.
class TextureGate {
public:
    struct Options {
        int radius;  ///< That of the filter whose detail is to be gated. Texture is a few times finer.
        /// The mean size of the texture, in encoded values, at which the gate is half open.
        float level;
        /// Whether edges and slopes count as texture. If not, only peaks and dips do.
        bool countsEdges = false;
    };

    /// `tones` is one channel, and covers `marginOf(radius)` around `region`.
    TextureGate(const Image& tones, Rect region, Options options);

    /// The gate for a run of pixels with these tones, which starts at (x, y).
    void read(const float* tones, int x, int y, std::span<float> gate) const;

    /// The factor by which the picture is shrunk to be measured.
    static int shrinkFor(int radius);
    static int marginOf(int radius);

private:
    int shrink_;
    Image tones_, gate_;  ///< Shrunk.
};

}  // namespace edgewise
