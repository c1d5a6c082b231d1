#include "core/image/image.h"

#include "core/base/parallel.h"

namespace edgewise {

Image::Image(Rect bounds, Size frame, int channels)
    : bounds_(bounds),
      frame_(frame),
      channels_(channels),
      stride_(std::ptrdiff_t(divideUp(bounds.width(), kSlack)) * kSlack),
      pixels_(allocatePixels(std::size_t(stride_) * bounds.height() * channels + kSlack)) {}

Image Image::copy(Rect part) const {
    assert(bounds_.contains(part));
    Image result = blank(part, channels_);
    result.paste(*this);
    return result;
}

Image Image::copyChannels(int first, int count) const {
    Image result = blank(count);
    parallelRows(bounds_.top, bounds_.bottom, [&](int y) {
        for (int c = 0; c < count; ++c) std::ranges::copy(row(first + c, y), result.row(c, y).begin());
    });
    return result;
}

void Image::fill(float value) {
    // Each task fills 2 MB, the size of a huge page, because most of the time goes to a page's first touch.
    constexpr std::ptrdiff_t kFloatsPerTask = 1 << 19;
    const std::ptrdiff_t count = stride_ * height() * channels_;
    parallelFor(int((count + kFloatsPerTask - 1) / kFloatsPerTask), [&](int i) {
        std::fill_n(pixels_.get() + i * kFloatsPerTask, std::min(kFloatsPerTask, count - i * kFloatsPerTask),
                    value);
    });
}

void Image::paste(const Image& other) {
    const Rect both = bounds_ & other.bounds_;
    parallelRows(both.top, both.bottom, [&](int y) {
        for (int c = 0; c < channels_; ++c) {
            std::copy_n(other.at(c, both.left, y), both.width(), at(c, both.left, y));
        }
    });
}

}  // namespace edgewise
