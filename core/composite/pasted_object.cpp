#include "core/composite/pasted_object.h"

#include <opencv2/imgproc.hpp>

#include "core/composite/sky_paste.h"
#include "core/edit/coverage.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

Image foregroundOf(const Selection& matte, const StepInput& source, Rect region, int shrink) {
    Image foreground = source.pixels(region, shrink)->copy(region);
    foreground.paste(*source.memoize(source.key().add(matte.hash()).add(shrink), [&] {
        return subjectColoursOf(matte, *objectCoverage(matte, source, shrink), source, shrink);
    }));
    return foreground;
}

/// A step that no document holds, which renders `Render` for a region.
template <auto Render>
Step stepOnRegion(std::string_view key, const Selection& region) {
    static const StepType kType{.key = key,
                                .parameters = {{.key = "region", .kind = Parameter::Kind::Area}},
                                .analyse = [](const Step& step, const StepInput&) -> Operation {
                                    return {.render = std::bind_front(Render, step.selection("region"))};
                                }};
    return Step(kType).set("region", region);
}

}  // namespace

Rect objectBounds(const Selection& region, const StepInput& source) {
    if (region.empty()) return source.hasAlpha() ? source.size().rect() : Rect();
    const int shrink = source.size().shrinkToFit(kCoverageOverviewPixels);
    const Rect box = fromCv(cv::boundingRect(asMat(*coverageOverview(region, source, shrink)) > 0));
    const int margin = 3 + int(std::max(region.grow, 0.)) / shrink;
    return box.empty() ? Rect() : box.grown(margin).enlarged(shrink) & source.size().rect();
}

SharedImage objectCoverage(const Selection& region, const StepInput& source, int shrink) {
    // It depends on the scene alone, unless earlier steps decide the source's alpha.
    Hash key = source.hasAlpha() ? source.key() : source.scene().key();
    return source.memoize(key.add(region.hash()).add(shrink), [&] {
        const Size frame = source.size().shrunk(shrink);
        const Rect part = objectBounds(region, source).shrunk(shrink).grown(4) & frame.rect();
        return withoutTransparent(
            region.empty() ? filledImage(part, frame, 1, 1) : renderCoverage(region, source, part, shrink),
            source, shrink);
    });
}

std::shared_ptr<const StepInput> objectPicture(const Step& paste, const StepInput& source) {
    const Selection& region = paste.selection("region");
    Steps steps = paste.attached();
    if (isSkyPaste(paste) && !region.empty()) {
        steps.insert(steps.begin(), stepOnRegion<withLandFilled>("filled sky", region));
    } else if (region.isMatte()) {
        steps.insert(steps.begin(), stepOnRegion<foregroundOf>("foreground", region));
    }
    return source.through(steps);
}

}  // namespace edgewise
