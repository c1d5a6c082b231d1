// Times the sliders of single steps, and of a stack of them.

#include "core/image/rows.h"
#include "tests/bench/gesture_timing.h"
#include "tests/fixtures/raw_file.h"
#include "ui/panels/curve_view.h"

namespace edgewise {
namespace {

/// Times the wait from releasing a slider to the exact frame: the longest of ten, after one that warms up.
void reportRelease(const std::string& what, const Document& document, const QString& key, int step,
                   bool fit) {
    if (!isChosen(what)) return;
    Editor editor(document, kWindow);
    editor.session().setCurrent(document.steps[step].id);
    if (!fit) editor.canvas().zoomTo(1);
    editor.settle();
    std::vector<float> times;
    for (int run = 0; run <= 10; ++run) {
        const double share = 0.52 + 0.04 * run;
        editor.onSlider(key, QEvent::MouseButtonPress, share - 0.02);
        timeToFrame(editor, [&] { editor.onSlider(key, QEvent::MouseMove, share); });
        const double time =
            timeToExact(editor, [&] { editor.onSlider(key, QEvent::MouseButtonRelease, share); });
        if (run > 0) times.push_back(float(time));
        editor.settle();
    }
    requireExact(editor, what);
    const float worst = std::ranges::max(times);
    report(what + (fit ? ", fit" : ", 100%"), "%6.0f ms, %5.2f slider frames; median %.0f", worst,
           inSliderFrames(worst), percentile(times, 0.5));
}

/// Drags the second point of the curve of `step` upwards.
void reportCurve(const std::string& what, const Document& document, int step) {
    if (!isChosen(what)) return;
    Editor editor(document, kWindow);
    editor.session().setCurrent(document.steps[step].id);
    const Point start = document.steps[step].points("master").at(1);
    const auto send = [&](QEvent::Type event, int i) {
        const CurveView& view = *editor.control<CurveView>("Curve");
        sendMouse(view, event, view.positionOf({start.x, start.y + i / 250.}));
    };
    reportGesture(
        what, editor, [&](int i) { send(i == 0 ? QEvent::MouseButtonPress : QEvent::MouseMove, i); },
        [&] { send(QEvent::MouseButtonRelease, kEvents); });
}

void reportRaw(const Source& photo) {
    const std::array<QString, 4> keys{"exposure", "highlights", "temperature", "contrast"};
    const auto nameOf = [](const QString& key) { return "Raw " + key.toStdString(); };
    if (std::ranges::none_of(keys, isChosen, nameOf) && !isChosen("Raw with lens corrections")) return;
    const SharedImage scene = photo->picture.colour.whole();
    const Document raw = rawDocumentOf(rawFileOf(*scene));
    for (const QString& key : keys) reportSlider(nameOf(key), raw, key, -1);
    const Document corrected = rawDocumentOf(
        rawFileOf(*scene),
        {{"distortion", 0.3}, {"vignetting", 0.5}, {"red-fringes", 0.3}, {"blue-fringes", -0.2}});
    reportSlider("Raw with lens corrections", corrected, "exposure", -1);
}

}  // namespace

void benchSliders() {
    const Source photo = benchPhoto(k24Megapixels).source;
    report("A slider frame", "%6.1f ms", domainTransformTime(kFrameBaselineSize));
    const auto alone = [&](const std::string& what, const Step& step, const QString& key) {
        reportSlider(what, {photo, {step}}, key);
    };
    const Step detail = makeStep("detail");
    for (const QString key : {"amount", "p", "radius"}) {
        alone("Detail's " + key.toStdString(), detail, key);
        alone("Clarity's " + key.toStdString(),
              Step(detail).apply(detail.type->presets.front(), k24Megapixels), key);
    }
    alone("Exposure", makeStep("adjust"), "exposure");
    alone("Shadows", makeStep("adjust").set("shadows", 0.5), "shadows");
    alone("The colour mixer", makeStep("mixer"), "orange-saturation");
    alone("Tone map's compression", makeStep("tonemap"), "compression");
    alone("Denoise's luminance", makeStep("denoise"), "luminance");
    alone("Despeckle's sensitivity", makeStep("despeckle"), "sensitivity");
    alone("Deblur's strength", makeStep("deblur").set("shape", "motion").set("length", 15), "strength");
    alone("Deblur's length", makeStep("deblur").set("shape", "motion").set("length", 15), "length");
    alone("Flash pair's detail", makeStep("flash").attach("guide", photo), "detail");
    const Step blur = makeStep("blur").start(k24Megapixels);
    Step blurredGround = blur, fadingBlur = blur;
    blurredGround.mask = megapixelAround({3000, 2000});
    blurredGround.mask.parts.insert(blurredGround.mask.parts.end(),
                                    {makePart("matte").set("also", "outline"), makePart("invert")});
    fadingBlur.mask = {{makePart("linear").set("y", 500).set("to-y", 3500)}};
    alone("Blur's radius", blur, "radius");
    alone("Blur's highlights", blur, "highlights");
    alone("Blur's radius, under a matte", blurredGround, "radius");
    alone("Blur's radius, under a gradient", fadingBlur, "radius");
    for (const QString key : {"amount", "width"})
        alone("Grain's " + key.toStdString(), makeStep("grain").start(k24Megapixels), key);
    // It must reach the middle, which is all that shows at 100%.
    alone("The vignette", makeStep("vignette").set({{"midpoint", 0}, {"feather", 1}}), "amount");
    alone("Colour grading", makeStep("grading").set("shadows-strength", 0.5), "balance");
    reportRaw(photo);
    reportRelease("Releasing Detail's p, to Exact", {photo, {detail}}, "p", 0, true);
    reportRelease("Releasing Detail's amount, to Exact", {photo, {detail}}, "amount", 0, true);
}

void benchStacks() {
    const Source photo = benchPhoto(k24Megapixels).source;
    report("A slider frame", "%6.1f ms", domainTransformTime(kFrameBaselineSize));
    const Document everyday{photo, everydayStack()};
    const std::vector<std::tuple<std::string, QString, int>> sliders{
        {"Denoise", "luminance", 0},        {"shadows", "shadows", 1}, {"the mixer", "orange-saturation", 3},
        {"masked exposure", "exposure", 4}, {"Detail's p", "p", 5},    {"Detail's amount", "amount", 5}};
    for (const auto& [name, key, step] : sliders)
        reportSlider("The everyday stack: " + name, everyday, key, step);
    reportCurve("The everyday stack: a curve's point", everyday, 2);
    for (const auto& [name, key, step] : sliders)
        reportRelease("The everyday stack: releasing " + name, everyday, key, step, false);
    reportSlider("The first of five steps", {photo, mixedSteps(5)}, "p");
    const Step exposure = makeStep("adjust").set("exposure", 0.1);
    reportSlider("Exposure before Remove",
                 {photo, {exposure, makeStep("remove").set("region", megapixelAround({3000, 2000}))}},
                 "exposure");
    reportSlider("Exposure before Deblur",
                 {photo, {exposure, makeStep("deblur").set("shape", "motion").set("length", 15)}},
                 "exposure");
}

}  // namespace edgewise
