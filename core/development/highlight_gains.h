#pragma once

#include "core/edit/step.h"
#include "core/solve/tone/base_layer.h"
#include "core/solve/tone/light_meter.h"

namespace edgewise {

/// The stops by which a development's Highlights changes this linear light at full travel.
double highlightStopsAt(double light);

/// A development's Highlights. A pixel's gain follows the edge-preserving mean of the light around it, so
/// clouds keep their texture and metal its sparkle.
class HighlightGains {
public:
    HighlightGains(const Step& development, const StepInput& sensor);

    /// Changes a run of the sensor's light.
    void applyTo(const PixelRun& run, int shrink) const;
    std::size_t bytes() const { return gains_ ? gains_->bytes() : 0; }

private:
    std::optional<CurveGrid> gains_;  ///< In stops. There are none while the slider is at 0.
};

}  // namespace edgewise
