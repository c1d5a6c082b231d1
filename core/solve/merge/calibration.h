#pragma once

#include <optional>
#include <vector>

#include "core/image/image.h"
#include "core/image/primaries.h"
#include "core/solve/merge/response.h"

/// Radiometric calibration: recovers a camera's response curve and the frames' exposures from a bracket. A
/// "level" is an encoded pixel value, from 0 to 1.
namespace edgewise {

/// Estimates the black level, which no light at all gives, in each channel from the two darkest frames,
/// aligned. It is 0 for most cameras, but not for scanned film or a matte look.
Rgb findBlack(const Image& darker, const Image& brighter);

/// The levels that the same light has in two frames.
struct LevelPair {
    float darker, brighter;
    float weight;  ///< Up to 1, by how many pixels show it and how far they are above the noise.
};
using LevelPairs = std::vector<LevelPair>;

/// Samples the mapping between the levels of two aligned frames, across all the levels that both can see. It
/// takes medians, so that what moved is ignored. The result is empty if they have no tones in common.
LevelPairs matchLevels(const Image& darker, const Image& brighter);

/// Each frame's exposure in stops as the metadata or the user gives it, where that is known.
using StatedStops = std::vector<std::optional<double>>;

/// Whether the frames could have had the stated exposures under any believable response curve. `pairs` has
/// one entry for each two neighbouring frames, from the darkest up.
bool areStopsPlausible(const std::vector<LevelPairs>& pairs, const StatedStops& stated);

/// A camera's response curve, and the exposures of a bracket's frames.
struct Calibration {
    Response response;
    std::vector<double> stops;  ///< Each frame's exposure, in stops above the first's.
};

/// Solves for the response curve and the exposures together (after Debevec and Malik 1997). The pixels fit
/// any power of the curve equally well, so the stated exposures fix its contrast, or without them that of
/// sRGB is assumed. With `isLinear`, levels decode to light by the sRGB curve alone, and only the exposures
/// are solved. Neighbours that have no pairs need stated exposures.
Calibration calibrate(const std::vector<LevelPairs>& pairs, const StatedStops& stated, bool isLinear);

}  // namespace edgewise
