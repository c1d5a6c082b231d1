#include "core/solve/merge/blend.h"

#include "core/image/primaries.h"

namespace edgewise {
namespace {

constexpr float kNoiseLevel = 0.03F, kCleanLevel = 0.3F;
constexpr float kBlackWeight = 1e-3F;  // Where every frame is black, the brightest is believed.
/// A blown pixel was at least as bright as it reads. A frame that shows less there shows something else.
constexpr float kTooDarkToFill = 0.95F, kBrightEnoughToFill = 1.4F;

}  // namespace

Image blendFrames(const std::vector<FrameLight>& frames, const std::vector<Image>& agreement, int reference) {
    Image merged = frames[reference].light.blank(3);
    forEachPixel(merged.bounds(), [&](int x, int y) {
        Rgb sum{}, blown{};  // The second stands in as far as no frame sees the pixel well.
        float total = 1e-20F, covered = 0;
        // By exposure, which is best against shot noise. One weight for all channels keeps hues.
        const auto add = [&](int i, float share) {
            const FrameLight& frame = frames[i];
            const float usable = share * (i == 0 ? 1 : frame.unclipped(x, y));
            const float clean = smoothStep(kNoiseLevel, kCleanLevel, frame.level(0, x, y));
            const float weight = frame.exposure * usable * (clean + kBlackWeight);
            for (int c = 0; c < 3; ++c) {
                sum[c] += weight * frame.light(c, x, y);
                if (i <= reference) blown[c] += share * (frame.light(c, x, y) - blown[c]);
            }
            total += weight;
            covered = greater(covered, usable);
        };
        add(reference, 1);
        const float least = greater(frames[reference].brightest(x, y), 1e-12F);
        for (int i = reference - 1; i >= 0; --i) {
            const float fills =
                smoothStep(kTooDarkToFill, kBrightEnoughToFill, frames[i].brightest(x, y) / least);
            add(i, greater(agreement[i](0, x, y), fills * (1 - covered) * agreement[i](1, x, y)));
        }
        for (int i = reference + 1; i < std::ssize(frames); ++i) add(i, agreement[i](0, x, y));
        for (int c = 0; c < 3; ++c) merged(c, x, y) = blown[c] + covered * (sum[c] / total - blown[c]);
    });
    return merged;
}

}  // namespace edgewise
