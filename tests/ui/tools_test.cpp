// The canvas tools, from mouse and pen events to the pixels on screen.

#include <QAbstractSpinBox>
#include <QApplication>
#include <QLineEdit>
#include <QMouseEvent>
#include <numeric>

#include "core/composite/paste_geometry.h"
#include "core/document/registry.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/exposure_time.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/base/qt_text.h"
#include "ui/tools/move_tool.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

class ToolsTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    /// A bright disc at (100, 100) on a darker ground.
    static Document disc() {
        return documentOf(drawn({400, 300}, 3, [](int, int x, int y) {
            return std::hypot(x - 100, y - 100) < 30 ? 0.7F : 0.35F;
        }));
    }
    /// The colour on the settled canvas at a point of the source photo; invalid if the render fails.
    static QColor shownAt(Editor& editor, Point at) {
        return editor.settle() ? editor.canvas().colourAt(at) : QColor();
    }

    void verifySavesAndReopens(Editor& editor) const {
        const Image before = rendered(editor.session().document());
        editor.files().saveTo(fromPath(scratch_ / "work.edgewise"));
        QVERIFY(editor.settle());
        Editor again;
        again.files().open(fromPath(scratch_ / "work.edgewise"));
        QVERIFY(again.settle());
        QCOMPARE_EQ(worstDifference(rendered(again.session().document()), before), 0.F);
    }

private Q_SLOTS:
    void paintingColoursWhileTheStrokeIsDrawn() {
        Editor editor(disc());
        pressKeys(Qt::Key_B);
        QVERIFY(editor.click("Sky 3"));
        editor.press({300, 200});
        for (int x = 301; x <= 340; ++x) editor.moveTo({double(x), 200});
        QVERIFY(shownAt(editor, {320, 120}).blue() > 130);
        editor.release({340, 200});
        QCOMPARE(editor.step().strokes("strokes").at(0)->samples.size(), 41U);

        QVERIFY(editor.click("Foliage 7"));
        editor.drag({{90, 100}, {110, 100}});
        QVERIFY(shownAt(editor, {100, 122}).red() > 220);
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(shownAt(editor, {100, 122}).red() < 190);
        QCOMPARE(editor.step().strokes("strokes").size(), 1U);
        verifySavesAndReopens(editor);
    }

    void aStrokeIsPickedRecolouredAndDeleted() {
        Editor editor(disc());
        pressKeys(Qt::Key_B);
        editor.drag({{90, 100}, {110, 100}});
        QVERIFY(editor.click("Pick a stroke"));
        editor.drag({{100, 101}});
        QVERIFY(editor.click("Sky 3"));
        QCOMPARE(editor.step().strokes("strokes").at(0)->colour, 0x5f96d3U);
        pressKeys(Qt::Key_Delete);
        QVERIFY(editor.step().strokes("strokes").empty());
    }

    void aPensPressureAndTheBracketKeysSizeTheStroke() {
        Editor editor(disc());
        pressKeys(Qt::Key_B);
        pressKeys(Qt::Key_BracketRight);
        const QPointingDevice pen("pen", 1, QInputDevice::DeviceType::Stylus,
                                  QPointingDevice::PointerType::Pen, QInputDevice::Capability::Pressure, 1,
                                  3);
        for (const auto type : {QEvent::TabletPress, QEvent::TabletRelease}) {
            QTabletEvent event(type, &pen, {200, 200}, {200, 200}, 0.4, 0, 0, 0, 0, 0, {}, Qt::LeftButton,
                               type == QEvent::TabletPress ? Qt::LeftButton : Qt::NoButton);
            QApplication::sendEvent(&editor.canvas(), &event);
        }
        QCOMPARE(editor.step().strokes("strokes").at(0)->samples.at(0).pressure, 0.4);
        VERIFY_BELOW(
            std::abs(editor.step().strokes("strokes")[0]->width * editor.canvas().viewport().zoom() - 15),
            0.2);
    }

    void aLassoedRegionIsDraggedTurnedAndNudged() {
        Editor editor(disc());
        pressKeys(Qt::Key_S);
        editor.selectBy("Lasso");
        editor.drag({{60, 60}, {140, 60}, {140, 140}, {60, 140}});
        pressKeys(Qt::Key_V);
        editor.press({100, 100});
        editor.moveTo({280, 180});
        QVERIFY(shownAt(editor, {280, 180}).red() > 170);
        editor.release({280, 180});

        const QPointF knob = editor.canvas().sourceToWidget().unmap(
            static_cast<const MoveTool*>(editor.tools().activeTool())->handles().at(4));
        editor.drag({fromQt(knob), {360, 180}});
        VERIFY_BELOW(std::abs(editor.step()["angle"] - 90), 1);  // The pointer is on whole pixels.
        pressKeys(Qt::Key_Right);
        QVERIFY((placementOf(editor.step())(Point{100, 100}) == Point{281, 180}));
        verifySavesAndReopens(editor);
        for (int i = 0; i < 2; ++i) pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(editor.step()["angle"], 0.);
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(editor.session().document().steps.empty() && !editor.session().document().selection.empty());
    }

    void aQuickSelectionOrARegionBecomesAMaskThatStaysEditable() {
        for (const char* shape : {"Quick", "Regions"}) {
            Editor editor(disc());
            pressKeys(Qt::Key_S);
            editor.selectBy(shape);
            editor.tools().selector().change([](Selector::Settings& settings) { settings.regions = 2; });
            QVERIFY(editor.settle());
            editor.drag({{95, 100}, {105, 100}});
            QVERIFY(editor.settle() && editor.chooseFromMenu("Adjust"));
            typeInto(*editor.control<QAbstractSpinBox>("Exposure"), "-5\r");
            QVERIFY(shownAt(editor, {100, 124}).red() < 50 && shownAt(editor, {100, 136}).red() == 89);
            QVERIFY(editor.click("Edit mask"));
            editor.selectBy("Rectangle");
            editor.drag({{0, 110}, {200, 200}}, Qt::ControlModifier);
            pressKeys(Qt::Key_H);
            QVERIFY(shownAt(editor, {100, 124}).red() > 170 && shownAt(editor, {100, 90}).red() < 50);
        }
    }

    void theMasksTintHidesWhileAdjustingAndStaysOutOfTheHistogram() {
        Editor editor(documentOf(flat({400, 300}, 0.4F), {makeStep("adjust")}));
        Histogram histogram;
        connect(&editor.canvas(), &Canvas::histogramChanged, this,
                [&](const Histogram& next) { histogram = next; });
        QVERIFY(editor.click("Limit area…"));
        editor.selectBy("Rectangle");
        editor.drag({{0, 0}, {200, 300}});
        QVERIFY(shownAt(editor, {100, 100}).blue() > 170);
        QVERIFY(waitUntil([&] { return histogram.shares[2][102] > 0; }));
        QCOMPARE(histogram.shares[2][102], 1.F);

        editor.onSlider("exposure", QEvent::MouseButtonPress, 0.7);
        QCOMPARE(shownAt(editor, {100, 100}).saturation(), 0);
        editor.onSlider("exposure", QEvent::MouseButtonRelease, 0.7);
        QCOMPARE(shownAt(editor, {100, 100}).saturation(), 0);
        QVERIFY(waitUntil([&] { return std::abs(histogram.shares[2][102] - 0.5) < 0.01; }));
        QVERIFY(histogram.shares[2] == histogram.shares[0]);

        editor.drag({{250, 50}, {350, 150}});
        QVERIFY(shownAt(editor, {300, 100}).saturation() > 50);
    }

    void theEyedropperIgnoresTheClippingMarks() {
        Editor editor(documentOf(flat({400, 300}, 1)));
        pressKeys(Qt::Key_J);
        QCOMPARE(shownAt(editor, {100, 100}), QColor(Qt::white));
    }

    void aCutOutIsDraggedInFromTheSecondPhoto() {
        Editor editor(disc());
        QImage cutOut(80, 80, QImage::Format_ARGB32);
        for (int i = 0; i < 6400; ++i)
            cutOut.setPixel(i % 80, i / 80,
                            std::hypot(i % 80 - 40, i / 80 - 40) < 10 ? 0xffff8080
                            : i % 80 > 4 && i % 80 < 76               ? 0xff808080
                                                                      : 0);
        QVERIFY(cutOut.save(fromPath(scratch_ / "cut.png")));
        editor.secondPhoto().showPhoto(readAsset(scratch_ / "cut.png"), {});
        QVERIFY(editor.settle() && editor.secondPhoto().isVisible());
        QApplication::processEvents();
        Canvas& secondCanvas = editor.secondPhoto().canvas();
        const QPoint target = secondCanvas.mapFromGlobal(
            editor.canvas().mapToGlobal(editor.canvas().sourceToWidget().map(QPointF(280, 180)).toPoint()));
        sendMouse(secondCanvas, QEvent::MouseButtonPress, secondCanvas.rect().center());
        sendMouse(secondCanvas, QEvent::MouseMove, target);
        sendMouse(secondCanvas, QEvent::MouseButtonRelease, target);
        QVERIFY(shownAt(editor, {280, 180}).red() > 190);
    }

    void croppingAndTurningKeepTheToolsOnTheSourcesPixels() {
        Editor editor(disc());
        pressKeys(Qt::Key_C);
        editor.drag({{50, 40}, {250, 190}});
        QVERIFY(editor.click("Turn right") && editor.click("Done"));
        QVERIFY((editor.canvas().viewport().picture() == Size{150, 200}));
        QVERIFY(shownAt(editor, {100, 100}).red() > 170 && shownAt(editor, {200, 100}).red() < 100);
        pressKeys(Qt::Key_C);
        editor.drag({{20, 100}, {380, 136}}, Qt::ControlModifier);
        VERIFY_BELOW(std::abs(editor.step()["angle"] + 5.71), 0.1);
    }

    void linesAndClicksOnThePhotoSetParameters() {
        Editor editor(documentOf(drawn({200, 150}, 3, [](int c, int, int) { return c == 0 ? 0.6F : 0.5F; })));
        QVERIFY(editor.chooseFromMenu("Deblur") && editor.click("A streak"));
        editor.drag({{50, 50}, {54, 47}});
        QCOMPARE((std::array{editor.step()["length"], editor.step()["angle"]}), (std::array{5., 36.9}));
        QVERIFY(editor.chooseFromMenu("Adjust") && editor.click("Pick a neutral grey"));
        editor.drag({{80, 80}});
        QCOMPARE(shownAt(editor, {20, 20}).saturation(), 0);
    }

    void aBlurIsEstimatedInABoxAndStoredInTheStep() {
        const Image cup = samplePixels("coffee.png", {120, 20, 420, 300});
        Editor editor(documentOf(drawn({290, 280}, 3, [&](int c, int x, int y) {
            return std::accumulate(cup.at(c, x, y), cup.at(c, x + 9, y), 0.F) / 9;
        })));
        QVERIFY(editor.chooseFromMenu("Deblur") && editor.click("In a part"));
        editor.drag({{20, 20}, {270, 260}});
        QVERIFY(editor.settle());
        QVERIFY(editor.step().is("shape", "kernel") &&
                editor.step().file("kernel")->picture.size().width >= 9);
    }

    void autoSetsTheTonesInOneUndoStep() {
        Editor editor(
            documentOf(mapped(photoPixels(), [](float value) { return value / 3; }), {makeStep("adjust")}));
        QVERIFY(editor.click("Auto") && editor.settle());
        VERIFY_BELOW(1, editor.step()["exposure"]);
        QCOMPARE(editor.undoSteps(), 1);
    }

    void aVariationIsAppliedByAClick() {
        Editor editor(documentOf(photoPixels(), {makeStep("detail")}));
        QVERIFY(editor.click("Variations…") && editor.click("p = 0.2, radius 10"));  // The current values.
        QCOMPARE(editor.undoSteps(), 0);
        QVERIFY(editor.click("Variations…") && editor.click("p = 1.4, radius 30"));
        QCOMPARE((std::array{editor.step()["p"], editor.step()["radius"]}), (std::array{1.4, 30.}));
    }

    void aMergedBracketOpensWithAToneMapAndItsReferencesCameraData() {
        const auto shot = [&](const std::string& name, float level, double seconds) {
            const auto record = [&](Picture& picture) {
                picture.metadata.exif = tiffBlock(tagsOf({.seconds = seconds}));
            };
            exportDocument(withPicture(flat({40, 30}, level), record), scratch_ / name);
            return fromPath(scratch_ / name);
        };
        Editor editor;
        editor.files().merge({shot("light.png", 0.57F, 0), shot("dark.png", 0.3F, 1. / 64)});
        QVERIFY(editor.settle());
        QCOMPARE(editor.control<QLineEdit>("dark.png")->text(), "1/64");
        QCOMPARE(editor.control<QLineEdit>("light.png")->text(), "");
        QVERIFY(editor.click("dark.png") && editor.click("Merge") && editor.settle());
        QVERIFY(editor.step().type->key == "tonemap");
        QCOMPARE(editor.session().origin().file, scratch_ / "dark-hdr.exr");
        const Picture merged = editor.session().document().photo();
        QCOMPARE(cameraSettings(merged.metadata).seconds, 1. / 64);
        VERIFY_BELOW(worstDifference(*merged.colour.whole(), flat({40, 30}, 0.3F)), 0.005);
    }
};

EDGEWISE_TEST(ToolsTest)

}  // namespace edgewise

#include "tools_test.moc"
