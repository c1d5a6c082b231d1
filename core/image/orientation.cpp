#include "core/image/orientation.h"

namespace edgewise {
namespace {

/// The stored picture is mirrored first; then its axes may change places.
struct Turning {
    bool mirrorX, mirrorY, transposed;

    explicit Turning(int orientation)
        : mirrorX(orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8),
          mirrorY(orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7),
          transposed(orientation >= 5) {}
};

}  // namespace

Size uprightSize(Size stored, int orientation) {
    return Turning(orientation).transposed ? Size{stored.height, stored.width} : stored;
}

Affine uprightFromStored(int orientation) {
    const Turning turning(orientation);
    const Affine mirror{{turning.mirrorX ? -1. : 1., 0},
                        {0, turning.mirrorY ? -1. : 1.},
                        {double(turning.mirrorX), double(turning.mirrorY)}};
    return turning.transposed ? mirror.then({{0, 1}, {1, 0}}) : mirror;
}

void placeUpright(const Image& stored, int orientation, Image& upright) {
    const Turning turning(orientation);
    const Size size = stored.frame();
    const Rect part = stored.bounds();
    const std::ptrdiff_t down = (turning.mirrorY ? -1 : 1) * (turning.transposed ? 1 : upright.stride());
    const int v = turning.mirrorY ? size.height - 1 - part.top : part.top;
    for (int c = 0; c < stored.channels(); ++c) {
        for (int x = 0; x < size.width; ++x) {
            const int u = turning.mirrorX ? size.width - 1 - x : x;
            const float* from = stored.at(c, x, part.top);
            float* to = turning.transposed ? upright.at(c, v, u) : upright.at(c, u, v);
            for (int i = 0; i < part.height(); ++i) to[i * down] = from[i * stored.stride()];
        }
    }
}

}  // namespace edgewise
