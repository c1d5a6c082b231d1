#pragma once

#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

/// Something solved on a small copy of a photo, with that copy.
struct CoarseField {
    Image values;  ///< Up to four channels.
    Image photo;   ///< RGB. Both are whole.
    int shrink = 1;

    std::size_t bytes() const { return values.bytes() + photo.bytes(); }
};

/// The same for a part of that copy, with up to five channels.
struct CoarsePart {
    const Image& values;  ///< It covers kEnlargingMargin around what is enlarged.
    const Image& photo;
    int shrink;
};
constexpr int kEnlargingMargin = 2;

/// The joint filter across scales: makes `region` of the field at the scale of `photo`, which is shrunk by
/// `shrink`. Each pixel averages the 4 x 4 nearest coarse values, trusting those whose colour is like its
/// own, so edges come out as sharp as the photo's.
Image enlargeAlongEdges(const CoarsePart& field, const Image& photo, Rect region, int shrink,
                        const std::stop_token& stop = {});

inline Image enlargeAlongEdges(const CoarseField& field, const Image& photo, Rect region, int shrink,
                               const std::stop_token& stop = {}) {
    return enlargeAlongEdges(CoarsePart{field.values, field.photo, field.shrink}, photo, region, shrink,
                             stop);
}

}  // namespace edgewise
