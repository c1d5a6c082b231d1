// Detail's stand-in while p is dragged. The base layer changes smoothly with p, so it is filtered at a few
// fixed values of p, each when first needed, and interpolated between the two on either side.

#include "core/base/parallel.h"
#include "core/image/mixing.h"
#include "core/steps/detail.h"

namespace edgewise {
namespace {

/// The values of p at which the base layer is filtered.
constexpr std::array kNorms{0.001, 0.5, 1., 1.5, 2.};

/// The base layer at one of `kNorms`, rendered by the real Detail operation and cached by region.
struct CachedBase {
    Operation real;

    SharedImage of(const StepInput& input, Rect region, int shrink, int precision) const {
        const Hash key = input.key().add(*real.renderKey).add(precision).add(shrink).add(region.hash());
        return input.memoize(key, [&] { return real.render(input, region, shrink); });
    }
};

template <Precision kPrecision>
Operation analyseDetailSketch(const Step& step, const StepInput& input) {
    const auto realAt = [&](double p) { return analyseDetail<kPrecision>(Step(step).set("p", p), input); };
    Operation sketch = realAt(step["p"]);
    if (!sketch.render) return sketch;
    const auto* above = std::upper_bound(kNorms.begin() + 1, kNorms.end() - 1, step["p"]);
    const auto share = float((step["p"] - above[-1]) / (above[0] - above[-1]));
    const CachedBase lower{realAt(above[-1])}, upper{realAt(above[0])};
    sketch.renderMixed = [=](const StepInput& from, Rect region, int shrink, float mix) {
        const SharedImage low = lower.of(from, region, shrink, int(kPrecision)),
                          high = upper.of(from, region, shrink, int(kPrecision)),
                          photo = from.pixels(region, shrink);
        Image result = photo->blank(region, 3);
        parallelRows(region.top, region.bottom, [&](int y) {
            for (int c = 0; c < 3; ++c) {
                const std::span<float> row = result.row(c, y);
                mixRows(low->at(c, region.left, y), high->at(c, region.left, y), share, nullptr, row);
                mixRows(photo->at(c, region.left, y), row.data(), mix, nullptr, row);
            }
        });
        return result;
    };
    sketch.render = [mixed = sketch.renderMixed](const StepInput& from, Rect region, int shrink) {
        return mixed(from, region, shrink, 1);
    };
    return sketch;
}

}  // namespace

template <Precision kPrecision>
Steps sketchDetail(const Step& analysed, const Step& now) {
    if (analysed["p"] == now["p"] || Step(analysed).set("p", now["p"]).hash() != now.hash()) return {};
    static const StepType kSketch{.key = "detail sketch",
                                  .version = now.type->version,
                                  .parameters = now.type->parameters,
                                  .analyse = analyseDetailSketch<kPrecision>,
                                  .spread = now.type->spread};
    Step sketch = now;
    sketch.type = &kSketch;
    return {sketch};
}

template Steps sketchDetail<Precision::Fine>(const Step&, const Step&);
template Steps sketchDetail<Precision::Quick>(const Step&, const Step&);

}  // namespace edgewise
