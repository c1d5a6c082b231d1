// Each pixel is a weighted mean of the frames' light. A frame's weight is its exposure, reduced where it is
// nearly clipped, near its noise, or different from the reference.

#include "core/solve/merge/blend.h"

#include "core/image/primaries.h"

namespace edgewise {
namespace {

// A frame's weight rises from the first of these encoded levels to the second.
constexpr float kNoiseLevel = 0.03F, kCleanLevel = 0.3F;
// The weight that remains at black, so that where every frame is black the longest exposure prevails.
constexpr float kBlackWeight = 1e-3F;
/// A blown pixel was at least as bright as it reads, so a darker frame that shows less light there shows
/// another object. It fills in gradually between these ratios of its light to the reference's.
constexpr float kTooDarkToFill = 0.95F, kBrightEnoughToFill = 1.4F;

}  // namespace

Image blendFrames(const std::vector<FrameLight>& frames, const std::vector<Image>& agreement, int reference) {
    Image merged = frames[reference].light.blank(3);
    forEachPixel(merged.bounds(), [&](int x, int y) {
        // `fallback` is the light of the darkest frames that contribute. It is used as far as no frame sees
        // the pixel well, which is 1 - `covered`.
        Rgb sum{}, fallback{};
        float total = 1e-20F, covered = 0;
        // Weights follow the exposure, which is best against shot noise. One weight for all channels
        // preserves hues.
        const auto add = [&](int i, float share) {
            const FrameLight& frame = frames[i];
            const float usable = share * (i == 0 ? 1 : frame.unclipped(x, y));
            const float clean = smoothStep(kNoiseLevel, kCleanLevel, frame.level(0, x, y));
            const float weight = frame.exposure * usable * (clean + kBlackWeight);
            for (int c = 0; c < 3; ++c) {
                sum[c] += weight * frame.light(c, x, y);
                if (i <= reference) fallback[c] += share * (frame.light(c, x, y) - fallback[c]);
            }
            total += weight;
            covered = greater(covered, usable);
        };
        add(reference, 1);
        const float referenceLight = greater(frames[reference].brightest(x, y), 1e-12F);
        for (int i = reference - 1; i >= 0; --i) {
            const float fills =
                smoothStep(kTooDarkToFill, kBrightEnoughToFill, frames[i].brightest(x, y) / referenceLight);
            add(i, greater(agreement[i](0, x, y), fills * (1 - covered) * agreement[i](1, x, y)));
        }
        for (int i = reference + 1; i < std::ssize(frames); ++i) add(i, agreement[i](0, x, y));
        for (int c = 0; c < 3; ++c) merged(c, x, y) = fallback[c] + covered * (sum[c] / total - fallback[c]);
    });
    return merged;
}

}  // namespace edgewise
