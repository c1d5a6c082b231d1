#pragma once

#include "core/io/asset.h"

namespace edgewise {

struct Exposure {
    SharedAsset photo;
    double seconds = 0;  ///< Or any number in proportion to the light let in. 0 takes it from EXIF.
};

/// Exposure time, scaled for sensitivity and aperture where those are recorded; 0 if there is none.
double exposureFromMetadata(const Metadata& metadata);

/// "0.25" or "1/4". Throws InvalidValue.
double parseSeconds(std::string_view text);

/// Aligns two or more exposures to the middle one and merges them into measured light, at that one's
/// brightness and with its metadata. Errors name the photo.
Picture mergeBracket(std::vector<Exposure> bracket, const std::stop_token& stop = {});

}  // namespace edgewise
