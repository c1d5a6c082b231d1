// The real window at 1920 x 1080 with a 24 MP photo. A latency runs from sending a mouse event to the end of
// painting the frame that answers it.

#include <fstream>

#include "core/document/registry.h"
#include "core/image/rows.h"
#include "tests/bench/bench.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/random_edits.h"
#include "ui/tools/move_tool.h"

namespace edgewise {
namespace {

constexpr QSize kWindow{1920, 1080};
constexpr int kEvents = 80;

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

/// At fit and at 100%. `move(0)` begins the gesture.
void reportGesture(const std::string& what, Editor& editor, const std::function<void(int)>& move,
                   const std::function<void()>& end) {
    for (const bool fit : {true, false}) {
        fit ? editor.canvas().zoomToFit() : editor.canvas().zoomTo(1);
        editor.settle();
        const QImage before = editor.shownPhoto();
        takeLongestStall();
        move(0);
        std::vector<float> times;
        for (int i = 1; i <= kEvents; ++i) times.push_back(float(timeToFrame(editor, [&] { move(i); })));
        const double stall = takeLongestStall();
        require(editor.shownPhoto() != before, what);
        end();
        editor.session().undo();
        const float usual = percentile(times, 0.5);
        report(what + (fit ? ", fit" : ", 100%"),
               "%6.1f ms at the 95th percentile; median %.1f; longest GUI stall %.1f",
               percentile(times, 0.95), usual, stall);
    }
}

void reportSlider(const std::string& what, const Document& document) {
    Editor editor(document, kWindow);
    editor.session().setCurrent(document.steps.front().id);
    reportGesture(
        what, editor,
        [&](int i) {
            editor.onSlider("p", i == 0 ? QEvent::MouseButtonPress : QEvent::MouseMove, 0.15 + i / 100.);
        },
        [&] { editor.onSlider("p", QEvent::MouseButtonRelease, 0.95); });
}

void reportDrag(const std::string& what, const Document& document, Point start, Point stride) {
    Editor editor(document, kWindow);
    reportGesture(
        what, editor, [&](int i) { i == 0 ? editor.press(start) : editor.moveTo(start + stride * i); },
        [&] { editor.release(start + stride * kEvents); });
}

double residentGigabytes() {
    double total = 0, resident = 0;
    std::ifstream("/proc/self/statm") >> total >> resident;
    return resident * double(sysconf(_SC_PAGESIZE)) / 1e9;
}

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
    reportSlider("Slider", {photo, mixedSteps(1)});
    reportSlider("Slider of the first of five steps", {photo, mixedSteps(5)});
    reportDrag("Dragging a 1 MP region",
               {photo, {pasteOf({}, megapixelAround({1000, 1000}), {1000, 1000}, {2900, 1950})}},
               {2900, 1950}, {3, 1});

    const Source grey = benchPhoto(k24Megapixels, true).source;
    for (const int count : {2, 200}) {
        Step colorize = makeStep("colorize");
        colorize.strokes("strokes") = scatteredStrokes(k24Megapixels, count);
        reportDrag("A dab, with " + std::to_string(count) + " strokes", {grey, {colorize}}, {2600, 1900},
                   {9, 2});
    }
    reportDrag("A dab on a colour photo", {photo, {makeStep("colorize")}}, {2600, 1900}, {9, 2});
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
