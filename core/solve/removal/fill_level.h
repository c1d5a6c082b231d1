#pragma once

#include <opencv2/core.hpp>

#include "core/image/image.h"

namespace edgewise {

/// Whether a place lies within a mask, and is not 0 there.
inline bool isMarked(const cv::Mat1b& mask, cv::Point at) {
    return cv::Rect({}, mask.size()).contains(at) && mask(at) != 0;
}

/// A hole and its surroundings at one scale, in the form in which patches are compared: four bytes a pixel.
/// Three are its colour, stretched to the range of the surroundings. The fourth is how rough the picture is
/// there, which keeps a blurred guess from attracting ever smoother patches (Newson, Almansa, Gousseau and
/// Pérez 2017).
///
/// Places are relative to the corner of `bounds`, which are those of `roles`.
struct FillLevel {
    static constexpr int kPatch = 8;  ///< The side of a patch: one row of it fills a vector.
    static constexpr float kMostBias = 40;

    /// `roles` are as for Membrane: known pixels are fixed, and those of the hole are free. The hole's pixels
    /// start as in `guess`, which covers them all.
    FillLevel(const Image& photo, const Image& roles, const Image& guess);

    /// Removes from `validSources` the patches with colours that the hole's rim lacks, unless a quarter or
    /// fewer would remain. A deep hole would otherwise be filled with a copy of whoever stands nearby.
    void excludeUnlikeSources();

    Rect bounds;
    float black = 0, perUnit = 1;  ///< A value's byte is (value - black) * perUnit.
    float mostBias = kMostBias;    ///< Bytes by which a patch may be made lighter or darker.
    float heightCost = 0;          ///< The matching cost of each row between a patch and its source.
    int seed = 0;                  ///< Of the random search.
    cv::Mat4b pixels;
    cv::Mat1b known, hole;   ///< Masks of the fixed and of the free pixels.
    cv::Mat1b validSources;  ///< Not 0 at the top left corner of each all-known patch that may be copied.
};

}  // namespace edgewise
