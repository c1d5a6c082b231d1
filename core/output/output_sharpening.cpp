// An unsharp mask on luma, with the sparse norm filter in place of the blur. Strong edges then gain less than
// fine texture, and get fainter rims.

#include "core/output/output_sharpening.h"

#include "core/filter/sparse_norm.h"
#include "core/image/rows.h"

namespace edgewise {

OutputSharpening::OutputSharpening(Medium medium, double ppi) {
    // Ink spreads by about this share of an inch, and a print needs more than looks right on a screen.
    constexpr double kInkSpread = 1. / 200;
    if (medium == Medium::None) return;
    radius_ = medium == Medium::Paper ? std::clamp(int(std::lround(ppi * kInkSpread)), 1, 8) : 1;
    gain_ = medium == Medium::Paper ? 1.2F : 0.9F;
}

Image OutputSharpening::apply(const Image& colour, const Image* alpha, Rect region,
                              const Primaries& primaries) const {
    const Image luma = lumaOf(colour, region.grown(radius_) & colour.frame().rect(), primaries);
    const Image base =
        sparseNormFilter(luma, region, {.p = 1.2F, .radius = radius_, .threshold = 0.08F, .mass = alpha});
    return computeImage(base, 3, [&](int c, int x, int y) {
        return colour(c, x, y) + gain_ * (luma(0, x, y) - base(0, x, y));
    });
}

}  // namespace edgewise
