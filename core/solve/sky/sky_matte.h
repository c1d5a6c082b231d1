#pragma once

#include <stop_token>

#include "core/image/image.h"

namespace edgewise {

/// Points in the analysed pixels at which the user has said that there is sky, and that there is none.
struct SkyMarks {
    std::vector<Point> confirmed, refused;
};

/// The share of each pixel that shows sky. It is analysed on a shrunk photo, and evaluated at any scale.
class SkyMatte {
public:
    /// The matte of a photo that has no open sky, or no land. It leaves a rough coverage as it is.
    SkyMatte() = default;
    /// `photo` and the rough `coverage` are the top of a picture that is shrunk by `shrink`, from its origin
    /// to well below the sky.
    SkyMatte(Image photo, const Image& coverage, int shrink, const SkyMarks& marks,
             const std::stop_token& stop);

    /// The source pixels that were analysed. The rest is left as it is.
    Rect bounds() const { return limits_.bounds().enlarged(shrink_); }
    /// Turns the rough `coverage` into the matte, in `region`. It and `photo` are shrunk by `shrink`.
    void refine(Image& coverage, Rect region, const Image& photo, int shrink) const;
    std::size_t bytes() const { return mixtures_.bytes() + limits_.bytes(); }

private:
    void refineTile(Image& coverage, Rect tile, const Image& photo, int shrink) const;

    Image mixtures_;  ///< How colour gives alpha, for each cell of 2 x 2 analysed pixels.
    Image limits_;    ///< The least and the greatest alpha, for each analysed pixel.
    int shrink_ = 1;
};

}  // namespace edgewise
