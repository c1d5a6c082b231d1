#pragma once

#include "core/image/rows.h"
#include "core/solve/merge/response.h"

namespace edgewise {

/// Part of one frame of a bracket, in the reference's place and at its brightness.
struct FrameLight {
    /// `levels` are encoded, and clip at 1.
    FrameLight(Image levels, const Response& response, float relativeExposure);

    /// 1 where no channel is near clipping, falling to 0 before one clips.
    float unclipped(int x, int y) const { return smoothStep(kClippedLevel, kShoulderLevel, level(0, x, y)); }
    float brightest(int x, int y) const {
        return greater(light(0, x, y), greater(light(1, x, y), light(2, x, y)));
    }

    static constexpr float kShoulderLevel = 0.8F, kClippedLevel = 0.97F;

    Image level;     ///< Of the brightest channel.
    Image light;     ///< Linear.
    float exposure;  ///< As a multiple of the reference's.
    float ceiling;   ///< The most light that it measures well.
};

}  // namespace edgewise
