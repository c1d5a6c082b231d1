#include "core/render/selection_pictures.h"

#include <opencv2/imgproc.hpp>

#include "core/document/registry.h"
#include "core/edit/coverage.h"
#include "core/edit/stroke_layer.h"
#include "core/filter/guided_enlarge.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/regions/region_tree.h"
#include "core/steps/crop.h"

namespace edgewise {
namespace {

Document documentOfPicture(Picture picture) {
    return {std::make_shared<const Asset>(Asset{.picture = std::move(picture)})};
}

Document greyDocument(const Image& grey) {
    return documentOfPicture(
        {.colour = share(computeImage(grey, 3, [&](int, int x, int y) { return grey(0, x, y); })),
         .grey = true});
}

}  // namespace

Document maskPicture(const Source& photo, const Selection& selection) {
    RenderCache cache(0);
    return greyDocument(
        renderCoverage(selection, Renderer({photo}, cache, {}).input(), photo->picture.size().rect(), 1));
}

Document cutOut(Document document, const Selection& selection) {
    const auto analyse = [](const Step& step, const StepInput&) {
        const auto coverage = [region = step.selection("region")](const StepInput& input, Rect part,
                                                                  int shrink) {
            return renderCoverage(region, input, part, shrink);
        };
        Operation cutting{.renderAlpha = [=](const StepInput& input, Rect part, int shrink) {
            return withoutTransparent(coverage(input, part, shrink), input, shrink);
        }};
        if (!step.selection("region").isMatte()) return cutting;
        cutting.render = [=](const StepInput& input, Rect part, int shrink) {
            return subjectColoursOf(step.selection("region"), coverage(input, part, shrink), input, shrink);
        };
        return cutting;
    };
    static const StepType kCutOut{.key = "cut out",
                                  .parameters = {{.key = "region", .kind = Parameter::Kind::Area}},
                                  .changesAlpha = true,
                                  .cutsOut = true,
                                  .analyse = analyse};
    document.steps.push_back(Step(kCutOut).set("region", selection));
    return document;
}

Rect boxOfSelection(const Document& document, const std::stop_token& stop) {
    constexpr std::int64_t kSearchedPixels = 400'000;
    const Size size = document.photo().size();
    const int shrink = size.shrinkToFit(kSearchedPixels);
    RenderCache cache(0);
    const Renderer renderer(cutOut(document.scene(), document.selection), cache, {stop});
    const Rect box =
        fromCv(cv::boundingRect(asMat(*renderer.input().alpha(size.shrunk(shrink).rect(), shrink)) > 0));
    return box.empty() ? Rect() : box.grown(2).enlarged(shrink) & size.rect();
}

Document trimmedCutOut(const Document& document, const std::stop_token& stop) {
    const Framing whole = document.framing();
    const Rect selected = boxOfSelection(document, stop);
    const Rect box = whole.toSource.inverse(selected) & whole.size.rect();
    if (selected.empty() || box.empty()) throw Error("nothing in the picture is selected");

    Step crop = document.crop() ? *document.crop() : makeStep("crop");
    const auto [all, cropped] = cropBoxOf(crop, document.uncropped().size);
    const Rect cut = box.shifted(cropped.left, cropped.top);
    crop.set({{"left", double(cut.left) / all.width},
              {"top", double(cut.top) / all.height},
              {"right", double(cut.right) / all.width},
              {"bottom", double(cut.bottom) / all.height},
              {"ratio-width", 0}});
    Document trimmed = cutOut(document.withFramingBound(), document.selection);
    std::erase_if(trimmed.steps, std::mem_fn(&Step::crops));
    trimmed.steps.push_back(crop);
    return trimmed;
}

Document labelPicture(const Source& photo, int count, RegionOptions options) {
    const SharedImage whole = developed(photo)->picture.colour.whole();
    const Image& colour = *whole;
    const int shrink = colour.frame().shrinkToFit(RegionTree::kSolvedPixels);
    CoarseField indicator{.photo = shrinkImage(colour, shrink), .shrink = shrink};
    const cv::Mat1i small = RegionTree(indicator.photo, photo->picture.primaries, options).labels(count);

    // Each region's indicator image is enlarged along the photo's edges, and a pixel takes the label whose
    // value there is highest.
    Image labels = filledImage(colour.bounds(), colour.frame(), 1, 0);
    Image best = labels.copy();
    for (int label = 0; label < count; ++label) {
        const Rect box = fromCv(cv::boundingRect(small == label));
        if (box.empty()) break;
        indicator.values =
            computeImage(indicator.photo, 1, [&](int, int x, int y) { return float(small(y, x) == label); });
        const Rect area = box.grown(2).enlarged(shrink) & colour.bounds();
        const Image membership = enlargeAlongEdges(indicator, colour, area, 1);
        forEachPixel(area, [&](int x, int y) {
            if (membership(0, x, y) <= best(0, x, y)) return;
            best(0, x, y) = membership(0, x, y);
            labels(0, x, y) = float(label) / 255;
        });
    }
    return greyDocument(labels);
}

Document strokePicture(const Source& photo, const Source& picture, const Strokes& strokes, int shrink) {
    RenderCache cache(0);
    const Image layer = paintStrokeLayer(picture, strokes, Renderer({photo}, cache, {}).input(), shrink);
    return documentOfPicture({.colour = share(layer.copyChannels(0, 3)),
                              .alpha = share(layer.copyChannels(3)),
                              .primaries = photo->picture.primaries});
}

}  // namespace edgewise
