#pragma once

#include "core/io/asset.h"

namespace edgewise {

struct Exposure {
    SharedAsset photo;   ///< Developed, if it is a raw file.
    double seconds = 0;  ///< Or any number in proportion to the light let in. 0 takes it from EXIF.
};

/// Aligns two or more exposures to the middle one and merges them into measured light, at that one's
/// brightness and with its metadata. Errors name the photo.
Picture mergeBracket(std::vector<Exposure> bracket, const std::stop_token& stop = {});

}  // namespace edgewise
