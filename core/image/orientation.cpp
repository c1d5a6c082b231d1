#include "core/image/orientation.h"

namespace edgewise {
namespace {

/// An EXIF orientation as flags. To make a stored picture upright, mirror it first and then transpose it.
struct OrientationFlags {
    bool mirrorX, mirrorY, transposed;

    explicit OrientationFlags(int orientation)
        : mirrorX(orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8),
          mirrorY(orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7),
          transposed(orientation >= 5) {}
};

}  // namespace

Size uprightSize(Size stored, int orientation) {
    return OrientationFlags(orientation).transposed ? Size{stored.height, stored.width} : stored;
}

Affine uprightFromStored(int orientation) {
    const OrientationFlags flags(orientation);
    const Affine mirror{{flags.mirrorX ? -1. : 1., 0},
                        {0, flags.mirrorY ? -1. : 1.},
                        {double(flags.mirrorX), double(flags.mirrorY)}};
    return flags.transposed ? mirror.then({{0, 1}, {1, 0}}) : mirror;
}

int orientationBetween(int from, int to) {
    int between = 1;
    while (between < 8 && uprightFromStored(from).then(uprightFromStored(between)) != uprightFromStored(to))
        ++between;
    return between;
}

UprightStrides uprightStrides(Size stored, int orientation, std::ptrdiff_t stride) {
    const OrientationFlags flags(orientation);
    const std::ptrdiff_t across = flags.transposed ? stride : 1, down = flags.transposed ? 1 : stride;
    return {.start = (flags.mirrorX ? (stored.width - 1) * across : 0) +
                     (flags.mirrorY ? (stored.height - 1) * down : 0),
            .across = flags.mirrorX ? -across : across,
            .down = flags.mirrorY ? -down : down};
}

void placeUpright(const Image& stored, int orientation, Image& upright) {
    const UprightStrides strides = uprightStrides(stored.frame(), orientation, upright.stride());
    const Rect part = stored.bounds();
    for (int c = 0; c < stored.channels(); ++c)
        strides.copy(stored.at(c, 0, part.top), 1, stored.stride(), part, upright.at(c, 0, 0));
}

Image turned(const Image& stored, int orientation) {
    Image upright(uprightSize(stored.frame(), orientation), stored.channels());
    for (const Rect rows : cutIntoTiles(stored.bounds(), 1, divideUp(stored.height(), UprightStrides::kRows)))
        placeUpright(stored.copy(rows), orientation, upright);
    return upright;
}

}  // namespace edgewise
