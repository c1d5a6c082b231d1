#include "core/render/upright.h"

#include "core/document/edits.h"
#include "core/document/registry.h"
#include "core/render/renderer.h"
#include "core/steps/crop.h"

namespace edgewise {
namespace {

CameraAngles anglesIn(const Document& document) {
    return document.crop() ? anglesOf(*document.crop()) : CameraAngles();
}

/// The picture in which a crop's angles count: with the lens corrected, mirrored and turned by quarters.
Document beforeAngles(const Document& document) {
    Document plain{document.source, startingSteps(document.photo())};
    std::ranges::copy_if(document.steps, std::back_inserter(plain.steps),
                         [](const Step& step) { return step.type->correctFraming != nullptr; });
    if (const Step* crop = document.crop())
        plain.steps.push_back(
            makeStep("crop").set("flip", crop->value("flip")).set("turns", (*crop)["turns"]));
    return plain;
}

}  // namespace

std::optional<CameraAngles> uprightAngles(const Document& document, const std::stop_token& stop) {
    constexpr std::int64_t kSearchedPixels = 1'600'000;
    RenderCache cache(0);
    Renderer renderer(beforeAngles(document), cache, {stop});
    const int shrink = renderer.size().shrinkToFit(kSearchedPixels);
    const Rect all = renderer.size().shrunk(shrink).rect();
    std::optional<CameraAngles> found =
        findVerticals(lumaOf(*renderer.render(all, shrink).colour, all, document.photo().primaries));
    if (found) found->yaw = anglesIn(document).yaw;
    return found;
}

std::optional<CameraAngles> guidedAngles(const Document& document, std::vector<Segment> guides) {
    const auto [size, toSource] = beforeAngles(document).framing();
    const Point middle{size.width / 2., size.height / 2.};
    for (Segment& guide : guides)
        guide = {toSource.inverse(guide.from) - middle, toSource.inverse(guide.to) - middle};
    return anglesFromGuides(guides, size, anglesIn(document));
}

}  // namespace edgewise
