#pragma once

#include <string_view>

#include "core/image/geometry.h"

namespace edgewise {

/// The paper that a picture is to fit, whichever way round that lies. Sides are in millimetres.
struct PrintSize {
    double longSide, shortSide;

    /// The length of the picture's long side when it just fits.
    double lengthOf(Size picture) const;
};

/// Reads "30x20cm", "8 × 10 in", "210x297mm" or "A4". Throws InvalidValue for anything else.
PrintSize parsePrintSize(std::string_view text);

}  // namespace edgewise
