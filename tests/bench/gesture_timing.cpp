#include "tests/bench/gesture_timing.h"

#include "core/base/stopwatch.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

double timeToPainted(Editor& editor, bool (Canvas::*isWanted)() const, const std::function<void()>& act) {
    bool painted = false;
    const QObject listener;
    QObject::connect(&editor.canvas(), &Canvas::painted, &listener,
                     [&] { painted = (editor.canvas().*isWanted)(); });
    const Hash before = editor.session().document().hash();
    const Stopwatch watch;
    act();
    if (isWanted == &Canvas::isCurrent && editor.session().document().hash() == before &&
        editor.canvas().isCurrent())
        return 0;
    require(waitUntil([&] { return painted; }), "no frame came");
    return watch.milliseconds();
}

double psnrOf(const QImage& a, const QImage& b) {
    const auto asMat = [](const QImage& image) {
        return cv::Mat(image.height(), image.width(), CV_8UC4, const_cast<uchar*>(image.bits()));
    };
    // The fourth byte is always the same, and must not count.
    return std::min(cv::PSNR(asMat(a), asMat(b)) - 10 * std::log10(4. / 3), 99.);
}

}  // namespace

double inSliderFrames(double milliseconds) {
    return milliseconds / domainTransformTime(kFrameBaselineSize);
}

double timeToFrame(Editor& editor, const std::function<void()>& act) {
    return timeToPainted(editor, &Canvas::isCurrent, act);
}

double timeToExact(Editor& editor, const std::function<void()>& act) {
    return timeToPainted(editor, &Canvas::isExact, act);
}

void requireExact(Editor& editor, const std::string& what) {
    editor.settle();
    require(editor.canvas().frame().image == editor.freshFrame(), what);
}

// A quick frame that shows nothing new is worthless. So the report also gives the share of frames that
// differ from the one before, and how close the last is to the exact picture.
void reportGesture(const std::string& what, Editor& editor, const std::function<void(int)>& move,
                   const std::function<void()>& end) {
    for (const bool fit : {true, false}) {
        fit ? editor.canvas().zoomToFit() : editor.canvas().zoomTo(1);
        editor.settle();
        takeLongestStall();
        move(0);
        QImage last = editor.canvas().frame().image;
        std::vector<float> times, resolutions;
        int moved = 0;
        for (int i = 1; i <= kEvents; ++i) {
            const double time = timeToFrame(editor, [&] { move(i); });
            if (time == 0) continue;
            times.push_back(float(time));
            const PreviewFrame& frame = editor.canvas().frame();
            resolutions.push_back(float(std::min(frame.resolution, 1.)));
            moved += int(std::exchange(last, frame.image) != frame.image);
        }
        const double stall = takeLongestStall();
        // A solve in the background may outlast all the events.
        require(moved > 0 || waitUntil([&] { return editor.canvas().frame().image != last; }),
                what + " changed no frame");
        end();
        requireExact(editor, what);
        const float time95 = percentile(times, 0.95);
        report(what + (fit ? ", fit" : ", 100%"),
               "%6.1f ms, %5.2f slider frames; median %.1f, worst %.0f; resolution %.0f%%; %d%% of frames "
               "moved; the last is %.0f dB from exact; GUI stall %.1f",
               time95, inSliderFrames(time95), percentile(times, 0.5), std::ranges::max(times),
               100 * percentile(resolutions, 0.05), 100 * moved / int(times.size()),
               psnrOf(last, editor.canvas().frame().image), stall);
        editor.session().undo();
    }
}

void reportSlider(const std::string& what, const Document& document, const QString& key, int step) {
    if (!isChosen(what)) return;
    Editor editor(document, kWindow);
    const Step& chosen = step < 0 ? *editor.session().source().development : document.steps[step];
    // A key that the step lacks belongs to the one that is attached to it.
    const bool isOwn = chosen.attached().empty() || chosen.type->parameter(key.toStdString());
    editor.session().setCurrent(isOwn ? chosen.id : chosen.attached().front().id);
    reportGesture(
        what, editor,
        [&](int i) {
            editor.onSlider(key, i == 0 ? QEvent::MouseButtonPress : QEvent::MouseMove, 0.15 + i / 100.);
        },
        [&] { editor.onSlider(key, QEvent::MouseButtonRelease, 0.95); });
}

}  // namespace edgewise
