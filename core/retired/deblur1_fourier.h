#pragma once

#include "core/image/image.h"

namespace edgewise {

/// Circular convolution of square tiles whose side is a power of two, 16 or more. Planes are `side * side`
/// floats without gaps. The current transform rounds otherwise, and this solver would show it.
class Convolver1 {
public:
    explicit Convolver1(int side);

    /// Two channels: real and imaginary parts, in an order of this class's own. Spectra may be combined
    /// element by element. The filter's centre is its first element.
    Image spectrumOf(const float* filter);

    /// Convolves two planes at once, in place. `mirrored` turns the filter through half a circle.
    void convolve(float* first, float* second, const Image& spectrum, bool mirrored = false);

private:
    Image twiddles_, scratch_, strip_;
};

}  // namespace edgewise
