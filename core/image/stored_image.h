#pragma once

#include <array>
#include <functional>
#include <stop_token>
#include <vector>

#include "core/image/image.h"

namespace edgewise {

/// A file's own bytes or words in planes: a quarter or a half of the memory that floats would take.
class PackedImage {
public:
    /// Turns a channel's values, from 0 to 1, into the working encoding. Empty if they are in it already.
    using Curve = std::function<void(int channel, std::span<float> values)>;

    /// One plane stands for three equal channels. `full` is the sample that means 1.
    PackedImage(Size size, int planes, int sampleBytes, int full, const Curve& curve);

    Size size() const { return size_; }
    std::size_t bytes() const { return memory_.get_deleter().bytes; }

    /// Rows follow each other without gaps.
    template <class Sample>
    Sample* plane(int index) const {
        return reinterpret_cast<Sample*>(memory_.get()) + index * size_.area();
    }
    void unpackRow(int channel, int left, int y, std::span<float> out) const;
    PackedImage turned(int orientation) const;

private:
    Size size_;
    int planes_, sampleBytes_;
    float full_;
    std::array<std::vector<float>, 3> tables_;  ///< For each sample, if there is a curve.
    PixelMemory memory_;
};

/// The three channels of a whole picture, kept as floats or packed. A copy shares them.
class StoredImage {
public:
    StoredImage() = default;
    StoredImage(SharedImage floats) : floats_(std::move(floats)) {}
    explicit StoredImage(PackedImage packed)
        : packed_(std::make_shared<const PackedImage>(std::move(packed))) {}

    Size size() const { return packed_ ? packed_->size() : floats_->frame(); }
    std::size_t bytes() const { return packed_ ? packed_->bytes() : floats_->bytes(); }

    /// Covers at least `region`, which must lie in the picture.
    SharedImage part(Rect region, const std::stop_token& stop = {}) const;
    SharedImage whole() const { return part(size().rect()); }
    /// As `shrinkImage`.
    Image shrunk(int factor, Rect region, const Image* alpha = nullptr,
                 const std::stop_token& stop = {}) const;
    /// Made upright as if it were stored with this orientation.
    StoredImage turned(int orientation) const;

private:
    SharedImage floats_;
    std::shared_ptr<const PackedImage> packed_;
};

}  // namespace edgewise
