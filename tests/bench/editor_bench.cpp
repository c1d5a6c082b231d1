// Times the real window at 1920 x 1080 with a 24 MP photo. A latency runs from sending a mouse event to the
// end of painting the frame that answers it.

#include "core/document/registry.h"
#include "core/image/rows.h"
#include "tests/bench/bench.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/random_edits.h"
#include "ui/tools/gestures.h"
#include "ui/tools/move_tool.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {
namespace {

/// How many mouse moves are timed in each gesture.
constexpr int kEvents = 80;
/// The time to an exact frame is compared with the domain transform's on a picture of this size, 7 MP.
constexpr Size kReleaseBaselineSize{3240, 2160};

/// Milliseconds from `act` until a frame of the current document is painted, be it a draft or exact.
double timeToFrame(Editor& editor, const std::function<void()>& act) {
    bool painted = false;
    const QObject listener;
    QObject::connect(&editor.canvas(), &Canvas::painted, &listener,
                     [&] { painted = editor.canvas().isCurrent(); });
    const Stopwatch watch;
    act();
    require(waitUntil([&] { return painted; }), "no frame came");
    return watch.milliseconds();
}

/// Milliseconds from `act` until the exact frame is painted.
double timeToExact(Editor& editor, const std::function<void()>& act) {
    bool painted = false;
    const QObject listener;
    QObject::connect(&editor.canvas(), &Canvas::painted, &listener,
                     [&] { painted = editor.canvas().isExact(); });
    const Stopwatch watch;
    act();
    require(waitUntil([&] { return painted; }), "no exact frame came");
    return watch.milliseconds();
}

/// Throws unless the settled frame on screen equals one that is rendered afresh.
void requireExact(Editor& editor, const std::string& what) {
    editor.settle();
    require(editor.canvas().frame().image == editor.freshFrame(), what);
}

/// Reports the frame latency of a gesture, zoomed to fit and at 100%. `move(0)` begins the gesture, `move(i)`
/// sends its i-th mouse move, and `end` releases the button.
void reportGesture(const std::string& what, Editor& editor, const std::function<void(int)>& move,
                   const std::function<void()>& end) {
    for (const bool fit : {true, false}) {
        fit ? editor.canvas().zoomToFit() : editor.canvas().zoomTo(1);
        editor.settle();
        const QImage before = editor.canvas().frame().image;
        takeLongestStall();
        move(0);
        std::vector<float> times, resolutions;
        for (int i = 1; i <= kEvents; ++i) {
            times.push_back(float(timeToFrame(editor, [&] { move(i); })));
            resolutions.push_back(float(std::min(editor.canvas().frame().resolution, 1.)));
        }
        const double stall = takeLongestStall();
        require(editor.canvas().frame().image != before, what);
        end();
        requireExact(editor, what);
        editor.session().undo();
        const float medianTime = percentile(times, 0.5), time95 = percentile(times, 0.95);
        report(what + (fit ? ", fit" : ", 100%"),
               "%6.1f ms at the 95th percentile, %.2f x the peer; median %.1f, worst %.0f; drawn at %.0f%% "
               "of the screen's "
               "resolution; longest GUI stall %.1f",
               time95, time95 / domainTransformTime(kFrameBaselineSize), medianTime, std::ranges::max(times),
               100 * percentile(resolutions, 0.05), stall);
    }
}

/// Times dragging the slider `key` of the document's first step.
void reportSlider(const std::string& what, const Document& document, const QString& key) {
    Editor editor(document, kWindow);
    editor.session().setCurrent(document.steps.front().id);
    reportGesture(
        what, editor,
        [&](int i) {
            editor.onSlider(key, i == 0 ? QEvent::MouseButtonPress : QEvent::MouseMove, 0.15 + i / 100.);
        },
        [&] { editor.onSlider(key, QEvent::MouseButtonRelease, 0.95); });
}

/// Times the wait from releasing the slider `key` to the exact frame.
void reportRelease(const std::string& what, const Document& document, const QString& key) {
    Editor editor(document, kWindow);
    editor.settle();
    double best = INFINITY;
    for (int run = 0; run <= kRuns; ++run) {
        const double share = 0.5 + 0.1 * run;
        editor.onSlider(key, QEvent::MouseButtonPress, share - 0.05);
        timeToFrame(editor, [&] { editor.onSlider(key, QEvent::MouseMove, share); });
        const double time =
            timeToExact(editor, [&] { editor.onSlider(key, QEvent::MouseButtonRelease, share); });
        if (run > 0) best = std::min(best, time);
    }
    requireExact(editor, what);
    report(what, "%6.0f ms     %5.2f x the domain transform on 7 MP", best,
           best / domainTransformTime(kReleaseBaselineSize));
}

/// Times a drag on the canvas from `start`, by `stride` source pixels for each event.
void reportDrag(const std::string& what, const Document& document, Point start, Point stride) {
    Editor editor(document, kWindow);
    reportGesture(
        what, editor, [&](int i) { i == 0 ? editor.press(start) : editor.moveTo(start + stride * i); },
        [&] { editor.release(start + stride * kEvents); });
}

/// Times a click of the colour brush at 100%, until the solved colours have replaced the sketch on screen.
void reportSolvedDab(const std::string& what, const Document& document) {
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
    report(what, "%6.0f ms     %5.2f x the domain transform on 7 MP", medianTime,
           medianTime / domainTransformTime(kReleaseBaselineSize));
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
    reportSlider("Slider for a named colour, 40 strokes", named, "colour-hue");
    reportSlider("Slider for a recoloured object",
                 {photo, {makeStep("colorize").set("strokes", Strokes{skin})}}, "colour-hue");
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
    report("Releasing a click that heals, 500 spots, fit", "%6.1f ms at the 95th percentile, %.2f x the peer",
           time95, time95 / domainTransformTime(kFrameBaselineSize));
}

void reportQuickStroke(const Source& photo) {
    Editor editor({photo}, kWindow);
    editor.tools().select(Selector::Target::Selection);
    editor.settle();
    editor.press({2600, 1900});
    std::vector<float> times;
    for (int i = 1; i <= kEvents; ++i)
        times.push_back(float(timeToFrame(editor, [&] { editor.moveTo({2600. + 9 * i, 1900. + 2 * i}); })));
    require(editor.canvas().frame().image != editor.freshFrame(), "the tint");
    const float time95 = percentile(times, 0.95);
    report("A Quick select stroke, fit", "%6.1f ms at the 95th percentile, %.2f x the peer", time95,
           time95 / domainTransformTime(kFrameBaselineSize));
}

/// `count` steps, cycling through five of different kinds. The first is Detail.
Steps mixedSteps(int count) {
    const Steps kinds{makeStep("detail"), makeStep("adjust").set("exposure", 0.2), makeStep("despeckle"),
                      makeStep("tonemap"), makeStep("detail").set("channels", "luma").set("radius", 2)};
    Steps steps;
    for (int i = 0; i < count; ++i) steps.push_back(kinds[i % kinds.size()]);
    return steps;
}

}  // namespace

void benchEditor() {
    const Source photo = benchPhoto(k24Megapixels).source;
    report("Peer: the domain transform on 0.5 MP", "%6.1f ms", domainTransformTime(kFrameBaselineSize));
    reportSlider("Slider for p", {photo, mixedSteps(1)}, "p");
    reportSlider("Slider for the amount", {photo, mixedSteps(1)}, "amount");
    Step clarity = makeStep("detail");
    reportSlider("Slider for p, with Clarity",
                 {photo, {clarity.apply(clarity.type->presets.front(), photo->picture.size())}}, "p");
    reportSlider("Slider for shadows", {photo, {makeStep("adjust").set("shadows", 0.5)}}, "shadows");
    reportSlider(
        "Slider of the colour mixer, under Curves",
        {photo, {makeStep("mixer"), makeStep("curves").set("master", Points{{0, 0}, {0.4, 0.5}, {1, 1}})}},
        "orange-saturation");
    reportSlider("Slider for Denoise", {photo, {makeStep("denoise")}}, "luminance");
    reportSlider("Slider of the first of five steps", {photo, mixedSteps(5)}, "p");
    reportRelease("Releasing p to Exact, fit", {photo, mixedSteps(1)}, "p");
    reportRelease("Releasing the amount to Exact, fit", {photo, mixedSteps(1)}, "amount");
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

    reportColorize(photo);
    reportHealing(photo);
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
