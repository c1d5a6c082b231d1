#pragma once

#include "core/io/picture_writer.h"
#include "core/solve/merge/bracket.h"

/// Reading the exposures of a bracket, and packing their HDR merge as a file.
namespace edgewise {

/// Reads the photos for a Bracket, and throws FileError if their sizes differ. Raw files are developed only
/// if some of the photos are not raw.
std::vector<SharedAsset> readBracket(const std::vector<Path>& files, const Progress& progress = {},
                                     const std::stop_token& stop = {});

/// Merges the bracket. Raw frames then get their lens's correction and the camera's frame.
Picture mergedPicture(const Bracket& bracket, const std::stop_token& stop = {});

/// Does the same, and returns the result as an OpenEXR file in memory, which a project can hold.
SharedAsset mergedAsset(const Bracket& bracket, const std::stop_token& stop = {});

}  // namespace edgewise
