// What the renderer shows during a gesture: held analyses and stand-ins, and that neither outlasts it.

#include "core/image/colour_models.h"
#include "core/render/renderer.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

/// A gesture that starts from a solved document. The test changes `now`.
struct Gesture {
    explicit Gesture(const Document& start, int step = 0) : solved(start), now(start), edited(step) {
        Renderer(solved, cache, {.edited = edited}).render(all());
    }

    Rect all() const { return solved.framing().size.rect(); }
    Renderer renderer() { return {now, cache, {.edited = edited, .solved = &solved}}; }
    Image frame() { return renderer().render(all()).colour->copy(all()); }
    /// How many dB nearer to the real result the frame is than the picture before the gesture.
    double progress() { return psnr(frame(), rendered(now)) - psnr(rendered(solved), rendered(now)); }

    Document solved, now;
    int edited;
    RenderCache cache{200'000'000};
};

int analyses = 0, renders = 0;

/// A Denoise step that counts its analyses and renders.
Step countingStep() {
    static const StepType kType = [] {
        StepType type = *makeStep("denoise").type;
        type.analyse = [](const Step& step, const StepInput& input) {
            ++analyses;
            Operation operation = makeStep("denoise").type->analyse(step, input);
            operation.render = [render = operation.render](const StepInput& from, Rect region, int shrink) {
                ++renders;
                return render(from, region, shrink);
            };
            return operation;
        };
        return type;
    }();
    return Step(kType);
}

Step painted(const std::vector<Stroke::Sample>& samples) {
    Step step = makeStep("colorize");
    step.strokes("strokes").emplace_back(Stroke{.colour = 0xd03020, .width = 4, .samples = samples});
    return step;
}

}  // namespace

class GestureTest : public QObject {
    Q_OBJECT

    Image grainy_ = withGrain(photoPixels({320, 240}), 0.03F);

private Q_SLOTS:
    void aStepFurtherDownNeitherAnalysesNorRendersAgain() {
        Gesture gesture(documentOf(grainy_, {makeStep("adjust").set("exposure", 0.1), countingStep()}));
        analyses = renders = 0;
        for (const double exposure : {0.2, 0.5, -1.}) {
            gesture.now.steps[0].set("exposure", exposure);
            gesture.frame();
        }
        QCOMPARE(analyses + renders, 0);
        QCOMPARE(gesture.renderer().fidelity(), Fidelity::StandIn);
        VERIFY_BELOW(42, psnr(gesture.frame(), rendered(gesture.now)));
    }

    void aSlowStepsOwnSliderFadesBetweenKeptResults() {
        Gesture gesture(documentOf(grainy_, {countingStep()}));
        renders = 0;
        for (const double luminance : {0.1, 0.15, 0.2, 0.25, 0.3}) {
            gesture.now.steps[0].set("luminance", luminance);
            gesture.frame();
        }
        QCOMPARE(renders, 2);
        VERIFY_BELOW(8, gesture.progress());
    }

    void aSlowStepsLengthWaitsForASolve() {
        Gesture gesture(documentOf(grainy_, {makeStep("deblur").set("shape", "motion").set("length", 5)}));
        gesture.now.steps[0].set("length", 9);
        QCOMPARE(gesture.renderer().fidelity(), Fidelity::Unsolved);
        QCOMPARE_EQ(worstDifference(gesture.frame(), rendered(gesture.solved)), 0.F);
    }

    void aPointwiseStepIsNeverApproximated() {
        Gesture gesture(documentOf(grainy_, {makeStep("denoise"), makeStep("adjust"), makeStep("curves")}),
                        1);
        gesture.now.steps[1].set("shadows", 0.7);
        QCOMPARE_EQ(worstDifference(gesture.frame(), rendered(gesture.now)), 0.F);
    }

    void nothingThatAGestureShowedOutlastsIt() {
        const Steps steps{makeStep("detail"), makeStep("tonemap"), makeStep("denoise"),
                          makeStep("adjust").set("shadows", 0.5), makeStep("detail").set("radius", 3)};
        for (const auto& [edited, key] : {std::pair{0, "p"}, {1, "detail"}, {2, "colour"}, {3, "exposure"}}) {
            Gesture gesture(documentOf(grainy_, steps), edited);
            gesture.now.steps[edited].set(key, 0.7);
            VERIFY_BELOW(0, worstDifference(gesture.frame(), rendered(gesture.now)));
            for (int step = 0; step < std::ssize(steps); ++step) {
                Renderer atRest(gesture.now, gesture.cache, {.edited = step});
                QCOMPARE_EQ(worstDifference(*atRest.render(gesture.all()).colour, rendered(gesture.now)),
                            0.F);
            }
        }
    }

    void aRemovedThingDoesNotShineThroughAnEarlierSlider() {
        const Rect spot{90, 90, 110, 110};
        const Image photo = drawn({200, 200}, 3, [&](int, int x, int y) {
            return spot.contains(Rect{x, y, x + 1, y + 1}) ? 0.95F : 0.2F + float(x) / 1000;
        });
        const std::vector<Point> around{{85, 85}, {115, 85}, {115, 115}, {85, 115}};
        const Step remove =
            makeStep("remove").set("region", Selection{{makePart("polygon").set("points", around)}});
        Gesture gesture(documentOf(photo, {makeStep("adjust").set("exposure", 0.1), remove}));
        gesture.now.steps[0].set("exposure", -1.5);
        VERIFY_BELOW(worstDifference(gesture.frame().copy(spot), rendered(gesture.now)), 0.03);
    }

    void whatALaterStepAddsLosesItsColourWithThePhoto() {
        Gesture gesture(documentOf(grainy_, {makeStep("adjust").set("exposure", 0.1), makeStep("denoise")}));
        gesture.now.steps[0].set("saturation", 0);
        const Image frame = gesture.frame();
        VERIFY_BELOW(worstDifference(frame.copyChannels(0), frame.copyChannels(2)), 0.01);
    }

    void freshPaintShowsAtOnceAndWaitsForItsSolve() {
        Gesture gesture(documentOf(flat({600, 200}, 0.5F), {makeStep("colorize")}));
        gesture.now.steps[0].values() = painted({{{100, 100}}, {{140, 100}}}).values();
        const Image frame = gesture.frame();
        QCOMPARE(gesture.renderer().fidelity(), Fidelity::Unsolved);
        VERIFY_BELOW(0.4, frame(0, 120, 100) - frame(2, 120, 100));
        VERIFY_BELOW(std::abs(greyAt(frame, 120, 100) - 0.5), 1e-3);
        QCOMPARE_EQ(frame(0, 300, 100), frame(2, 300, 100));
    }

    /// The window draws the stroke itself on top, so only what lies around it can be seen.
    void freshPaintShowsAroundItsStrokeUpToAnEdge() {
        const Image photo = drawn({3000, 200}, 3, [](int, int, int y) { return y < 100 ? 0.5F : 0.25F; });
        Gesture gesture(documentOf(photo, {makeStep("colorize")}));
        const SharedStroke stroke({.colour = 0xc03020, .width = 16, .samples = {{{100, 90}}, {{140, 90}}}});
        gesture.now.steps[0].set("strokes", Strokes{stroke});
        const Image frame = gesture.frame();
        VERIFY_BELOW(0.2, frame(0, 120, 72) - frame(2, 120, 72));
        VERIFY_BELOW(std::abs(frame(0, 120, 108) - frame(2, 120, 108)), 1e-6);
    }

    void aPaintsNewColourNeedsNoSolve() {
        const Image photo = drawn({1200, 800}, 3, [](int, int x, int) { return x < 451 ? 0.5F : 0.2F; });
        Gesture gesture(documentOf(photo, {painted({{{30, 50}}, {{100, 150}}})}));
        Stroke stroke = *gesture.now.steps[0].strokes("strokes").front();
        stroke.colour = 0x3060c0;
        gesture.now.steps[0].strokes("strokes") = {SharedStroke(stroke)};
        QCOMPARE(gesture.renderer().fidelity(), Fidelity::StandIn);
        VERIFY_BELOW(15, gesture.progress());
    }

    void aDraggedPasteIsSharpAndBlended() {
        const std::vector<Point> outline{{20, 30}, {380, 10}, {400, 300}, {60, 330}};
        const Step paste =
            makeStep("paste").set("region", Selection{{makePart("polygon").set("points", outline)}});
        const Image photo = photoPixels({600, 500});
        for (const double own : {0., 0.85}) {
            Gesture gesture(documentOf(photo, {Step(paste).set("own-colours", own)}));
            gesture.now.steps[0].set("x", 230).set("y", 120);
            const Image frame = gesture.frame();
            VERIFY_BELOW(15, gesture.progress());
            VERIFY_BELOW(worstDifference(frame.copy({340, 200, 540, 380}), rendered(gesture.now)), 0.02);
            VERIFY_BELOW(worstDifference(frame.copy({0, 0, 245, 500}), photo), 1e-6);
        }
    }
};

EDGEWISE_TEST(GestureTest)

}  // namespace edgewise

#include "gesture_test.moc"
