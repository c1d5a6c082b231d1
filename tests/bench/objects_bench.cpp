// The selection model, on the sample of a dandelion at 24 MP: a large subject with a hairy edge.

#include <opencv2/imgproc.hpp>

#include "core/base/parallel.h"
#include "core/base/stopwatch.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/io/picture_builder.h"
#include "core/prompting/encoded_view.h"
#include "core/render/renderer.h"
#include "tests/bench/gesture_timing.h"
#include "tests/fixtures/model.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {
namespace {

Document dandelionPhoto() {
    cv::Mat enlarged;
    cv::resize(interleaved(samplePixels("dandelion.jpg", {0, 0, 4482, 2988}), CV_8U), enlarged,
               {k24Megapixels.width, k24Megapixels.height}, 0, 0, cv::INTER_CUBIC);
    PictureBuilder builder({.size = k24Megapixels});
    builder.addAll(enlarged.data, {});
    return {std::make_shared<Asset>(
        Asset{"bench.png", "not a file", std::move(builder).finish(), Hash().add("dandelion")})};
}

/// The milliseconds that the matrix product alone takes for this much work, on all threads, in the shape that
/// the encoder uses most.
double productTime(double operations) {
    constexpr int kInputs = 384, kOutputs = 1536, kProducts = 64;
    const auto ones = [](int rows, int columns) {
        Matrix matrix(rows, columns);
        std::fill_n(matrix[0], rows * columns, 1.F);
        return matrix;
    };
    const Matrix input = ones(kRowsPerTask, kInputs), weight = ones(kOutputs, kInputs);
    const double time = bestTime([&] {
        parallelFor(threadCount(), [&](int) {
            const Matrix result(kRowsPerTask, kOutputs);
            for (int i = 0; i < kProducts; ++i) multiply(input, weight, result, {.transposeRight = true});
            require(result[7][7] == kInputs, "the product");
        });
    });
    return time * operations / (2. * kRowsPerTask * kInputs * kOutputs * kProducts * threadCount());
}

void reportEncoding(const Document& photo) {
    RenderCache cache(0);
    const Renderer renderer(photo, cache, {});
    releaseSpareMemory();
    const double before = residentGigabytes();
    std::atomic<double> peak = before;
    std::jthread watcher([&](const std::stop_token& stop) {
        for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(3)))
            peak = std::max<double>(peak, residentGigabytes());
    });
    const SelectionModel model(fetchedModelFolder());
    const auto encode = [&] { return EncodedView(model, renderer.input(), k24Megapixels.rect()); };
    require(encode().ask({{{2100, 1300}}}).front().rating > 0.5F, "the encoding");
    watcher = {};
    const double time = bestTime(encode), peer = productTime(290e9);
    report("Object: encoding a photo", "%6.0f ms, %5.2f times its 290 GFLOP at the product's rate (%.0f ms)",
           time, time / peer, peer);
    report("Object: memory while encoding", "%6.0f MB more, with the model's file", 1000 * (peak - before));
}

void reportPointing(const Document& photo) {
    setModelFolder(fromPath(fetchedModelFolder()));
    Editor editor(photo, kWindow);
    editor.tools().select(Selector::Target::Selection);
    editor.settle();
    const auto timeToOutline = [&](const std::function<void()>& act) {
        editor.tools().objects().hover(editor.session(), {});
        editor.settle();
        bool painted = false;
        const QObject listener;
        QObject::connect(&editor.canvas(), &Canvas::painted, &listener,
                         [&] { painted = editor.tools().objects().isHighlighting(); });
        const Stopwatch watch;
        act();
        require(waitUntil([&] { return painted; }), "no outline came");
        return float(watch.milliseconds());
    };
    std::vector<float> hovers, clicks, edges, exacts;
    for (int i = 0; i < kEvents; ++i)
        hovers.push_back(timeToOutline([&] { editor.moveTo({1500. + 12 * i, 900. + 3 * i}); }));
    for (int i = 0; i < 20; ++i) {
        clicks.push_back(timeToOutline([&] { editor.drag({{1500. + 50 * i, 900. + 12 * i}}); }));
        const Stopwatch watch;
        bool painted = false;
        const QObject listener;
        QObject::connect(&editor.canvas(), &Canvas::painted, &listener, [&] {
            painted = !editor.session().selection().empty() && editor.canvas().isCurrent();
        });
        require(waitUntil([&] { return painted; }), "no edge came");
        edges.push_back(float(watch.milliseconds()));
        editor.settle();
        exacts.push_back(float(watch.milliseconds()));
        require(editor.canvas().frame().image != editor.freshFrame(), "the tint");
        editor.session().undo();
    }
    for (const auto& [what, times] : {std::pair{"a hover, to the outline", &hovers},
                                      {"a click, to the outline", &clicks},
                                      {"from there to the finished edge, fit", &edges},
                                      {"from there to the exact picture, fit", &exacts}}) {
        const float time95 = percentile(*times, 0.95);
        report(std::string("Object: ") + what, "%6.1f ms, %5.2f slider frames; median %.1f", time95,
               inSliderFrames(time95), percentile(*times, 0.5));
    }
    setModelFolder({});
}

}  // namespace

void benchObjects() {
    if (fetchedModelFolder().empty())
        return report("Object", "skipped: 'edgewise model fetch' downloads the model");
    const Document photo = dandelionPhoto();
    if (isChosen("Object: encoding")) reportEncoding(photo);
    if (isChosen("Object: a hover")) reportPointing(photo);
}

}  // namespace edgewise
