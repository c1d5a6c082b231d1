#pragma once

#include "core/image/opencv_view.h"

namespace edgewise {

/// Circular convolution of square tiles whose side is a power of two, 32 or more. Planes are `side * side`
/// floats without gaps. OpenCV's DFT is not vectorised, and deconvolution spends most of its time here.
class Convolver {
public:
    explicit Convolver(int side);

    /// Two channels: real and imaginary parts, in an order of this class's own. Spectra may be combined
    /// element by element. The filter's centre is its first element.
    Image spectrumOf(const float* filter);
    /// The same for a smaller filter with odd sides, whose centre is its middle.
    Image spectrumOfKernel(const cv::Mat1f& kernel);

    /// In place. `mirrored` turns the filter through half a circle.
    void convolve(float* plane, const Image& spectrum, bool mirrored = false);

private:
    Image twiddles_;  ///< Cosines, sines, and where each frequency stands in a strip.
    Image scratch_, strip_;
};

}  // namespace edgewise
