#pragma once

#include "core/io/picture_writer.h"

namespace edgewise {

/// Supplies an encoder with a picture's rows, converted to the file's colour space and sample type. The
/// picture is rendered band by band as the encoder works down it.
class SampleRows {
public:
    /// The settings must suit their format. `progress` is called with the fraction of the rows that has been
    /// rendered.
    SampleRows(const WriterSettings& settings, const BandedPicture& picture, Progress progress);

    /// The number of samples per pixel. These are not the horizontal bands of BandedPicture.
    int bands() const { return bands_; }
    std::size_t rowBytes() const { return rowBytes_; }

    /// Returns `count` rows from `top`, interleaved without gaps: bytes, words, or floats of linear light.
    /// They are valid until the next call. Rows above `top` cannot be asked for again, and none may be
    /// skipped.
    const void* rows(int top, int count);
    const void* all() { return rows(0, settings_.size.height); }

private:
    char* row(int y) const { return reinterpret_cast<char*>(samples_.get()) + (y - top_) * rowBytes_; }
    /// Converts a rendered region to the file's samples, and stores it. It serves as the BandedPicture::Put.
    void put(const Image& colour, const Image* alpha, Rect region) const;
    /// Interleaves and quantises part of one row. 8-bit samples are dithered.
    void pack(std::span<const float* const> colours, const float* alpha, Rect line) const;
    /// Sets the colour to 0 in each stored pixel of `line` whose alpha is 0.
    void zeroTransparentPixels(Rect line) const;

    const WriterSettings& settings_;
    const BandedPicture& picture_;
    Progress progress_;
    int colours_, bands_, sampleBytes_;
    std::size_t rowBytes_;
    ColourTransform transform_;
    std::size_t nextBand_ = 0;
    int top_ = 0,
        bottom_ = 0;  ///< `samples_` holds the rows from `top_` up to, but not including, `bottom_`.
    PixelMemory samples_;
};

/// Whether the file's samples are floats of linear light.
bool storesLinearLight(const WriterSettings& settings);

}  // namespace edgewise
