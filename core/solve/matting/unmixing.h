#pragma once

#include "core/image/image.h"

/// A pixel of hair is alpha parts of the hair's colour, and the rest of what is behind it. These tell the two
/// apart by blur fusion (Forte and Pitié 2021).
namespace edgewise {

/// Smooth guesses at both, in a shrunk part of a photo.
struct Unmixed {
    Image subject, behind;
    int shrink = 1;

    std::size_t bytes() const { return subject.bytes() + behind.bytes(); }
};

/// Replaces `guess` by the mean of `colour` around each pixel, as far as there is any weight there.
void averageInto(Image& guess, const Image& colour, const Image& weights, int radius);

/// Both have the same bounds.
Unmixed unmix(const Image& photo, const Image& alpha, int shrink);

/// The subject's colours within the bounds of `alpha`. Where that is 1, they are the photo's.
Image ownColours(const Unmixed& unmixed, const Image& photo, const Image& alpha, int shrink);

}  // namespace edgewise
