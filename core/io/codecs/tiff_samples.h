#pragma once

#include "core/io/codecs/tiff_file.h"
#include "core/io/picture_builder.h"

namespace edgewise {

/// What the samples of a TIFF file mean, and how they become ones that PictureBuilder takes.
class TiffSamples {
public:
    /// Throws Error, by name, for a kind that is not read. The file must outlive it.
    explicit TiffSamples(const TiffFile& file);

    /// Of the rows that `convert` makes, without size or orientation. Only Lab and LogLuv come with a
    /// profile.
    const RasterLayout& layout() const { return layout_; }
    /// Whether the stored rows are those already.
    bool arePlain() const { return plain_; }
    int planes() const { return planar_ ? stored_ : 1; }

    /// Writes `count` pixels of a stored row of one plane to their places among `pixels`.
    void unpack(const std::uint8_t* row, int plane, int count, float* pixels) const;
    /// Once all planes are unpacked.
    void convert(std::span<float> pixels) const;

private:
    float sampleAt(const std::uint8_t* row, std::size_t index) const;

    int photometric_, bits_, stored_, storedColours_ = 1;
    bool floats_, planar_, plain_ = false;
    std::array<std::uint16_t*, 3> palette_{};
    int paletteShift_ = 0;
    RasterLayout layout_;
};

}  // namespace edgewise
