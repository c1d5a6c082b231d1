#pragma once

#include <stop_token>

#include "core/image/image.h"

/// Joint bilateral upsampling: enlarging what was solved at low resolution, with the photo as the guide.
namespace edgewise {

/// A field of values that was solved on a small copy of a photo, with that copy.
struct CoarseField {
    Image values;    ///< Up to four channels.
    Image photo;     ///< RGB. Both images cover their whole frame.
    int shrink = 1;  ///< The factor by which the copy is smaller than the photo.

    std::size_t bytes() const { return values.bytes() + photo.bytes(); }
};

/// A view like CoarseField, whose images may cover only a part of the small copy. It has up to five channels.
struct CoarsePart {
    const Image& values;  ///< It covers kEnlargingMargin around what is enlarged.
    const Image& photo;
    int shrink;
};
/// How far around a region `enlargeAlongEdges` reads, in coarse pixels.
constexpr int kEnlargingMargin = 2;

/// The joint filter across scales: makes `region` of the field at the scale of `photo`, which is shrunk by
/// `shrink`. Each pixel averages the 4 x 4 nearest coarse values, favouring those whose colour is like its
/// own, so edges come out as sharp as the photo's.
Image enlargeAlongEdges(const CoarsePart& field, const Image& photo, Rect region, int shrink,
                        const std::stop_token& stop = {});

inline Image enlargeAlongEdges(const CoarseField& field, const Image& photo, Rect region, int shrink,
                               const std::stop_token& stop = {}) {
    return enlargeAlongEdges(CoarsePart{field.values, field.photo, field.shrink}, photo, region, shrink,
                             stop);
}

}  // namespace edgewise
