#include "core/image/tone_table.h"

#include "core/base/vectors.h"
#include "core/image/gather.h"
#include "core/image/rows.h"

namespace edgewise {

ToneTable::ToneTable(int spans, float end, const std::function<double(double)>& curve, float slopeBeyond)
    : spans_(spans), end_(end), slopeBeyond_(slopeBeyond), table_(spans + kGathered) {
    for (int i = 0; i <= spans; ++i) table_[i] = float(curve(double(end) * i / spans));
    if (std::isnan(slopeBeyond)) slopeBeyond_ = (table_[spans] - table_[spans - 1]) * float(spans) / end;
}

void ToneTable::applyTo(std::span<float> values) const {
    vectorised([&, end = end_, perUnit = float(spans_) / end_, slope = slopeBeyond_] {
        RunValues<int> indices;
        RunValues below, above;
        for (std::size_t x = 0; x < values.size(); ++x) indices[x] = int(within(values[x], 0, end) * perUnit);
        gather(table_.data(), indices.first(values.size()), {below.data(), above.data()});
#pragma GCC ivdep
        for (std::size_t x = 0; x < values.size(); ++x) {
            const float inside = within(values[x], 0, end);
            values[x] = below[x] + (inside * perUnit - float(indices[x])) * (above[x] - below[x]) +
                        slope * (values[x] - inside);
        }
    });
}

void applyKeepingHue(const std::function<void(std::span<float>)>& curve, const RgbRows& rows) {
    vectorised([&] {
        const auto [red, green, blue] = rows;
        RunValues newMost, newLeast;
        for (std::size_t x = 0; x < red.size(); ++x) {
            newMost[x] = greater(greater(red[x], green[x]), blue[x]);
            newLeast[x] = lesser(lesser(red[x], green[x]), blue[x]);
        }
        curve(newMost.first(red.size()));
        curve(newLeast.first(red.size()));
#pragma GCC ivdep
        for (std::size_t x = 0; x < red.size(); ++x) {
            const float most = greater(greater(red[x], green[x]), blue[x]),
                        least = lesser(lesser(red[x], green[x]), blue[x]),
                        gain = (newMost[x] - newLeast[x]) / greater(most - least, 1e-12F);
            red[x] = newLeast[x] + gain * (red[x] - least);
            green[x] = newLeast[x] + gain * (green[x] - least);
            blue[x] = newLeast[x] + gain * (blue[x] - least);
        }
    });
}

}  // namespace edgewise
