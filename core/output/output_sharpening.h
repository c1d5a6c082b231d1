#pragma once

#include "core/image/primaries.h"

/// Sharpening of an export at its final size, for what reducing and printing take away.
namespace edgewise {

enum class Medium { None, Screen, Paper };

class OutputSharpening {
public:
    /// `ppi` is the print's resolution. It does not matter for a screen.
    OutputSharpening(Medium medium, double ppi);

    /// How many pixels around a region it reads. 0 if it does nothing.
    int margin() const { return radius_; }
    Image apply(const Image& colour, const Image* alpha, Rect region, const Primaries& primaries) const;

private:
    int radius_ = 0;
    float gain_ = 0;
};

}  // namespace edgewise
