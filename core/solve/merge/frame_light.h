#pragma once

#include "core/image/rows.h"
#include "core/solve/merge/response.h"

namespace edgewise {

/// A region of one frame of a bracket, aligned to the reference and converted to linear light at the
/// reference's brightness.
struct FrameLight {
    /// `levels` are encoded RGB values that clip at 1.
    FrameLight(Image levels, const Response& response, float relativeExposure);

    /// 1 where no channel is near clipping, falling to 0 before one clips.
    float unclipped(int x, int y) const { return smoothStep(kClippedLevel, kShoulderLevel, level(0, x, y)); }
    /// The light of the largest channel.
    float brightest(int x, int y) const {
        return greater(light(0, x, y), greater(light(1, x, y), light(2, x, y)));
    }

    /// The levels between which `unclipped` falls from 1 to 0.
    static constexpr float kShoulderLevel = 0.8F, kClippedLevel = 0.97F;

    Image level;     ///< The encoded level of the brightest channel.
    Image light;     ///< Linear RGB, divided by `exposure`.
    float exposure;  ///< The frame's exposure, as a multiple of the reference's.
    float ceiling;   ///< The largest value of `light` that the frame measures well.
};

}  // namespace edgewise
