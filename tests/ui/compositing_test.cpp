// Selecting, moving, pasting, healing and removing, with the mouse and keyboard.

#include <QAbstractSpinBox>
#include <QApplication>
#include <QClipboard>
#include <QMimeData>
#include <QToolButton>

#include "core/composite/paste_geometry.h"
#include "core/steps/heal.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

class CompositingTest : public QObject {
    Q_OBJECT

    /// Bright discs on a darker ground.
    static Document discs(const Points& centres, double radius) {
        return documentOf(drawn({400, 300}, 3, [&](int, int x, int y) {
            const auto covers = [&](Point centre) {
                return (Point{x + 0.5, y + 0.5} - centre).length() < radius;
            };
            return std::ranges::any_of(centres, covers) ? 0.7F : 0.35F;
        }));
    }
    /// The rendered green channel in whole per cent: 70 on a disc, and 35 on the ground.
    static float toneAt(Editor& editor, int x, int y) {
        return std::round(100 * rendered(editor.session().document())(1, x, y));
    }
    /// Drags along `path` with the selection tool, in this way of selecting.
    static void select(Editor& editor, const QString& way, const Points& path,
                       Qt::KeyboardModifiers keys = {}) {
        if (!editor.tools().isUsing(Toolbox::kSelect)) pressKeys(Qt::Key_S);
        if (!editor.click(way)) editor.selectBy(way);
        editor.drag(path, keys);
        QVERIFY(editor.settle());
    }

private Q_SLOTS:
    void aDraggedSubjectMovesAndWithAltIsCopied() {
        for (const bool copies : {false, true}) {
            Editor editor(discs({{100, 100}}, 30));
            select(editor, "Drag a box", {{62, 62}, {138, 138}});
            select(editor, "Hair", {{70, 100}, {100, 70}});
            QCOMPARE(editor.session().selection().parts.size(), 2U);
            pressKeys(Qt::Key_V);
            editor.drag({{100, 100}, {200, 150}, {280, 180}}, copies ? Qt::AltModifier : Qt::NoModifier);
            QCOMPARE((std::array{toneAt(editor, 100, 100), toneAt(editor, 280, 205)}),
                     (std::array{copies ? 70.F : 35.F, 70.F}));
            QVERIFY(editor.click("Fill its old place"));
            QCOMPARE(toneAt(editor, 100, 100), copies ? 35.F : 70.F);
        }
    }

    void whatWasMovedCanBeHealedAndSelectedInItsNewPlace() {
        Editor editor(discs({{100, 100}}, 5));
        pressKeys(Qt::Key_E);
        editor.drag({{30, 250}});
        select(editor, "Rectangle", {{80, 80}, {120, 120}});
        pressKeys(Qt::Key_V);
        editor.drag({{100, 100}, {280, 180}});
        select(editor, "Lightness", {{280, 180}});
        editor.addStep("Adjust");
        typeInto(*editor.control<QAbstractSpinBox>("Exposure"), "-5\r");
        QVERIFY(toneAt(editor, 280, 180) < 20 && toneAt(editor, 100, 100) == 35);
        pressKeys(Qt::Key_E);
        pressKeys(Qt::Key_BracketRight);
        pressKeys(Qt::Key_BracketRight);
        editor.drag({{280, 180}});
        QCOMPARE(toneAt(editor, 280, 180), 35.F);
    }

    void clicksHealInOneStepAndEachSpotCanBeChanged() {
        const Points blemishes{{60, 60}, {200, 80}, {300, 200}};
        Editor editor(discs(blemishes, 2));
        pressKeys(Qt::Key_E);
        for (const Point at : blemishes) editor.drag({at});
        QVERIFY(editor.settle() && editor.session().document().steps.size() == 1);
        VERIFY_BELOW(worstDifference(rendered(editor.session().document()), flat({400, 300}, 0.35F)), 0.002);

        editor.drag({{200, 80}, {200, 120}, {200, 150}});
        QCOMPARE(toneAt(editor, 200, 80), 70.F);
        const Point source = Point{200, 150} + offsetOf(editor.step().list("spots").at(1));
        editor.drag({source, {200, 80}});
        QCOMPARE(toneAt(editor, 200, 150), 70.F);
        pressKeys(Qt::Key_Delete);
        QCOMPARE((std::array{toneAt(editor, 200, 150), toneAt(editor, 300, 200)}), (std::array{35.F, 35.F}));
        QCOMPARE(editor.undoSteps(), 6);
    }

    void aStrokeRemovesAnObjectBeforeTheTonalStepsAndCtrlBringsItBack() {
        Document document = discs({{100, 100}}, 30);
        document.steps = {makeStep("adjust")};
        Editor editor(document);
        pressKeys(Qt::Key_R);
        editor.drag({{100, 100}}, Qt::ControlModifier);
        QCOMPARE(editor.undoSteps(), 0);
        for (int i = 0; i < 12; ++i) pressKeys(Qt::Key_BracketRight);
        editor.drag({{99, 100}, {101, 100}});
        QVERIFY(editor.settle() && isA(editor.session().document().steps.front(), "remove"));
        VERIFY_BELOW(worstDifference(rendered(editor.session().document()), flat({400, 300}, 0.35F)), 0.002);
        editor.drag({{99, 100}, {101, 100}}, Qt::ControlModifier);
        VERIFY_BELOW(worstDifference(rendered(editor.session().document()), rendered(document)), 0.002);
        QCOMPARE(editor.undoSteps(), 2);
    }

    void paintingOverAFillRedoesOnlyThatAndAnotherCanBeTried() {
        const Document document = documentOf(photoPixels({400, 300}));
        Editor editor(document);
        const auto result = [&] {
            editor.settle();
            return rendered(editor.session().document());
        };
        pressKeys(Qt::Key_R);
        QVERIFY(!editor.click("Try another"));
        editor.drag({{100, 150}, {300, 150}});
        const Image first = result();
        editor.drag({{280, 150}, {300, 150}});
        const Image second = result();
        QVERIFY(editor.click("Try another"));
        const Image third = result();
        VERIFY_BELOW(0.02, std::min(worstDifference(second, first), worstDifference(third, second)));
        QCOMPARE_EQ(worstDifference(third.copy({0, 0, 250, 300}), first), 0.F);
        editor.drag({{280, 150}, {300, 150}}, Qt::ControlModifier);
        VERIFY_BELOW(worstDifference(result().copy({280, 147, 300, 153}), rendered(document)), 1e-4);
        QCOMPARE(editor.undoSteps(), 4);
    }

    void aStrokeNearAFillLeavesItAsItIs() {
        Editor editor(documentOf(photoPixels({400, 300})));
        pressKeys(Qt::Key_R);
        editor.drag({{100, 150}, {300, 150}});
        QVERIFY(editor.settle());
        const Image first = rendered(editor.session().document()).copy({0, 130, 400, 300});
        editor.drag({{100, 100}, {300, 100}});
        QCOMPARE(editor.undoSteps(), 2);
        QCOMPARE_EQ(worstDifference(first, rendered(editor.session().document())), 0.F);
    }

    void aPictureIsPastedAtOnceAtItsOwnSizeIfItFits() {
        Editor editor(discs({}, 0));
        for (const auto& [side, scale] : {std::pair{80, 1.}, {600, 0.4}}) {
            QImage picture(side, side, QImage::Format_RGB32);
            picture.fill(Qt::white);
            QApplication::clipboard()->setImage(picture);
            pressKeys(Qt::CTRL | Qt::Key_V);
            QVERIFY(editor.settle() && !editor.secondPhoto().isVisible() && editor.tools().isUsing("move"));
            QCOMPARE(editor.step()["scale"], scale);
            VERIFY_BELOW((placementOf(editor.step())(Point{side / 2., side / 2.}) - Point{200, 150}).length(),
                         1.5);
            QCOMPARE(toneAt(editor, 200, 150), 100.F);
        }
    }

    void aCopiedSelectionIsAPictureWithAlphaAndPastesBack() {
        Editor editor(discs({{100, 100}}, 30));
        select(editor, "Quick", {{90, 100}, {110, 100}});
        pressKeys(Qt::CTRL | Qt::Key_C);
        QVERIFY(editor.settle());
        const QImage copied = QImage::fromData(QApplication::clipboard()->mimeData()->data("image/png"));
        VERIFY_BELOW(std::abs(copied.width() - 65), 6);
        QCOMPARE((std::array{qAlpha(copied.pixel(2, 2)), qAlpha(copied.pixel(32, 32))}),
                 (std::array{0, 255}));
        pressKeys(Qt::CTRL | Qt::Key_V);
        QVERIFY(editor.settle() && !editor.step().file("source"));
        QCOMPARE((std::array{toneAt(editor, 100, 100), toneAt(editor, 200, 150)}), (std::array{70.F, 70.F}));
    }

    void aGradientIsMovedByItsHandlesNarrowedByARangeAndReused() {
        Editor editor(discs({{100, 100}, {300, 100}}, 30));
        select(editor, "Linear", {{20, 250}, {40, 250}});
        editor.drag({{30, 250}, {200, 250}});
        select(editor, "Lightness", {{100, 100}}, Qt::ControlModifier | Qt::ShiftModifier);
        QCOMPARE(editor.session().selection().parts.size(), 2U);
        editor.addStep("Adjust");
        editor.session().editStep(editor.step().id, {}, [](Step& step) { step.set("exposure", 5); });
        QVERIFY(toneAt(editor, 100, 100) > 100 && toneAt(editor, 300, 100) == 70 &&
                toneAt(editor, 50, 200) == 35);
        editor.addStep("Adjust");
        typeInto(*editor.control<QAbstractSpinBox>("Exposure"), "-5\r");
        chooseFrom(*editor.control<QToolButton>("Reuse a mask"),
                   "Copy the opposite of step 1, Brighten · Gradient");
        QVERIFY(toneAt(editor, 100, 100) > 100 && toneAt(editor, 300, 100) < 20);
    }
};

EDGEWISE_TEST(CompositingTest)

}  // namespace edgewise

#include "compositing_test.moc"
