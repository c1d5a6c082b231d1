// The retouching brushes, the polygon, and how masks are shown.

#include <QAbstractSpinBox>
#include <QApplication>
#include <QColorDialog>
#include <QTabletEvent>
#include <QToolButton>

#include "core/steps/heal.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

class RetouchingTest : public QObject {
    Q_OBJECT

    /// A grey of 102 levels, with a white spot at (100, 100).
    static Document spotted(Steps steps = {}) {
        return documentOf(
            drawn({400, 300}, 3,
                  [](int, int x, int y) { return std::hypot(x - 100, y - 100) < 9 ? 1 : 0.4F; }),
            std::move(steps));
    }
    static QColor colourAt(Editor& editor, Point at) {
        return editor.settle() ? editor.canvas().colourAt(at) : QColor();
    }
    static QPointF onCanvas(Editor& editor, Point at) {
        return editor.canvas().sourceToWidget().map(toQt(at));
    }
    static void hover(Editor& editor, Point at) {
        QMouseEvent move(QEvent::MouseMove, onCanvas(editor, at), QPointF(), Qt::NoButton, Qt::NoButton, {});
        QApplication::sendEvent(&editor.canvas(), &move);
    }
    static QString lastEdit(Editor& editor) {
        return editor.session().history().entries().back().description;
    }

private Q_SLOTS:
    void dodgingShowsUnderTheHandAndBuildsUp() {
        Editor editor(spotted());
        pressKeys(Qt::Key_D);
        editor.press({200, 200});
        editor.moveTo({300, 200});
        const int once = colourAt(editor, {250, 200}).red();
        VERIFY_BELOW(104, once);
        editor.release({300, 200});
        editor.drag({{200, 200}}, Qt::ShiftModifier);
        VERIFY_BELOW(once + 2, colourAt(editor, {250, 200}).red());
        editor.drag({{200, 50}, {300, 50}}, Qt::ControlModifier);
        VERIFY_BELOW(colourAt(editor, {250, 50}).red(), 100);
        QCOMPARE(lastEdit(editor), "Burn");
        QCOMPARE(editor.canvas().frame().image, editor.freshFrame());

        editor.press({50, 250});
        pressKeys(Qt::Key_Escape);
        editor.release({90, 250});
        QCOMPARE(editor.step().list("brushwork").size(), 3U);
        QCOMPARE(editor.undoSteps(), 3);
    }

    void theStrokesViewCoversThePhoto() {
        Editor editor(spotted());
        pressKeys(Qt::Key_D);
        editor.drag({{300, 200}});
        QVERIFY(editor.settle() && editor.click("Strokes"));
        VERIFY_BELOW(std::abs(colourAt(editor, {100, 100}).red() - 128), 2);
        VERIFY_BELOW(132, colourAt(editor, {300, 200}).red());
    }

    void erasingWhereNothingWasPaintedAddsNoStep() {
        Editor editor(spotted());
        pressKeys(Qt::Key_D);
        QVERIFY(editor.click("Erase"));
        editor.drag({{200, 200}, {300, 200}});
        QVERIFY(editor.session().document().steps.empty());
    }

    void aPensTapCountsWithItsGreatestPressure() {
        Editor editor(spotted());
        pressKeys(Qt::Key_S);
        editor.selectBy("Soft brush");
        chooseFrom(*editor.control<QToolButton>("Show the selection as"), "Black and white");
        QVERIFY(editor.settle());
        const QPointingDevice pen("pen", 1, QInputDevice::DeviceType::Stylus,
                                  QPointingDevice::PointerType::Pen, QInputDevice::Capability::Pressure, 1,
                                  3);
        const QPointF at = onCanvas(editor, {200, 200});
        for (const auto& [type, pressure] :
             {std::pair{QEvent::TabletPress, 0.1}, {QEvent::TabletMove, 0.6}, {QEvent::TabletRelease, 0.}}) {
            QTabletEvent event(type, &pen, at, at, pressure, 0, 0, 0, 0, 0, {},
                               type == QEvent::TabletMove ? Qt::NoButton : Qt::LeftButton,
                               type == QEvent::TabletRelease ? Qt::NoButton : Qt::LeftButton);
            QApplication::sendEvent(&editor.canvas(), &event);
        }
        VERIFY_BELOW(std::abs(colourAt(editor, {200, 200}).redF() - 0.6), 0.03);
    }

    void theCloneBrushShowsItsSourceAndKeepsItAligned() {
        Editor editor(spotted());
        pressKeys(Qt::Key_K);
        editor.drag({{100, 100}});
        QVERIFY(editor.settle() && editor.undoSteps() == 0);
        hover(editor, {250, 200});
        QCOMPARE(editor.canvas().grab().toImage().pixelColor(onCanvas(editor, {250, 200}).toPoint()).red(),
                 255);
        editor.press({250, 200});
        QCOMPARE(colourAt(editor, {250, 200}).red(), 255);
        editor.release({250, 200});

        const auto lastOffset = [&] { return offsetOf(editor.step().list("brushwork").back()); };
        const Point first = lastOffset();
        pressKeys(Qt::Key_Right);
        editor.drag({{300, 250}});
        QVERIFY((lastOffset() == first - Point{1, 0}));
        QVERIFY(editor.click("Aligned"));
        editor.drag({{300, 50}});
        QCOMPARE(colourAt(editor, {300, 50}).red(), 255);
        editor.drag({{250, 200}}, Qt::ControlModifier);
        editor.drag({{50, 250}});
        QCOMPARE(colourAt(editor, {50, 250}).red(), 255);
        QCOMPARE(editor.session().document().steps.size(), 1U);
    }

    void aMirroredOrTurnedCloneStaysAligned() {
        Editor editor(spotted());
        pressKeys(Qt::Key_K);
        editor.drag({{140, 100}});
        pressKeys(Qt::Key_M);
        editor.drag({{250, 200}});
        editor.drag({{290, 200}});
        QCOMPARE(colourAt(editor, {290, 200}).red(), 255);
        editor.drag({{140, 100}}, Qt::ControlModifier);
        for (int i = 0; i < 9; ++i) pressKeys(Qt::SHIFT | Qt::Key_Greater);
        editor.drag({{250, 40}});
        hover(editor, {250, 80});
        QCOMPARE(editor.canvas().grab().toImage().pixelColor(onCanvas(editor, {250, 80}).toPoint()).red(),
                 255);
        editor.drag({{250, 80}});
        QCOMPARE(colourAt(editor, {250, 80}).red(), 255);
    }

    void healingAndCloningInTurnTakeThreeStepsAtMost() {
        Editor editor(spotted());
        pressKeys(Qt::Key_K);
        editor.drag({{100, 100}});
        for (const Qt::Key tool : {Qt::Key_E, Qt::Key_K, Qt::Key_E, Qt::Key_K, Qt::Key_E}) {
            pressKeys(tool);
            editor.drag({{250, 200}}, Qt::ShiftModifier);
            QCOMPARE(colourAt(editor, {250, 200}).red() == 255, editor.undoSteps() == 2);
        }
        QCOMPARE(editor.session().document().steps.size(), 3U);
    }

    void aHealedSpotIsResizedByItsHandleOrItsField() {
        Step heal = makeStep("heal");
        heal.addItem("spots")
            .set("strokes", Strokes{SharedStroke({.width = 16, .samples = {{{100, 100}}}})})
            .set("y", 18);
        Editor editor(spotted({heal}));
        pressKeys(Qt::Key_E);
        const auto width = [&] { return editor.step().list("spots").at(0).strokes("strokes").at(0)->width; };
        editor.drag({{100, 100}, {101, 100}});
        QCOMPARE(editor.undoSteps(), 0);
        VERIFY_BELOW(130, colourAt(editor, {100, 100}).red());
        editor.drag({{108, 100}, {118, 100}});
        VERIFY_BELOW(std::abs(width() - 36), 2.1);
        VERIFY_BELOW(worstDifference(rendered(editor.session().document()), flat({400, 300}, 0.4F)), 0.01);
        typeInto(*editor.control<QAbstractSpinBox>("Spot size"), "50\r");
        QCOMPARE(width(), 50.);
        QCOMPARE(editor.undoSteps(), 2);
    }

    void aPolygonClosesInThreeWaysAndCanBeTakenBack() {
        Editor editor(spotted());
        pressKeys(Qt::Key_S);
        editor.selectBy("Polygon");
        const auto clickAll = [&](const Points& corners) {
            for (const Point corner : corners) editor.drag({corner});
        };
        const auto corners = [&] {
            return editor.session().selection().parts.back().points("points").size();
        };
        clickAll({{20, 20}, {120, 20}, {120, 120}, {20, 120}, {21, 21}, {21, 21}});
        QCOMPARE(corners(), 4U);
        QCOMPARE(lastEdit(editor), "Select: Polygon");
        clickAll({{200, 20}, {300, 20}, {300, 120}});
        doubleClickAt(editor.canvas(), onCanvas(editor, {250, 150}));
        QCOMPARE(editor.undoSteps(), 2);
        QCOMPARE(corners(), 4U);

        clickAll({{20, 200}, {120, 200}, {120, 280}});
        pressKeys(Qt::Key_Escape);
        pressKeys(Qt::Key_Return);
        QCOMPARE(editor.undoSteps(), 2);
        editor.drag({{10, 10}}, Qt::ControlModifier);
        clickAll({{130, 10}, {390, 290}});
        pressKeys(Qt::Key_Backspace);
        clickAll({{10, 130}});
        pressKeys(Qt::Key_Return);
        QCOMPARE(corners(), 3U);
        QVERIFY(colourAt(editor, {40, 40}).saturation() == 0 &&
                colourAt(editor, {115, 80}).saturation() > 50);
        QVERIFY(editor.click("Edge…"));
        typeInto(*editor.control<QAbstractSpinBox>("Smooth"), "20\r");
        QCOMPARE(colourAt(editor, {117, 117}).saturation(), 0);
    }

    void aSelectionIsShownInAnyColourInBlackAndWhiteOrOnBlack() {
        Editor editor(spotted());
        pressKeys(Qt::Key_S);
        editor.selectBy("Rectangle");
        editor.drag({{200, 0}, {400, 300}});
        const auto choose = [&](const QString& item) {
            chooseFrom(*editor.control<QToolButton>("Show the selection as"), item);
        };
        const auto levels = [&] {
            return std::pair(colourAt(editor, {100, 100}).red(), colourAt(editor, {300, 100}).red());
        };
        choose("Black and white");
        QCOMPARE(levels(), std::pair(0, 255));
        choose("On black");
        QCOMPARE(levels(), std::pair(0, 102));
        choose("Colour of the tint…");
        auto* dialog = editor.findChild<QColorDialog*>();
        dialog->setCurrentColor(Qt::green);
        QCOMPARE(levels(), std::pair(255, 51));
        dialog->reject();
        QCOMPARE(levels(), std::pair(0, 102));
    }

    void paintingAMaskShowsTheEffectIfThereIsOne() {
        for (const double exposure : {0, 1}) {
            Editor editor(spotted({makeStep("adjust").set("exposure", exposure)}));
            QVERIFY(editor.click("Limit area…"));
            editor.selectBy("Soft brush");
            const auto isTinted = [&] { return colourAt(editor, {250, 200}).saturation() > 0; };
            editor.press({200, 200});
            editor.moveTo({300, 200});
            QCOMPARE(isTinted(), exposure == 0);
            editor.release({300, 200});
            pressKeys(Qt::Key_BracketRight);
            QCOMPARE(isTinted(), exposure == 0);
            QVERIFY(editor.click("Show the selection"));
            QCOMPARE(isTinted(), exposure != 0);
        }
    }
};

EDGEWISE_TEST(RetouchingTest)

}  // namespace edgewise

#include "retouching_test.moc"
