#pragma once

#include "core/io/asset.h"
#include "core/io/metadata/exposure_time.h"

namespace edgewise {

/// An exposure bracket: photos of one scene at different exposures, to be merged into an HDR picture.
struct Bracket {
    struct Frame {
        SharedAsset photo;
        /// In proportion to the light let in. If 0, it is measured from the pixels.
        double exposure = 0;
    };

    std::vector<Frame> frames;  ///< Two or more in any order. All are raw files, or none is.
    /// The index of the frame that gives the moment, the framing, the brightness and the metadata. By default
    /// it is the middle exposure.
    std::optional<int> reference;
    /// Whether to leave out the parts of a frame where something has moved since the reference.
    bool removesGhosts = true;
};

/// Computes each `Frame::exposure` as seconds * ISO / aperture^2. Aperture and ISO count only if all frames
/// have them. Exposures that are all equal say nothing about frames that differ, and are returned as 0.
std::vector<double> exposuresFrom(const std::vector<CameraSettings>& settings);

/// The indices of the photos, sorted by the sum of the green channel over a sample of rows.
std::vector<int> darkestFirst(const std::vector<SharedAsset>& photos);

/// Aligns the frames and merges them into a high dynamic range picture, at the reference's brightness. An
/// Error that concerns one photo names it.
Picture mergeBracket(const Bracket& bracket, const std::stop_token& stop = {});

}  // namespace edgewise
