// What blending adds is smooth but for its rim. So a sketch blends a small copy, and adds the difference to
// the sharp source.

#include "core/composite/paste_layer.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/steps/paste.h"

namespace edgewise {
namespace {

constexpr std::int64_t kBlendedPixels = 20'000, kMostShrunk = 400'000;

Image addedByBlending(const AnalysedPaste& pasting, Layer small, const Backdrop& photo, int shrink,
                      const std::stop_token& stop) {
    // A pixel of mixed roles is fixed.
    forEachPixel(small.roles.bounds(),
                 [&](int x, int y) { small.roles(0, x, y) = std::trunc(1.001F * small.roles(0, x, y)); });
    const Image blended = pasting.blended(small, photo, shrink, stop);
    return computeImage(blended, 3,
                        [&](int c, int x, int y) { return blended(c, x, y) - small.colour(c, x, y); });
}

Image sketchLayer(const AnalysedPaste& pasting, const StepInput& target, Rect region, int shrink) {
    const Rect area = pasting.area(target, shrink);
    if ((area & region).empty()) return pasting.under(target, region, shrink).colour->copy(region);
    const int coarser = area.size().shrinkToFit(kBlendedPixels), smallShrink = shrink * coarser;
    const Size frame = target.size().shrunk(shrink);
    const Rect small = pasting.area(target, smallShrink), whole = small.enlarged(coarser) & frame.rect();

    // Earlier steps can come out differently at another scale, so where it is cheap the copy is made from
    // this one.
    const bool isCheap = area.area() <= kMostShrunk;
    Layer sharp = pasting.layer(target, isCheap ? whole : whole & region, shrink);
    const Backdrop photo = pasting.under(target, isCheap ? whole | region : region, shrink);
    const auto shrunk = [&](const Image& image) { return shrinkImage(image, coarser, small); };
    const Image added =
        isCheap ? addedByBlending(
                      pasting, {shrunk(sharp.colour), {}, shrunk(sharp.roles)},
                      {share(shrunk(*photo.colour)), photo.alpha ? share(shrunk(*photo.alpha)) : nullptr},
                      smallShrink, target.stop())
                : addedByBlending(pasting, pasting.layer(target, small, smallShrink),
                                  pasting.under(target, small, smallShrink), smallShrink, target.stop());

    const Rect part = whole & region;
    Image colour = enlargeImage(added, coarser, part, frame);
    parallelRows(part.top, part.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c) {
            const float* source = sharp.colour.at(c, part.left, y);
            for (float& value : colour.row(c, y)) value += *source++;
        }
    });
    return laidOver(photo, {std::move(colour), std::move(sharp.cover)}, region);
}

Operation analyseSketch(const Step& step, const StepInput& input) {
    if (isPlain(step)) return pasteStep().analyse(step, input);
    const AnalysedPaste pasting(step, input);
    return {.render = std::bind_front(sketchLayer, pasting),
            .renderAlpha = std::bind_front(&AnalysedPaste::alpha, pasting)};
}

}  // namespace

Steps sketchPaste(const Step&, const Step& now) {
    const auto typeFor = [](bool changesScene) {
        return StepType{.key = changesScene ? "paste sketch" : "unseen paste sketch",
                        .parameters = pasteStep().parameters,
                        .changesAlpha = changesScene,
                        .changesScene = changesScene,
                        .analyse = analyseSketch,
                        .extent = pasteExtent};
    };
    static const std::array kSketches{typeFor(false), typeFor(true)};
    Step sketch = now;
    sketch.type = &kSketches[now.type->changesScene ? 1 : 0];
    sketch.values() = Values(sketch.type->parameters);
    for (const Parameter& parameter : now.declared()) sketch.set(parameter.key, now.value(parameter.key));
    return {sketch};
}

}  // namespace edgewise
