#include "tests/bench/bench.h"

#include <QProcess>
#include <cstdarg>
#include <opencv2/ximgproc/edge_filter.hpp>

#include "core/base/stopwatch.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/io/picture_builder.h"
#include "tests/fixtures/random_edits.h"
#include "ui/tools/gestures.h"

namespace edgewise {

double bestTime(const std::function<void()>& work) {
    work();
    double best = INFINITY;
    for (int i = 0; i < kRuns; ++i) {
        const Stopwatch watch;
        work();
        best = std::min(best, watch.milliseconds());
    }
    return best;
}

double domainTransformTime(Size size) {
    static std::map<std::int64_t, double> cachedTimes;
    if (cachedTimes.contains(size.area())) return cachedTimes[size.area()];
    const cv::Mat input = interleaved(*benchPhoto(size).photo().colour.whole(), CV_32F);
    cv::Mat output;
    return cachedTimes[size.area()] =
               bestTime([&] { cv::ximgproc::dtFilter(input, input, output, 10, 0.1, cv::ximgproc::DTF_RF); });
}

void report(const std::string& what, const char* format, ...) {
    std::printf("  %-52s ", what.c_str());
    va_list values;
    va_start(values, format);
    std::vprintf(format, values);
    va_end(values);
    std::puts("");
    std::fflush(stdout);
}

void require(bool holds, const std::string& what) {
    if (!holds) throw Error("wrong result: " + what);
}

Document benchPhoto(Size size, bool grey) {
    Image pixels = samplePixels("chelsea.png", size.rect());
    if (grey) pixels = computeImage(pixels, 3, [&](int, int x, int y) { return greyAt(pixels, x, y); });
    PictureBuilder builder({.size = size});
    builder.addAll(interleaved(pixels, CV_8U).data, {});
    return {std::make_shared<Asset>(
        Asset{"bench.png", "not a file", std::move(builder).finish(), Hash().add(size.area()).add(grey)})};
}

cv::Mat interleaved(const Image& rgb, int depth) {
    cv::Mat merged;
    cv::merge(std::vector<cv::Mat>{asMat(rgb, 0), asMat(rgb, 1), asMat(rgb, 2)}, merged);
    merged.convertTo(merged, depth, depth == CV_8U ? 255 : 1);
    return merged;
}

Strokes scatteredStrokes(Size size, int count) {
    RandomEdits random(1);
    Strokes strokes;
    for (int i = 0; i < count; ++i) {
        Stroke stroke{.colour = std::uint32_t(random.below(0xf00000)), .width = size.width / 120.};
        const Point start = random.within(size);
        for (int k = 0; k < 40; ++k)
            stroke.samples.push_back({start + Point{double(k), 6 * std::sin(k / 6.)} * (size.width / 800.)});
        strokes.emplace_back(stroke);
    }
    return strokes;
}

Selection megapixelAround(Point centre) {
    return {
        {makePart("polygon").set("points", ellipseIn(centre - Point{700, 455}, centre + Point{700, 455}))}};
}

Steps everydayStack() {
    Step masked = makeStep("adjust").set("exposure", -0.5);
    masked.mask = {{makePart("linear").set("x", 3000).set("y", 200).set("to-x", 3000).set("to-y", 2000)}};
    return {makeStep("denoise"),
            makeStep("adjust").set("shadows", 0.5).set("highlights", -0.4).set("vibrance", 0.2),
            makeStep("curves").set("master", Points{{0, 0}, {0.25, 0.2}, {0.75, 0.8}, {1, 1}}),
            makeStep("mixer").set("blue-lightness", -0.3).set("orange-saturation", 0.2),
            masked,
            makeStep("detail").start(k24Megapixels)};
}

Steps mixedSteps(int count) {
    const Steps kinds{makeStep("detail"), makeStep("adjust").set("exposure", 0.2), makeStep("despeckle"),
                      makeStep("tonemap"), makeStep("detail").set("channels", "luma").set("radius", 2)};
    Steps steps;
    for (int i = 0; i < count; ++i) steps.push_back(kinds[i % kinds.size()]);
    return steps;
}

ProcessCost runOnce(const QStringList& command) {
    const Stopwatch watch;
    QProcess process;
    process.start("/usr/bin/time", QStringList{"-f", "%M"} + command);
    require(process.waitForFinished(-1) && process.exitCode() == 0, command.join(' ').toStdString());
    return {watch.milliseconds(),
            1024 * process.readAllStandardError().trimmed().split('\n').back().toDouble()};
}

ProcessCost runMeasured(const QStringList& command) {
    double peak = 0;
    const double milliseconds = bestTime([&] { peak = runOnce(command).peakBytes; });
    return {milliseconds, peak};
}

}  // namespace edgewise
