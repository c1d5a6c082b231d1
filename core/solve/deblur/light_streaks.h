#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "core/solve/deblur/blur_search.h"

/// Reads blur kernels from the streaks of lights. A small light on a dark background draws the kernel into
/// the photo (Hu, Cho, Wang and Yang 2014).
namespace edgewise {

/// The trace that one light has left in the photo.
struct LightStreak {
    cv::Mat1f kernel;  ///< The linear light above the background: square, odd sides, centred, sum 1.
    Rect bounds;       ///< The streak's bounding box, in the photo's pixels.
    /// Part of the streak was too bright for the sensor, so it shows the blur's path but not its weights.
    bool isClipped;
};

/// Finds up to a few dozen isolated streaks in `part` of a photo, in order of falling contrast.
std::vector<LightStreak> findLightStreaks(const PhotoReader& read, Rect part, const std::stop_token& stop);

/// Returns the kernel of the streak near `at` as a text matrix. `photo` is encoded RGB. Throws Error if there
/// is no isolated streak there.
std::string kernelFromStreak(const Image& photo, Point at);

}  // namespace edgewise
