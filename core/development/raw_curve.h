#pragma once

#include "core/edit/step.h"
#include "core/image/tone_table.h"

namespace edgewise {

/// A development's tone curve, from the scene's linear light to the picture's.
class RawCurve {
public:
    /// `isRendered` is as in `RawData`. Such light is left as it is at the default settings. If `before` is
    /// given, the light goes through it first.
    RawCurve(const Step& development, bool isRendered, const std::function<double(double)>& before = {});

    bool isIdentity() const { return !table_; }
    /// Skin and sky keep their hue on the way to white.
    void applyTo(const RgbRows& rows) const;

private:
    std::optional<ToneTable> table_;  ///< Over the square root of the scene's light.
};

}  // namespace edgewise
