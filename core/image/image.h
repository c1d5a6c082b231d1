#pragma once

#include <cassert>
#include <cstddef>
#include <memory>
#include <span>

#include "core/image/geometry.h"
#include "core/image/pixel_memory.h"

namespace edgewise {

/// Planar float pixels: the part `bounds()` of a picture whose whole size is `frame()`.
///
/// Pixels are addressed by their place in the whole picture, so code that works on a region needs no
/// offsets. Images move; a copy is explicit.
class Image {
public:
    /// Vector code may read this many floats past the end of any row. Their values mean nothing.
    static constexpr int kSlack = 16;

    Image() = default;
    /// The pixels start uninitialised.
    Image(Rect bounds, Size frame, int channels);
    Image(Size size, int channels) : Image(size.rect(), size, channels) {}

    /// An uninitialised part of the same picture.
    Image blank(Rect bounds, int channels) const { return {bounds, frame_, channels}; }
    Image blank(int channels) const { return blank(bounds_, channels); }
    Image copy(Rect part) const;
    Image copy() const { return copy(bounds_); }
    Image copyChannels(int first, int count = 1) const;

    void fill(float value);
    /// Copies the pixels of `other` where its bounds overlap this image's.
    void paste(const Image& other);

    explicit operator bool() const { return pixels_ != nullptr; }
    Rect bounds() const { return bounds_; }
    Size frame() const { return frame_; }
    int width() const { return bounds_.width(); }
    int height() const { return bounds_.height(); }
    int channels() const { return channels_; }
    /// Floats from one row to the next.
    std::ptrdiff_t stride() const { return stride_; }
    std::size_t bytes() const { return pixels_ ? pixels_.get_deleter().bytes : 0; }

    float* at(int channel, int x, int y) { return pixels_.get() + offset(channel, x, y); }
    const float* at(int channel, int x, int y) const { return pixels_.get() + offset(channel, x, y); }
    float& operator()(int channel, int x, int y) { return *at(channel, x, y); }
    float operator()(int channel, int x, int y) const { return *at(channel, x, y); }
    std::span<float> row(int channel, int y) { return {at(channel, bounds_.left, y), std::size_t(width())}; }
    std::span<const float> row(int channel, int y) const {
        return {at(channel, bounds_.left, y), std::size_t(width())};
    }

private:
    std::ptrdiff_t offset(int channel, int x, int y) const {
        assert(channel >= 0 && channel < channels_ && bounds_.contains(x, y));
        return (std::ptrdiff_t(channel) * height() + (y - bounds_.top)) * stride_ + (x - bounds_.left);
    }

    Rect bounds_;
    Size frame_;
    int channels_ = 0;
    std::ptrdiff_t stride_ = 0;
    PixelMemory pixels_;
};

/// An image that no longer changes, and so may be held by several owners and threads.
using SharedImage = std::shared_ptr<const Image>;

inline SharedImage share(Image image) {
    return std::make_shared<const Image>(std::move(image));
}

}  // namespace edgewise
