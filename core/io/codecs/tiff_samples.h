#pragma once

#include "core/io/codecs/tiff_file.h"
#include "core/io/picture_builder.h"

namespace edgewise {

/// What the samples of a TIFF file mean, and how they become ones that PictureBuilder takes.
class TiffSamples {
public:
    /// Throws an Error that names the kind of file if it is not supported. `file` must outlive this object.
    explicit TiffSamples(const TiffFile& file);

    /// The layout of the rows for PictureBuilder, without size or orientation. Only Lab and LogLuv come with
    /// a profile.
    const RasterLayout& layout() const { return layout_; }
    /// Whether the stored rows already have that layout, and so need neither `unpack` nor `convert`.
    bool isPassThrough() const { return passThrough_; }
    /// The number of separately stored planes, which is 1 if the samples are interleaved.
    int planes() const { return planar_ ? samplesPerPixel_ : 1; }

    /// Converts `count` pixels of a stored row of one plane to floats, in their places among the interleaved
    /// `pixels`.
    void unpack(const std::uint8_t* row, int plane, int count, float* pixels) const;
    /// Turns palette indices, inverted grey, Lab and LogLuv into grey or RGB, in place. Call it once all
    /// planes are unpacked.
    void convert(std::span<float> pixels) const;

private:
    /// Reads one sample of a stored row. Integers are scaled to [0, 1].
    float sampleAt(const std::uint8_t* row, std::size_t index) const;

    int photometric_, bits_, samplesPerPixel_, storedColours_ = 1;
    bool floats_, planar_, passThrough_ = false;
    std::array<std::uint16_t*, 3> palette_{};
    int paletteShift_ = 0;  ///< Shifts a palette entry down to 8 bits.
    RasterLayout layout_;
};

}  // namespace edgewise
