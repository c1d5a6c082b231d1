#include "core/solve/poisson/seamless.h"

#include "core/image/primaries.h"
#include "core/image/rows.h"
#include "core/solve/propagation/diffusion.h"

namespace edgewise {
namespace {

/// The right-hand side of the Poisson equation: the mismatch between photo and patch at the region's boundary
/// and, with `mixed`, the difference of their gradients wherever the photo's is the stronger.
Image forcesOn(const Image& patch, const Image& roles, const Image& photo, bool mixed) {
    const Rect area = patch.bounds();
    const Rect inner = area.grown(-1);
    const std::ptrdiff_t row = roles.stride();
    Image forces = filledImage(area, photo.frame(), 3, 0);
    forEachPixel(area, [&](int x, int y) {
        const float* here = roles.at(0, x, y);
        if (*here != Membrane::kFree) return;
        if (!mixed && inner.contains(x, y) &&
            here[-1] + here[1] + here[-row] + here[row] == 4 * Membrane::kFree)
            return;
        for (const auto& [u, v] : {std::pair{x - 1, y}, {x + 1, y}, {x, y - 1}, {x, y + 1}}) {
            const float role = area.contains(u, v) ? roles(0, u, v) : Membrane::kAbsent;
            for (int c = 0; c < 3 && role == Membrane::kFixed; ++c)
                forces(c, x, y) += photo(c, u, v) - patch(c, u, v);
            if (!mixed || role == Membrane::kAbsent) continue;
            // One gradient is chosen for all channels, or edges would get coloured fringes.
            Rgb patchGradient, photoGradient;
            float photoExcess = 0;
            for (int c = 0; c < 3; ++c) {
                patchGradient[c] = patch(c, x, y) - patch(c, u, v);
                photoGradient[c] = photo(c, x, y) - photo(c, u, v);
                photoExcess += square(photoGradient[c]) - square(patchGradient[c]);
            }
            for (int c = 0; c < 3 && photoExcess > 0; ++c)
                forces(c, x, y) += photoGradient[c] - patchGradient[c];
        }
    });
    return forces;
}

}  // namespace

Image seamlessOffset(const Image& patch, const Image& roles, const Image& photo, bool mixed,
                     const std::stop_token& stop) {
    Image offset = forcesOn(patch, roles, photo, mixed);
    Membrane membrane(roles);
    for (int c = 0; c < 3; ++c) membrane.solve(offset, c, stop);
    return offset;
}

Image nonLocalOffset(const Image& patch, const Image& roles, const Image& photo, int radius,
                     const std::stop_token& stop) {
    return diffuse(
        computeImage(patch, 3, [&](int c, int x, int y) { return photo(c, x, y) - patch(c, x, y); }), roles,
        nullptr, {.radius = radius, .stop = stop});
}

}  // namespace edgewise
