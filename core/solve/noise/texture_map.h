#pragma once

#include <opencv2/core/mat.hpp>

#include "core/image/image.h"

namespace edgewise {

/// For each pixel, the mean size of the fine texture among the nearby pixels of its own tone, in encoded
/// values. It changes smoothly within a surface, and sharply at its edge: plain sky is near 0 right up to a
/// cloud.
class TextureMap {
public:
    struct Options {
        int radius;  ///< That of the filter whose detail is to be judged. Texture is a few times finer.
        /// Whether edges count as texture. If not, only peaks and dips do.
        bool countsEdges = false;
    };

    /// `tones` is one channel, and covers `marginOf(radius)` around `region`.
    TextureMap(const Image& tones, Rect region, Options options);

    /// The texture of a run of pixels with these tones, which starts at (x, y).
    void read(const float* tones, int x, int y, std::span<float> out) const;

    /// The factor by which the picture is shrunk to be measured.
    static int shrinkFor(int radius);
    static int marginOf(int radius);

private:
    int shrink_;
    Rect bounds_;    ///< Those of `pairs_`, in shrunk pixels. They overstep the picture by one.
    cv::Mat pairs_;  ///< The tone and the texture of each shrunk pixel, side by side.
};

}  // namespace edgewise
