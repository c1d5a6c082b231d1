#pragma once

#include <opencv2/core.hpp>

#include "core/image/image.h"

namespace edgewise {

/// A hole and its surroundings, in the form in which patches are compared: four bytes a pixel. Three are its
/// colour, stretched to the range of the surroundings. The fourth is how rough the picture is there, which
/// keeps a blurred guess from drawing in ever smoother patches (Newson, Almansa, Gousseau and Pérez 2017).
///
/// Places are counted from the corner of `roles`.
struct FillLevel {
    static constexpr int kPatch = 8;  ///< The side of a patch: one row of it fills a vector.
    static constexpr float kMostBias = 40;

    /// `roles` are as for Membrane: known pixels are fixed, and those of the hole are free. The hole's pixels
    /// start as in `guess`, which covers them all.
    FillLevel(const Image& photo, const Image& roles, const Image& guess);

    /// Takes out of `whole` the patches with colours that the hole's rim lacks. A deep hole would otherwise
    /// be filled with a copy of whoever stands nearby.
    void shunStrangers();

    Rect bounds;
    float black = 0, perUnit = 1;  ///< A value's byte is (value - black) * perUnit.
    float mostBias = kMostBias;    ///< Bytes by which a patch may be made lighter or darker.
    float heightCost = 0;          ///< For each row between a patch and its source.
    cv::Mat4b pixels;
    cv::Mat1b known, hole;
    cv::Mat1b whole;  ///< Not 0 at the corner of each patch that is all known.
};

}  // namespace edgewise
