#pragma once

#include "core/image/image.h"

/// Foreground estimation. A pixel at a soft edge is alpha F + (1 - alpha) B, for the subject's colour F and
/// the background's B. Given alpha, these functions estimate F and B by blur fusion (Forte and Pitié 2021).
namespace edgewise {

/// Smooth estimates of F and B, in a part of a photo that is shrunk by `shrink`.
struct Unmixed {
    Image subject, background;
    int shrink = 1;
    /// Whether all that the smooth estimates leave unexplained in a pixel is shared out between F and B, so
    /// that they mix to just its colour. The lighter takes more. Otherwise a part is dropped.
    bool explainsPixels = false;

    std::size_t bytes() const { return subject.bytes() + background.bytes(); }
};

/// Replaces `guess` by the weighted mean of `colour` in a box around each pixel. Where the box has almost no
/// weight, `guess` keeps its value.
void averageInto(Image& guess, const Image& colour, const Image& weights, int radius);

/// Estimates F and B. `photo` and `alpha` have the same bounds, in the photo shrunk by `shrink`.
Unmixed unmix(const Image& photo, const Image& alpha, int shrink);

/// Likewise for a sky. Each side is carried in from its purest pixels however far off they are, so that it is
/// known behind a wire and in the gaps of a tree too. The result explains pixels, or a rim of old sky would
/// stay.
Unmixed unmixFromPure(const Image& photo, const Image& alpha, int shrink);

/// The subject's colours F in full detail, within the bounds of `alpha`. Where alpha is 1, they are the
/// photo's.
Image subjectColours(const Unmixed& unmixed, const Image& photo, const Image& alpha, int shrink);

}  // namespace edgewise
