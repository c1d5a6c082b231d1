#pragma once

#include <optional>
#include <vector>

#include "core/image/image.h"
#include "core/image/primaries.h"
#include "core/solve/merge/response.h"

namespace edgewise {

/// The level that no light at all gives in each channel, from the two darkest frames, aligned. It is 0 for
/// most cameras, but not for scanned film or a matte look.
Rgb findBlack(const Image& darker, const Image& brighter);

/// The levels that the same light has in two frames.
struct LevelPair {
    float darker, brighter;
    float weight;  ///< Up to 1, by how many pixels show it and how far they are above the noise.
};
using LevelPairs = std::vector<LevelPair>;

/// From two aligned frames, across all the levels that both can see. Medians, so that what moved is ignored.
/// Empty if they have no tones in common.
LevelPairs matchLevels(const Image& darker, const Image& brighter);

/// In stops, for each frame, where it is known.
using StatedStops = std::vector<std::optional<double>>;

/// Whether the frames could have had these exposures under any believable curve. `pairs` has one entry for
/// each two neighbours, from the darkest up.
bool canHave(const std::vector<LevelPairs>& pairs, const StatedStops& stated);

struct Calibration {
    Response response;
    std::vector<double> stops;  ///< Of each frame, above the first.
};

/// Solves for the curve and the exposures together (after Debevec and Malik 1997). Frames cannot tell a curve
/// from its square: the stated exposures decide, or without them, the contrast of sRGB. With `isLinear` the
/// curve is known. Neighbours that have no pairs need stated exposures.
Calibration calibrate(const std::vector<LevelPairs>& pairs, const StatedStops& stated, bool isLinear);

}  // namespace edgewise
