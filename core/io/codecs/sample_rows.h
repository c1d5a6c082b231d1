#pragma once

#include "core/io/picture_writer.h"

namespace edgewise {

/// A picture's rows in a file's own samples, made band by band as an encoder works down it.
class SampleRows {
public:
    /// The settings must suit their format. `progress` hears what share of the rows has been made.
    SampleRows(const WriterSettings& settings, const BandedPicture& picture, Progress progress);

    /// Samples a pixel.
    int bands() const { return bands_; }
    std::size_t rowBytes() const { return rowBytes_; }

    /// Interleaved without gaps: bytes, words, or floats of linear light. Rows above `top` are gone for good.
    const void* rows(int top, int count);
    const void* all() { return rows(0, settings_.size.height); }

private:
    char* row(int y) const { return reinterpret_cast<char*>(samples_.get()) + (y - top_) * rowBytes_; }
    void put(const Image& colour, const Image* alpha, Rect region) const;
    void pack(std::span<const float* const> colours, const float* alpha, Rect line) const;
    void blankClear(Rect line) const;

    const WriterSettings& settings_;
    const BandedPicture& picture_;
    Progress progress_;
    int colours_, bands_, sampleBytes_;
    std::size_t rowBytes_;
    ColourTransform transform_;
    std::size_t nextBand_ = 0;
    int top_ = 0, bottom_ = 0;  ///< Of the rows that are held.
    PixelMemory samples_;
};

/// Whether the file's samples are floats of linear light.
bool storesLight(const WriterSettings& settings);

}  // namespace edgewise
