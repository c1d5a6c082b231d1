// Times the tools that work on the canvas, and the memory that a long session takes.

#include "core/document/registry.h"
#include "core/image/rows.h"
#include "tests/bench/gesture_timing.h"
#include "tests/fixtures/random_edits.h"
#include "ui/tools/gestures.h"
#include "ui/tools/move_tool.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {
namespace {

/// Times a drag on the canvas from `start`, by `stride` source pixels for each event.
void reportDrag(const std::string& what, const Document& document, Point start, Point stride) {
    if (!isChosen(what)) return;
    Editor editor(document, kWindow);
    reportGesture(
        what, editor, [&](int i) { i == 0 ? editor.press(start) : editor.moveTo(start + stride * i); },
        [&] { editor.release(start + stride * kEvents); });
}

/// Times a click of the colour brush at 100%, until the solved colours are on screen.
void reportSolvedDab(const std::string& what, const Document& document) {
    if (!isChosen(what)) return;
    Editor editor(document, kWindow);
    editor.canvas().zoomTo(1);
    editor.settle();
    std::vector<float> times;
    for (int i = 0; i < 9; ++i) {
        times.push_back(float(timeToExact(editor, [&] { editor.drag({{2600. + 90 * i, 1900}}); })));
        editor.settle();
    }
    requireExact(editor, what);
    const float medianTime = percentile(times, 0.5);
    report(what, "%6.0f ms, %5.2f slider frames", medianTime, inSliderFrames(medianTime));
}

void reportColorize(const Source& photo) {
    const Source grey = benchPhoto(k24Megapixels, true).source;
    const auto painted = [&](int count) {
        return Document{grey, {makeStep("colorize").set("strokes", scatteredStrokes(k24Megapixels, count))}};
    };

    for (const int count : {2, 200})
        reportDrag("A dab, with " + std::to_string(count) + " strokes", painted(count), {2600, 1900}, {9, 2});
    reportDrag("A dab on a colour photo", {photo, {makeStep("colorize")}}, {2600, 1900}, {9, 2});
    reportSolvedDab("A dab to Exact, with 40 strokes, 100%", painted(40));

    // The brush starts with this colour, so its slider changes these strokes.
    const SharedStroke skin(
        {.colour = 0xd2a288, .width = 60, .samples = {{{2600, 1900}}, {{3200, 2100}}}, .name = "Skin"});
    Document named = painted(40);
    named.steps.front().strokes("strokes").push_back(skin);
    reportSlider("A named colour, 40 strokes", named, "colour-hue");
    reportSlider("A recoloured object's hue", {photo, {makeStep("colorize").set("strokes", Strokes{skin})}},
                 "colour-hue");
}

void reportHealing(const Source& photo) {
    RandomEdits random(1);
    Step heal = makeStep("heal");
    for (int i = 0; i < 500; ++i) {
        const SharedStroke dab(
            {.width = 40, .samples = {{i == 499 ? Point{2900, 1950} : random.within(k24Megapixels)}}});
        heal.addItem("spots").set("strokes", Strokes{dab}).set("x", 50).set("y", 20);
    }
    reportDrag("Dragging one of 500 spots", {photo, {heal}}, {2900, 1950}, {3, 1});
    const std::string what = "Releasing a click that heals, 500 spots, fit";
    if (!isChosen(what)) return;
    Editor editor({photo, {heal}}, kWindow);
    editor.settle();
    std::vector<float> times;
    for (int i = 0; i < 20; ++i) {
        const Point at = random.within(k24Megapixels);
        timeToFrame(editor, [&] { editor.press(at, Qt::ShiftModifier); });
        times.push_back(float(timeToFrame(editor, [&] { editor.release(at, Qt::ShiftModifier); })));
        editor.settle();
    }
    requireExact(editor, "healing");
    require(editor.step().list("spots").size() == 520, "healing");
    const float time95 = percentile(times, 0.95);
    report(what, "%6.1f ms, %5.2f slider frames", time95, inSliderFrames(time95));
}

/// Times a further stroke of a brush among 300 that lie on top of each other, as on a face.
void reportBrushwork(const std::string& what, const Source& photo, std::string_view key) {
    if (!isChosen(what)) return;
    RandomEdits random(1);
    Step step = makeStep(key);
    for (int i = 0; i < 300; ++i) {
        Stroke stroke{.width = random.between(60, 300),
                      .samples = {{Point{2200, 1400} + random.within({1400, 1200})}}};
        const Point stride{random.between(-8, 8), random.between(-8, 8)};
        for (int k = 0; k < 50; ++k) stroke.samples.push_back({stroke.samples.back().at + stride});
        Values& brush =
            key == "adjust" ? step.mask.parts.emplace_back(makePart("brush")) : step.addItem("brushwork");
        BrushTip{0.8, 20, false, true}.storeIn(
            brush.set("strokes", Strokes{SharedStroke(std::move(stroke))}));
        if (key == "clone") brush.set("x", random.below(400) - 200).set("y", 150);
    }
    if (key == "adjust") step.set("exposure", 1);
    Editor editor({photo, {step}}, kWindow);
    if (key == "adjust") {
        require(editor.click("Edit mask"), what);
        editor.selectBy("Soft brush");
    }
    if (key == "clone") editor.drag({{2500, 1750}}, Qt::ControlModifier);
    const Point start{2600, 1900}, stride{9, 2};
    reportGesture(
        what, editor, [&](int i) { i == 0 ? editor.press(start) : editor.moveTo(start + stride * i); },
        [&] { editor.release(start + stride * kEvents); });
}

void reportQuickStroke(const Source& photo) {
    const std::string what = "A Quick select stroke, fit";
    if (!isChosen(what)) return;
    Editor editor({photo}, kWindow);
    editor.tools().select(Selector::Target::Selection);
    editor.settle();
    editor.press({2600, 1900});
    std::vector<float> times;
    for (int i = 1; i <= kEvents; ++i)
        times.push_back(float(timeToFrame(editor, [&] { editor.moveTo({2600. + 9 * i, 1900. + 2 * i}); })));
    require(editor.canvas().frame().image != editor.freshFrame(), "the tint");
    editor.release({2600, 1900});  // Or the button would stay down for the benchmarks that follow.
    const float time95 = percentile(times, 0.95);
    report(what, "%6.1f ms, %5.2f slider frames", time95, inSliderFrames(time95));
}

}  // namespace

void benchTools() {
    const Source photo = benchPhoto(k24Megapixels).source;
    report("A slider frame", "%6.1f ms", domainTransformTime(kFrameBaselineSize));
    reportDrag("Dragging a 1 MP region",
               {photo, {pasteOf({}, megapixelAround({1000, 1000}), {1000, 1000}, {2900, 1950})}},
               {2900, 1950}, {3, 1});
    const Selection large{{makePart("polygon").set("points", ellipseIn({200, 200}, {3700, 2750}))}};
    reportDrag("Dragging a 7 MP region", {photo, {pasteOf({}, large, {1950, 1475}, {2900, 1950})}},
               {2900, 1950}, {3, 1});

    const Selection subject{{makePart("quick").set("box", Points{{500, 500}, {1500, 1700}})}};
    reportDrag("Moving a subject, with its place filled",
               {photo, {pasteOf({}, subject, {1000, 1100}, {2900, 1950}).set("fill", true)}}, {2900, 1950},
               {3, 1});

    Step standing =
        pasteOf(photo, subject, {1000, 1100}, {2900, 1950}, 1.3).set("contact", 0.6).set("shadow", 0.6);
    standing.setAttached({makeStep("adjust").set("exposure", 0.5), makeStep("detail")});
    standing.mask = inverted(
        {{makePart("polygon").set("points", ellipseIn({2000, 2200}, {4000, 3200})), makePart("matte")}});
    reportDrag("Dragging a graded cut-out with shadows, behind a matte", {photo, {standing}}, {2900, 1950},
               {3, 1});

    standing.setAttached({makeStep("adjust")});
    reportSlider("Its attached exposure", {photo, {standing}}, "exposure");

    const auto above = [](int horizon) {
        const Quad corners = cornersOf({0, 0, k24Megapixels.width, horizon});
        return Selection{{makePart("polygon").set("points", Points(corners.begin(), corners.end()))}};
    };
    Step sky = pasteOf(photo, above(2000), {3000, 2000}, {2900, 2300}, 1.3);
    sky.set("mode", "sky").set("match-light", 0.5).mask = above(2200);
    sky.mask.parts.push_back(makePart("sky"));
    reportDrag("Dragging a sky", {photo, {sky}}, {2900, 1950}, {3, 1});

    reportColorize(photo);
    reportHealing(photo);
    reportBrushwork("Dodging, with 300 strokes", photo, "dodge");
    reportBrushwork("Cloning, with 300 strokes", photo, "clone");
    reportBrushwork("Painting a mask, with 300 strokes", photo, "adjust");
    reportQuickStroke(photo);
}

void benchMemory() {
    Editor editor({benchPhoto(k24Megapixels).source, mixedSteps(10)}, kWindow);
    RandomEdits random(1);
    std::array<double, 2> peaks{};
    for (int edit = 0; edit < 1000; ++edit) {
        if (edit % 20 == 0)
            editor.session().setCurrent(editor.session().document().steps[random.below(10)].id);
        if (edit % 50 == 0) edit % 100 == 0 ? editor.canvas().zoomToFit() : editor.canvas().zoomTo(1);
        timeToFrame(editor, [&] {
            editor.session().editStep(editor.session().currentId(), {},
                                      [&](Step& step) { step.opacity = random.between(0.5, 1); });
        });
        if (edit % 100 == 10) editor.settle();
        peaks[edit / 500] = std::max(peaks[edit / 500], residentGigabytes());
    }
    require(editor.undoSteps() == 1000, "the history");
    report("24 MP, ten steps, 1,000 undoable edits", "%6.2f GB at most in the first 500, %.2f GB in the last",
           peaks[0], peaks[1]);
}

}  // namespace edgewise
