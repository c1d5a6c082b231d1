#pragma once

#include "core/io/picture_writer.h"
#include "core/solve/merge/bracket.h"

namespace edgewise {

/// Photos of one size, for a Bracket. Raw files are developed only if there are others among them.
std::vector<SharedAsset> readBracket(const std::vector<Path>& files, const Progress& progress = {},
                                     const std::stop_token& stop = {});

/// The merged picture as an OpenEXR file, which a project can hold.
SharedAsset mergedAsset(const Bracket& bracket, const std::stop_token& stop = {});

}  // namespace edgewise
