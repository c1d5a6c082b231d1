// Frames during a gesture: partial repaints, drafts and stand-ins, and that the last frame is exact.

#include <QPainter>
#include <opencv2/imgproc.hpp>

#include "core/render/renderer.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"
#include "ui/preview/draft_scaling.h"
#include "ui/preview/pacer.h"
#include "ui/tools/gestures.h"
#include "ui/tools/move_tool.h"

namespace edgewise {

class PreviewTest : public QObject {
    Q_OBJECT

    static constexpr Size kPhoto{900, 600};

    /// A step that pastes an ellipse of the photo itself, centred on `at`.
    static Step pasteTo(Point at) {
        return pasteOf({}, {{makePart("polygon").set("points", ellipseIn({60, 60}, {160, 140}))}}, {110, 100},
                       at);
    }

    /// Paints an exact or a draft frame. The painter retains its last frame, so it may repaint only a part.
    static PreviewFrame frameOf(FramePainter& painter, const PreviewRequest& request, bool exact) {
        RenderCache cache(0);
        Renderer renderer(request.document, cache, {});
        const FramePainter::Job job{request, request.document, renderer};
        return exact ? painter.exact(job) : painter.draft(job);
    }

    Source photo_ = documentOf(photoPixels(kPhoto)).source;
    Step colorize_ = makeStep("colorize").set("spread", "photo");

private Q_SLOTS:
    void aDraftIsScaledBilinearlyOverWhatLiesUnderIt() {
        const auto matOf = [](QImage& image) {
            return cv::Mat(image.height(), image.width(), CV_8UC4, image.bits(), image.bytesPerLine());
        };
        RandomEdits random(1);
        const auto noise = [&](QSize size, double clearShare) {
            QImage image(size, QImage::Format_ARGB32_Premultiplied);
            for (int i = 0; i < size.width() * size.height(); ++i)
                image.setPixel(i % size.width(), i / size.width(),
                               random.chance(clearShare) ? 0 : 0xff000000 | random.below(1 << 24));
            return image;
        };
        // The draft overhangs the frame on two sides, and the clip stops short of a third.
        const QRect place(-3, -2, 90, 80);
        const Rect clip{0, 0, 87, 71};
        for (const QSize size : {QSize(1, 1), QSize(23, 19), QSize(90, 80), QSize(111, 97)}) {
            QImage draft = noise(size, 0.3), scaled(place.size(), draft.format());
            const QImage under = noise({87, 78}, 0), before = noise(under.size(), 0);
            cv::resize(matOf(draft), matOf(scaled), {place.width(), place.height()});
            QImage expected = before, frame = before;
            {
                QPainter painter(&expected);
                painter.setClipRect(0, 0, clip.right, clip.bottom);
                painter.drawImage(0, 0, under);
                painter.drawImage(place.topLeft(), scaled);
            }
            drawScaled(draft, place, frame, clip, under);
            VERIFY_BELOW(cv::norm(matOf(frame), matOf(expected), cv::NORM_INF), 3.5);
        }
    }

    void aDragRepaintsOnlyWhereTheRegionWasAndIs() {
        PreviewRequest request{.document = {photo_, {makeStep("detail"), pasteTo({600, 300})}},
                               .visible = {0, 0, 900, 600},
                               .shown = {420, 280}};
        FramePainter painter;
        const QImage before = frameOf(painter, request, true).image;
        request.document.steps[1].set("x", 520);
        const PreviewFrame draft = frameOf(painter, request, false);
        QCOMPARE(draft.kind, PreviewFrame::Kind::Draft);
        QVERIFY(draft.image != before);
        QVERIFY(QRect(230, 100, 120, 90).contains(draft.repainted));
        QCOMPARE(draft.image.copy(0, 0, 230, 280), before.copy(0, 0, 230, 280));
        VERIFY_BELOW(0.99, draft.resolution);
        QVERIFY(QRect(230, 100, 120, 90).contains(frameOf(painter, request, true).repainted));
    }

    void freshPaintRepaintsOnlyItsStrokeUntilASolveArrives() {
        const auto painted = [&](double length) {
            const SharedStroke stroke(
                {.colour = 0xc03020, .width = 20, .samples = {{{400, 300}}, {{400 + length, 300}}}});
            return Document{photo_, {Step(colorize_).set("strokes", Strokes{stroke})}};
        };
        RenderCache cache(std::size_t(1) << 28);
        const auto draftOf = [&](FramePainter& painter, const Document& document, const Document& solved) {
            const PreviewRequest request{.document = document, .visible = {0, 0, 900, 600}, .shown = kPhoto};
            Renderer renderer(document, cache, {.edited = 0, .solved = &solved});
            return painter.draft({request, document, renderer});
        };
        FramePainter painter;
        draftOf(painter, painted(10), painted(10));
        int lastSolved = 10;
        for (const auto& [length, solvedLength] :
             {std::pair{30, 10}, {50, 10}, {70, 50}, {90, 50}, {90, 70}, {95, 70}}) {
            const PreviewFrame frame = draftOf(painter, painted(length), painted(solvedLength));
            QCOMPARE(QRect(350, 250, 190, 100).contains(frame.repainted),
                     solvedLength == std::exchange(lastSolved, solvedLength));
            FramePainter fresh;
            QCOMPARE(frame.image, draftOf(fresh, painted(length), painted(solvedLength)).image);
        }
        // The solve changes more than any of the frames that waited for it.
        draftOf(painter, painted(90), painted(90));
        draftOf(painter, painted(110), painted(90));
        FramePainter fresh;
        QCOMPARE(draftOf(painter, painted(110), painted(110)).image,
                 draftOf(fresh, painted(110), painted(110)).image);
        // A change that cannot show yet leaves the frame as it is, but no longer exact.
        Document further = painted(110);
        further.steps[0].set("reach", 1);
        QCOMPARE(draftOf(painter, further, painted(110)).kind, PreviewFrame::Kind::Draft);
    }

    void aDragLeavesNoTrail() {
        PreviewRequest request{.document = {photo_, {makeStep("detail"), pasteTo({200, 300})}},
                               .visible = {0, 0, 900, 600},
                               .shown = {300, 200}};
        FramePainter painter;
        const QImage before = frameOf(painter, request, true).image;
        for (const int x : {200, 350, 500, 650}) {
            request.document.steps[1].set("x", x);
            frameOf(painter, request, false);
        }
        const QRect crossed(90, 0, 140, 200), landed(240, 90, 20, 20);
        QCOMPARE(painter.frame().image.copy(crossed), before.copy(crossed));
        QVERIFY(painter.frame().image.copy(landed) != before.copy(landed));
    }

    void aPatchedFrameEndsTheSameAsAFreshOne() {
        RandomEdits random(5);
        for (const Size shown : {Size{211, 141}, {700, 467}, kPhoto}) {
            Step masked = makeStep("adjust").set("exposure", 1);
            PreviewRequest request{.document = {photo_,
                                                {pasteTo({400, 300}), masked,
                                                 makeStep("detail").set("radius", 3), makeStep("crop")}},
                                   .visible = {100, 50, 600, 400},
                                   .shown = shown,
                                   .markClipping = true};
            FramePainter painter;
            Steps& steps = request.document.steps;
            for (int i = 0; i < 16; ++i) {
                const Point at = random.within(kPhoto);
                if (random.chance(0.6))
                    steps[0].set("x", std::round(at.x - 110)).set("y", std::round(at.y - 100));
                if (random.chance(0.4))
                    steps[1].mask = {
                        {makePart("polygon").set("points", ellipseIn(at, at + Point{70, 40}))}, 0, 6};
                if (random.chance(0.15)) steps[3].set("angle", random.below(5));
                if (random.chance(0.1)) request.visible.translate(9, 4);
                const bool exact = random.chance(0.4);
                const PreviewFrame frame = frameOf(painter, request, exact);
                if (frame.kind != PreviewFrame::Kind::Exact) continue;
                FramePainter fresh;
                const PreviewFrame expected = frameOf(fresh, request, true);
                QCOMPARE(frame.image, expected.image);
                QCOMPARE(frame.marked, expected.marked);
            }
        }
    }

    void aSlowStartDoesNotLeaveAGestureCoarse() {
        Pacer pacer;
        const auto after = [&](std::initializer_list<double> times) {
            for (const double time : times) pacer.record(time * Pacer::kBudget / 50);
            return pacer.coarsenessFor({});
        };
        QCOMPARE(after({150, 20}), 1);
        QCOMPARE(after({150, 60}), 2);
        QCOMPARE(after({15, 15, 15, 15}), 1);
        QCOMPARE(after({60, 60, 60}), 2);
        QCOMPARE(after({15, 15, 15, 15, 15, 15}), 2);
        QCOMPARE(pacer.coarsenessFor(Hash().add("another")), 1);
    }

    void draggingTheNormKeepsTheHistogramLiveAndEndsExact() {
        Editor editor({photo_, {makeStep("detail")}});
        editor.settle();
        int histograms = 0;
        const QObject listener;
        connect(&editor.canvas(), &Canvas::histogramChanged, &listener, [&] { ++histograms; });
        editor.onSlider("p", QEvent::MouseButtonPress, 0.3);
        for (const double share : {0.4, 0.6, 0.9}) {
            const int before = histograms;
            editor.onSlider("p", QEvent::MouseMove, share);
            QVERIFY(waitUntil([&] { return editor.canvas().isCurrent(); }));
            QVERIFY(histograms > before);
        }
        editor.onSlider("p", QEvent::MouseButtonRelease, 0.9);
        editor.settle();
        QCOMPARE(editor.canvas().frame().image, editor.freshFrame());
    }

    void aStandInIsReplacedByTheExactResult() {
        const Document document{photo_, {pasteTo({600, 300})}}, unpainted{photo_, {makeStep("colorize")}};
        for (const Document& start : {document, unpainted}) {
            Editor editor(start);
            editor.canvas().zoomTo(1);
            editor.settle();
            const QImage before = editor.canvas().frame().image;
            editor.press({600, 300});
            for (int i = 1; i <= 8; ++i) {
                editor.moveTo({600. - 9 * i, 300});
                QVERIFY(waitUntil([&] { return editor.canvas().isCurrent(); }));
            }
            QVERIFY(editor.canvas().frame().image != before);
            editor.settle();  // The mouse is still, with its button down.
            QCOMPARE(editor.canvas().frame().image, editor.freshFrame());
            editor.moveTo({500, 340});
            editor.release({500, 340});
            editor.settle();
            QCOMPARE(editor.canvas().frame().image, editor.freshFrame());
        }
    }
};

EDGEWISE_TEST(PreviewTest)

}  // namespace edgewise

#include "preview_test.moc"
