#pragma once

#include "core/io/asset.h"
#include "core/io/metadata/exposure_time.h"

namespace edgewise {

struct Bracket {
    struct Frame {
        SharedAsset photo;
        double exposure = 0;  ///< In proportion to the light let in. 0 has it measured from the pixels.
    };

    std::vector<Frame> frames;  ///< Two or more in any order. All are raw files, or none is.
    /// The frame that gives the moment, the framing, the brightness and the metadata. Without one it is the
    /// middle exposure.
    std::optional<int> reference;
    bool removesGhosts = true;
};

/// For `Frame::exposure`. Apertures and ISO count if all frames have them. Settings that are all alike say
/// nothing about frames that differ, and give 0.
std::vector<double> exposuresFrom(const std::vector<CameraSettings>& settings);

/// The indices of the photos, by how bright they are.
std::vector<int> darkestFirst(const std::vector<SharedAsset>& photos);

/// Aligns the frames and merges them into measured light. Errors name the photo.
Picture mergeBracket(const Bracket& bracket, const std::stop_token& stop = {});

}  // namespace edgewise
