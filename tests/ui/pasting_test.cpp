// Pasted objects in the window: their handles, attached steps and masks, and skies.

#include <QAbstractSpinBox>
#include <QToolButton>

#include "core/composite/paste_geometry.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/tools/move_tool.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

class PastingTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{400, 300};

    static Selection box(Rect area) {
        const Quad corners = cornersOf(area);
        return {{makePart("polygon").set("points", Points(corners.begin(), corners.end()))}};
    }
    /// A grey photo with a pale object from another file in the rectangle from 100, 100 to 200, 200.
    static Document withObject() {
        Step paste =
            makeStep("paste").attach("source", assetFromPixels("object.png", flat({100, 100}, 0.7F)));
        paste.set("region", box({25, 25, 75, 75}))
            .set("own-colours", 1)
            .set("scale", 2)
            .set("x", 50)
            .set("y", 50);
        return documentOf(flat(kSize, 0.35F), {paste});
    }
    /// In whole per cent.
    static float toneAt(Editor& editor, int x, int y) {
        return std::round(100 * rendered(editor.session().document())(1, x, y));
    }
    static Step pasteIn(Editor& editor) { return editor.session().document().steps.front(); }
    /// Waits for the Move tool's handles, and returns one in the photo's pixels.
    static Point handle(Editor& editor, int index) {
        const auto* move = qobject_cast<const MoveTool*>(editor.tools().activeTool());
        if (!move || !waitUntil([&] { return move->handles().size() > index; })) return {};
        return fromQt(editor.canvas().sourceToWidget().unmap(move->handles()[index]));
    }
    static void openBeside(Editor& editor, const Image& pixels, const Selection& selection) {
        auto* pane = editor.findChild<SourcePane*>();
        pane->showPhoto(assetFromPixels("other.png", pixels), {});
        pane->session().edit({}, [&](Document& document) { document.selection = selection; });
        QVERIFY(editor.settle());
    }

private Q_SLOTS:
    void anAttachedStepGradesTheObjectAndFollowsItsDrag() {
        Editor editor(withObject());
        chooseFrom(*editor.control<QToolButton>("Attach a step"), "Adjust");
        typeInto(*editor.control<QAbstractSpinBox>("Exposure"), "-5\r");
        QVERIFY(toneAt(editor, 150, 150) < 20 && toneAt(editor, 50, 50) == 35);
        editor.drag({{150, 150}, {200, 160}, {300, 170}}, Qt::ShiftModifier);
        QVERIFY(toneAt(editor, 300, 105) < 20 && toneAt(editor, 150, 150) == 35 &&
                toneAt(editor, 300, 205) == 35);
        QVERIFY(editor.settle() && editor.canvas().frame().image == editor.freshFrame());

        QVERIFY(editor.chooseFromMenu("Duplicate") && pasteIn(editor).attached().size() == 2);
        QVERIFY(editor.chooseFromMenu("Remove step") && pasteIn(editor).attached().size() == 1);
        editor.clickStep(1);
        QVERIFY(editor.chooseFromMenu("Switch on or off") && toneAt(editor, 300, 150) == 70);
    }

    void masksAndBrushesOfAttachedStepsLandUnderThePointerAndMoveAlong() {
        Editor editor(withObject());
        chooseFrom(*editor.control<QToolButton>("Attach a step"), "Adjust");
        typeInto(*editor.control<QAbstractSpinBox>("Exposure"), "-5\r");
        QVERIFY(editor.click("Limit area…"));
        editor.selectBy("Rectangle");
        editor.drag({{90, 90}, {150, 210}});
        QVERIFY(toneAt(editor, 145, 150) < 20 && toneAt(editor, 155, 150) == 70);
        editor.selectBy("Ellipse");
        QVERIFY(editor.click("Subtract"));
        editor.drag({{120, 120}, {128, 128}});
        VERIFY_BELOW(std::abs(toneAt(editor, 124, 124) - 70), 4);  // So small a spot rings when it is scaled.

        chooseFrom(*editor.control<QToolButton>("Attach a step"), "Remove");
        editor.drag({{124, 124}, {125, 124}});
        QCOMPARE(editor.session().document().steps.size(), 1U);
        pressKeys(Qt::Key_V);
        editor.drag({{170, 150}, {200, 150}, {270, 150}});
        QVERIFY(toneAt(editor, 245, 150) < 20 && toneAt(editor, 255, 150) == 70 &&
                toneAt(editor, 224, 124) < 20);
    }

    void sidesStretchCornersPullAndTheShadowHasAHandle() {
        Editor editor(withObject());
        const Point side = handle(editor, 6);
        editor.drag({side, side + Point{50, 10}, side + Point{100, 30}});
        QCOMPARE((std::array{toneAt(editor, 102, 102), toneAt(editor, 295, 102), toneAt(editor, 295, 205)}),
                 (std::array{70.F, 70.F, 35.F}));
        const Point corner = handle(editor, 0);
        editor.drag({corner, corner + Point{80, 0}}, Qt::ControlModifier);
        QCOMPARE((std::array{toneAt(editor, 110, 110), toneAt(editor, 110, 195)}), (std::array{35.F, 70.F}));
        // A corner that would fold the frame stays where it last could.
        editor.drag({handle(editor, 0), {170, 100}, {390, 290}}, Qt::ControlModifier);
        QVERIFY(pulledCornersOf(pasteIn(editor)));
        QVERIFY(editor.click("Undo stretch") && !pulledCornersOf(pasteIn(editor)));

        editor.dragSlider("shadow", {0, 1});
        editor.drag({handle(editor, 9), {100, 230}, {40, 240}});
        QVERIFY(pasteIn(editor)["shadow-angle"] < -90 && toneAt(editor, 80, 225) < 25);
    }

    void anObjectGoesBehindTheSelectionInOneAction() {
        Editor editor(withObject());
        editor.session().edit({}, [](Document& document) { document.selection = box({0, 150, 400, 300}); });
        const int before = editor.undoSteps();
        QVERIFY(editor.click("Behind the selection"));
        QCOMPARE((std::array{toneAt(editor, 150, 140), toneAt(editor, 150, 160)}), (std::array{70.F, 35.F}));
        QCOMPARE(editor.undoSteps(), before + 1);
    }

    void pasteInKeepsItsSizeAtAnyZoomAndGoesIntoTheSelection() {
        for (const double zoom : {0.3, 8.}) {
            Editor editor(documentOf(flat(kSize, 0.35F)));
            openBeside(editor, flat({200, 200}, 0.7F), selectEverything());
            editor.findChild<SourcePane*>()->canvas().zoomTo(zoom);
            editor.session().edit({}, [](Document& document) { document.selection = box({10, 10, 60, 60}); });
            QVERIFY(editor.click("Paste in") && editor.settle());
            QCOMPARE(editor.step()["scale"], 1.);
            QCOMPARE((std::array{toneAt(editor, 15, 15), toneAt(editor, 65, 65)}), (std::array{70.F, 35.F}));
        }
    }

    void oneClickReplacesTheSky() {
        const auto landscape = [](Size size, float sky) {
            return drawn(size, 3, [=](int, int, int y) { return y < size.height / 2 ? sky : 0.1F; });
        };
        Editor editor(documentOf(landscape(kSize, 0.9F)));
        openBeside(editor, landscape({200, 100}, 0.5F), box({0, 0, 200, 50}));
        editor.session().edit({}, [](Document& document) { document.selection = box({0, 0, 400, 150}); });
        QVERIFY(editor.click("Use sky") && editor.settle());
        QCOMPARE((std::array{toneAt(editor, 2, 2), toneAt(editor, 397, 147)}), (std::array{50.F, 50.F}));
        QVERIFY(toneAt(editor, 200, 250) < 10 && !editor.control<QAbstractSpinBox>("Cast shadow"));
    }

    void aLinkedMaskFollowsUntilItIsUnlinked() {
        Step lighter = makeStep("adjust").set("exposure", 1);
        lighter.mask = box({0, 0, 100, 300});
        Editor editor(documentOf(flat(kSize, 0.35F), {lighter, makeStep("adjust").set("exposure", -1)}));
        chooseFrom(*editor.control<QToolButton>("Reuse a mask"),
                   "Link to the opposite of step 1, Brighten · Outline");
        const auto addToTheFirst = [&](double left) {
            editor.clickStep(0);
            QVERIFY(editor.click("Edit mask"));
            editor.selectBy("Rectangle");
            editor.drag({{left, 10}, {left + 50, 290}});
        };
        addToTheFirst(150);
        QVERIFY(toneAt(editor, 175, 150) > 45 && toneAt(editor, 275, 150) < 30);
        chooseFrom(*editor.control<QToolButton>("Reuse a mask"), "Unlink");
        addToTheFirst(250);
        QCOMPARE(toneAt(editor, 275, 150), 35.F);
    }
};

EDGEWISE_TEST(PastingTest)

}  // namespace edgewise

#include "pasting_test.moc"
