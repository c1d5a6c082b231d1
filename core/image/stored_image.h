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

/// A picture whose pixels are worked out each time that they are asked for, as from a raw file's mosaic.
class ComputedImage {
public:
    virtual ~ComputedImage() = default;

    virtual Size size() const = 0;
    virtual std::size_t bytes() const = 0;
    /// Makes exactly `region` of the picture shrunk by `shrink`.
    virtual Image make(Rect region, int shrink, const std::stop_token& stop) const = 0;
    virtual std::shared_ptr<const ComputedImage> turned(int orientation) const = 0;
};

/// The three channels of a whole picture: held as floats, packed, or computed. A copy shares them.
class StoredImage {
public:
    StoredImage() = default;
    StoredImage(SharedImage floats) : floats_(std::move(floats)) {}
    explicit StoredImage(PackedImage packed)
        : packed_(std::make_shared<const PackedImage>(std::move(packed))) {}

    explicit StoredImage(std::shared_ptr<const ComputedImage> computed) : computed_(std::move(computed)) {}

    Size size() const { return computed_ ? computed_->size() : packed_ ? packed_->size() : floats_->frame(); }
    std::size_t bytes() const {
        return computed_ ? computed_->bytes() : packed_ ? packed_->bytes() : floats_->bytes();
    }
    /// Whether its pixels take long enough to make that they are worth caching.
    bool isComputed() const { return computed_ != nullptr; }

    /// Floats that cover at least `region`, which must lie in the picture.
    SharedImage part(Rect region, const std::stop_token& stop = {}) const;
    SharedImage whole() const { return part(size().rect()); }
    /// A function that fills runs from the picture. It makes all of a computed one.
    RunFunction reader() const;
    /// As `shrinkImage`.
    Image shrunk(int factor, Rect region, const Image* alpha = nullptr,
                 const std::stop_token& stop = {}) const;
    /// A copy made upright, taking this picture to be stored with the given EXIF orientation.
    StoredImage turned(int orientation) const;

private:
    SharedImage floats_;
    std::shared_ptr<const PackedImage> packed_;
    std::shared_ptr<const ComputedImage> computed_;
};

}  // namespace edgewise
