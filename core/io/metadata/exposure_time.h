#pragma once

#include "core/io/metadata/metadata.h"

namespace edgewise {

/// Exposure time, as at ISO 100 and f/8 where those are recorded; 0 if there is none.
double exposureFromMetadata(const Metadata& metadata);

/// "0.25" or "1/4". Throws InvalidValue.
double parseSeconds(std::string_view text);

}  // namespace edgewise
