#pragma once

#include "core/image/opencv_view.h"

namespace edgewise {

/// Circular convolution by FFT of square tiles whose side is a power of two, 32 or more. Planes are `side *
/// side` floats without gaps. OpenCV's DFT is not vectorised, and deconvolution spends most of its time here.
/// An instance holds scratch memory, so each thread needs its own.
class Convolver {
public:
    explicit Convolver(int side);

    /// Returns the spectrum of a plane whose centre is its first element. It has two channels, the real and
    /// imaginary parts, in an order of this class's own. Spectra may be combined element by element.
    Image spectrumOf(const float* filter);
    /// Returns the spectrum of a smaller filter with odd sides, whose centre is its middle.
    Image spectrumOfKernel(const cv::Mat1f& kernel);

    /// Convolves `plane` in place. `mirrored` turns the filter by 180 degrees, which gives the correlation:
    /// the transpose of the convolution.
    void convolve(float* plane, const Image& spectrum, bool mirrored = false);

private:
    Image twiddles_;         ///< Three channels: cosines, sines, and each frequency's bit-reversed index.
    Image scratch_, strip_;  ///< Working memory: for half of a plane's spectrum, and for one strip.
};

}  // namespace edgewise
