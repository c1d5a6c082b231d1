#include "core/solve/poisson/seamless.h"

#include "core/image/primaries.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// What pulls the membrane: the photo at the region's edge and, when gradients are mixed, the photo's own
/// wherever they are the stronger.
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
            Rgb own, other;  // One choice for all channels, or edges would get coloured fringes.
            float lead = 0;
            for (int c = 0; c < 3; ++c) {
                own[c] = patch(c, x, y) - patch(c, u, v);
                other[c] = photo(c, x, y) - photo(c, u, v);
                lead += square(other[c]) - square(own[c]);
            }
            for (int c = 0; c < 3 && lead > 0; ++c) forces(c, x, y) += other[c] - own[c];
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

}  // namespace edgewise
