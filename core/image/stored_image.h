#pragma once

#include <array>
#include <functional>
#include <stop_token>
#include <vector>

#include "core/image/runs.h"

/// How a decoded picture is held in memory, and unpacked to floats a region at a time.
namespace edgewise {

/// A file's own 8- or 16-bit samples in planes: a quarter or a half of the memory that floats would take.
class PackedImage {
public:
    /// Turns a channel's values, from 0 to 1, into the working encoding. Empty if they are in it already.
    using Curve = std::function<void(int channel, std::span<float> values)>;

    /// One plane stands for three equal channels. `full` is the sample that means 1.
    PackedImage(Size size, int planes, int sampleBytes, int full, const Curve& curve);

    Size size() const { return size_; }
    std::size_t bytes() const { return memory_.get_deleter().bytes; }

    /// The samples of one plane, whose rows follow each other without gaps.
    template <class Sample>
    Sample* plane(int index) const {
        return reinterpret_cast<Sample*>(memory_.get()) + index * size_.area();
    }
    /// Fills `out` with the pixels from (left, y) on, in the working encoding.
    void unpackRow(int channel, int left, int y, std::span<float> out) const;
    PackedImage turned(int orientation) const;

private:
    Size size_;
    int planes_, sampleBytes_;
    float full_;
    /// For each plane, a look-up table from sample to working encoding. They are empty if there is no curve.
    std::array<std::vector<float>, 3> tables_;
    PixelMemory memory_;
};

/// The three channels of a whole picture, held as floats or packed. A copy shares them.
class StoredImage {
public:
    StoredImage() = default;
    StoredImage(SharedImage floats) : floats_(std::move(floats)) {}
    explicit StoredImage(PackedImage packed)
        : packed_(std::make_shared<const PackedImage>(std::move(packed))) {}

    Size size() const { return packed_ ? packed_->size() : floats_->frame(); }
    std::size_t bytes() const { return packed_ ? packed_->bytes() : floats_->bytes(); }

    /// Floats that cover at least `region`, which must lie in the picture.
    SharedImage part(Rect region, const std::stop_token& stop = {}) const;
    SharedImage whole() const { return part(size().rect()); }
    /// A function that fills runs from the picture.
    RunFunction reader() const;
    /// As `shrinkImage`.
    Image shrunk(int factor, Rect region, const Image* alpha = nullptr,
                 const std::stop_token& stop = {}) const;
    /// A copy made upright, taking this picture to be stored with the given EXIF orientation.
    StoredImage turned(int orientation) const;

private:
    SharedImage floats_;
    std::shared_ptr<const PackedImage> packed_;
};

}  // namespace edgewise
