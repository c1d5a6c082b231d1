#include "core/io/raw/highlights.h"

#include "core/base/vectors.h"
#include "core/image/encoding.h"
#include "core/image/rows.h"
#include "core/image/runs.h"

namespace edgewise {

void estimateClipped(const RgbRows& rows, const Rgb& clip) {
    vectorised([&, limits = clip] {
        const std::size_t count = rows[0].size();
        int clipped = 0;
        for (int c = 0; c < 3; ++c) {
            for (const float value : rows[c]) clipped += int(isNearClip(value, limits[c]));
        }
        if (clipped == 0) return;

        std::array<RunValues<>, 3> weights, measured, roots;
        for (int c = 0; c < 3; ++c) {
            for (std::size_t x = 0; x < count; ++x) {
                weights[c][x] = smoothStep(kNearClipLevel, kClippedLevel, rows[c][x] * (1 / limits[c]));
                measured[c][x] = greater(rows[c][x], 1e-9F);
            }
            toCubeRoots(measured[c].first(count));
            std::copy_n(measured[c].begin(), count, roots[c].begin());
        }
        constexpr int kRounds = 4;  // Where two or three are clipped, they raise each other.
        for (int i = 0; i < 3 * kRounds; ++i) {
            const int c = i % 3;
            const float *first = roots[(c + 1) % 3].data(), *second = roots[(c + 2) % 3].data();
#pragma GCC ivdep
            for (std::size_t x = 0; x < count; ++x)
                roots[c][x] =
                    measured[c][x] + weights[c][x] * greater((first[x] + second[x]) / 2 - measured[c][x], 0);
        }
        for (int c = 0; c < 3; ++c) {
            for (std::size_t x = 0; x < count; ++x) {
                const float value = rows[c][x], root = roots[c][x];
                rows[c][x] = root > measured[c][x] ? root * root * root : value;
            }
        }
    });
}

}  // namespace edgewise
