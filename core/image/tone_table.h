#pragma once

#include <cmath>
#include <vector>

#include "core/image/runs.h"

namespace edgewise {

/// A tone curve as a look-up table, which is applied to runs of up to `kRunLength` values.
class ToneTable {
public:
    /// Samples `curve` at the ends of `spans` equal steps from 0 to `end`. Beyond both ends the curve goes on
    /// straight: at the slope `slopeBeyond`, or as its last step does if that is NaN.
    ToneTable(int spans, float end, const std::function<double(double)>& curve, float slopeBeyond = NAN);

    void applyTo(std::span<float> values) const;

private:
    int spans_;
    float end_, slopeBeyond_;
    std::vector<float> table_;
};

/// Sends the largest and the smallest channel through `curve`, and keeps the third in its place between them.
/// So contrast strengthens colour as it does on film, but skin does not turn yellow nor sky cyan.
void applyKeepingHue(const std::function<void(std::span<float>)>& curve, const RgbRows& rows);

}  // namespace edgewise
