// Sliders, undo, zoom and the step list, and that the canvas shows what an export would hold.

#include <QColorSpace>
#include <QDoubleSpinBox>
#include <QLabel>
#include <QSlider>

#include "core/document/registry.h"
#include "core/output/export.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/base/qt_text.h"
#include "ui/panels/step_panel.h"

namespace edgewise {

class EditingTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    static Document withDetail(Size size = {400, 300}) {
        return documentOf(photoPixels(size), {makeStep("detail")});
    }

    /// The document exported as an 8-bit PNG file and read back, to compare with a screenshot.
    QImage exported(const Document& document, int longSide = 0) const {
        exportDocument(document, scratch_ / "export.png",
                       {.depth = 8, .longSide = longSide, .existing = Existing::Replace});
        QImage image = QImage(fromPath(scratch_ / "export.png")).convertToFormat(QImage::Format_RGB32);
        image.setColorSpace({});
        return image;
    }

private Q_SLOTS:
    void theSettledViewEqualsTheExport() {
        Editor editor(withDetail({1800, 1200}));
        editor.dragSlider("p", {0.2, 0.6});
        QVERIFY(editor.settle());
        QCOMPARE(editor.shownPhoto(),
                 exported(editor.session().document(), editor.canvas().viewport().shown().longSide()));

        pressKeys(Qt::CTRL | Qt::Key_1);
        QVERIFY(editor.settle());
        const QRect visible = editor.canvas().viewport().visible().toRect();
        QCOMPARE(editor.shownPhoto(), exported(editor.session().document()).copy(visible));
    }

    void theLastSliderValueWinsAndTheDragIsOneUndoStep() {
        Editor editor(withDetail());
        pressKeys(Qt::CTRL | Qt::Key_1);
        editor.dragSlider("amount", {0.4, 0.1, 0.9, 0.3, 0.7, 1});
        QVERIFY(editor.settle());
        QCOMPARE(editor.step()["amount"], 5.);
        QCOMPARE(editor.shownPhoto(), exported(editor.session().document()));

        editor.dragSlider("amount", {1, 0});
        QCOMPARE(editor.undoSteps(), 2);
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(editor.step()["amount"], 5.);
        pressKeys(Qt::CTRL | Qt::SHIFT | Qt::Key_Z);
        QCOMPARE(editor.step()["amount"], 0.);
        QCOMPARE(editor.canvas().viewport().zoom(), 1.);
    }

    void aDoubleClickBesideTheHandleIsOneUndoStep() {
        Editor editor(documentOf(photoPixels(), {makeStep("adjust").set("exposure", 1)}));
        const QSlider& slider = *editor.slider("exposure");
        doubleClickAt(slider, QPointF(0.9 * slider.width(), slider.height() / 2.));
        QCOMPARE(editor.step()["exposure"], 0);
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(editor.step()["exposure"], 1);
    }

    void escapeAbandonsADrag() {
        Editor editor(withDetail());
        editor.onSlider("amount", QEvent::MouseButtonPress, 0.9);
        QVERIFY(editor.step()["amount"] > 4);
        pressKeys(Qt::Key_Escape);
        editor.onSlider("amount", QEvent::MouseMove, 0.1);
        editor.onSlider("amount", QEvent::MouseButtonRelease, 0.1);
        QCOMPARE(editor.step()["amount"], 2.);
        QCOMPARE(editor.undoSteps(), 0);
    }

    void valuesCanBeTypedSteppedAndReset() {
        Editor editor(withDetail());
        typeInto(*editor.control<QDoubleSpinBox>("Radius"), "3\r");
        QCOMPARE(editor.step()["radius"], 3.);
        pressKeys(Qt::Key_Right);
        QCOMPARE(editor.step()["radius"], 4.);
        QCOMPARE(editor.undoSteps(), 2);
        doubleClickAt(*editor.slider("radius"), {20, 8});
        QCOMPARE(editor.step()["radius"], 10.);
    }

    void holdingBackslashShowsTheOriginal() {
        Editor editor(withDetail());
        pressKeys(Qt::CTRL | Qt::Key_1);
        QTest::keyPress(&editor.canvas(), Qt::Key_Backslash);
        const QRect belowTheTag(0, 60, 400, 240);
        const QImage original = exported({editor.session().document().source}).copy(belowTheTag);
        QVERIFY(waitUntil([&] { return editor.shownPhoto().copy(belowTheTag) == original; }));
        QTest::keyRelease(&editor.canvas(), Qt::Key_Backslash);
        QVERIFY(editor.settle());
        QCOMPARE(editor.shownPhoto(), exported(editor.session().document()));
    }

    void theBaseViewShowsTheStepAtAmountZeroAndIsNotAnEdit() {
        Editor editor(withDetail());
        pressKeys(Qt::CTRL | Qt::Key_1);
        QVERIFY(editor.click("Base") && editor.settle());
        QCOMPARE(editor.shownPhoto(),
                 exported({editor.session().document().source, {makeStep("detail").set("amount", 0)}}));
        QVERIFY(!editor.session().hasUnsavedWork());
    }

    void stepsAreAddedReorderedSwitchedOffAndRemoved() {
        Editor editor(withDetail());
        const auto steps = [&] { return editor.session().document().steps; };
        QVERIFY(editor.chooseFromMenu("Detail"));
        editor.dragSlider("amount", {0});
        pressKeys(Qt::CTRL | Qt::Key_Up);
        QCOMPARE(steps().at(0)["amount"], 0.);
        clickOn(*editor.panel().headers().at(2)->findChild<QAbstractButton*>());
        QVERIFY(steps().at(0).enabled && !steps().at(1).enabled);
        QVERIFY(editor.click("Remove step"));
        QCOMPARE(steps().size(), 1U);
    }

    void theWheelZoomsAtTheCursor() {
        Editor editor(withDetail({2400, 2400}));
        pressKeys(Qt::CTRL | Qt::Key_1);
        const QPointF cursor(200, 150);
        const QPointF before = editor.canvas().sourceToWidget().unmap(cursor);
        QWheelEvent wheel(cursor, cursor, {}, {0, 240}, Qt::NoButton, {}, Qt::NoScrollPhase, false);
        QCoreApplication::sendEvent(&editor.canvas(), &wheel);
        QVERIFY(editor.canvas().viewport().zoom() > 1.5);
        VERIFY_BELOW((editor.canvas().sourceToWidget().map(before) - cursor).manhattanLength(), 3);
    }

    void aFailedRenderIsShownAsFailedAndNotAsADraft() {
        Editor editor(documentOf(photoPixels({40, 30}), {makeStep("deblur")}));
        editor.expectFailedRenders();
        editor.dragSlider("sigma", {1});
        QVERIFY(!editor.settle());
        VERIFY_CONTAINS(editor.notices().text(), "larger than the photo");
        QVERIFY(editor.control<QLabel>("Failed"));
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(editor.settle());
        QCOMPARE(editor.notices().text(), "");
    }

    void closingInMidRenderIsClean() {
        const Document slow =
            documentOf(photoPixels({2400, 1600}),
                       Steps(4, makeStep("detail").set("iterations", 10).set("threshold", 0.005)));
        Editor editor(slow);
        QVERIFY(!editor.canvas().isExact());
        QVERIFY(editor.close());
    }
};

EDGEWISE_TEST(EditingTest)

}  // namespace edgewise

#include "editing_test.moc"
