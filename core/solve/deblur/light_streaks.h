#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "core/solve/deblur/blur_search.h"

/// A small light on a dark ground draws the blur's kernel into the photo (Hu, Cho, Wang and Yang 2014).
namespace edgewise {

struct LightStreak {
    cv::Mat1f kernel;  ///< Its light above the ground: square, odd sides, centred, sum 1.
    Rect bounds;       ///< In the photo.
    /// Some of it was too bright for the sensor, so it shows the blur's path but not its weights.
    bool isClipped;
};

/// The streaks that stand alone in `part` of a photo, at most a few dozen, the most striking first.
std::vector<LightStreak> findLightStreaks(const PhotoReader& read, Rect part, const std::stop_token& stop);

/// The streak near `at`, as a text matrix. Throws Error if there is none.
std::string liftKernel(const Image& photo, Point at);

}  // namespace edgewise
