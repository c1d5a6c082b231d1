// The colour brush and its list of named colours.

#include <QApplication>
#include <QColorDialog>
#include <QListWidget>
#include <QToolButton>

#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/tools/named_colours.h"

namespace edgewise {

class ColoursTest : public QObject {
    Q_OBJECT

    /// Three panels with dark lines between them.
    static Document panels(Steps steps = {}) {
        return documentOf(drawn({450, 300}, 3, [](int, int x, int) { return x % 150 > 144 ? 0.05F : 0.5F; }),
                          std::move(steps));
    }
    /// Red minus blue on the settled canvas, in 8-bit levels: positive for skin and negative for sky.
    static int warmthAt(Editor& editor, Point at) {
        const QColor colour = editor.settle() ? editor.canvas().colourAt(at) : QColor();
        return colour.red() - colour.blue();
    }
    static QStringList namesIn(Editor& editor) {
        QStringList names;
        const auto& list = *editor.control<QListWidget>("Colours");
        for (int row = 0; row < list.count(); ++row) names << list.item(row)->text();
        return names;
    }
    static QPointF centreOfRow(const QListWidget& list, int row) {
        return list.visualItemRect(list.item(row)).center();
    }
    /// Paints the panels with the colours Skin, Sky and Skin, and leaves Skin on the brush.
    static void paintPanels(Editor& editor) {
        pressKeys(Qt::Key_B);
        editor.drag({{60, 60}, {80, 240}});
        QVERIFY(editor.click("Sky 3"));
        editor.drag({{210, 60}, {230, 240}});
        const auto& list = *editor.control<QListWidget>("Colours");
        clickAt(*list.viewport(), centreOfRow(list, 0));
        editor.drag({{360, 60}, {380, 240}});
    }

private Q_SLOTS:
    void aSliderChangesEveryStrokeOfAColourWhileItMoves() {
        Editor editor(panels());
        paintPanels(editor);
        QCOMPARE(namesIn(editor), (QStringList{"Skin", "Sky"}));
        const int steps = editor.undoSteps(), sky = warmthAt(editor, {180, 150});
        editor.onSlider("colour-hue", QEvent::MouseButtonPress, 0.3);
        editor.onSlider("colour-hue", QEvent::MouseMove, 0.65);
        for (const double x : {30, 330}) VERIFY_BELOW(warmthAt(editor, {x, 150}), -20);
        editor.onSlider("colour-hue", QEvent::MouseButtonRelease, 0.65);
        VERIFY_BELOW(std::abs(warmthAt(editor, {180, 150}) - sky), 3);  // A trace crosses the thin line.
        QCOMPARE(editor.undoSteps(), steps + 1);

        pressKeys(Qt::CTRL | Qt::Key_Z);
        editor.drag({{20, 20}});
        QCOMPARE(editor.step().strokes("strokes").back()->colour,
                 editor.step().strokes("strokes").front()->colour);
        QCOMPARE(namesIn(editor), (QStringList{"Skin", "Sky"}));
    }

    void theDialogPreviewsItsColourAndCancelRevertsIt() {
        Editor editor(panels());
        paintPanels(editor);
        const Hash before = editor.step().hash();
        for (const bool accepts : {false, true}) {
            QVERIFY(editor.click("Change…"));
            QVERIFY(waitUntil([] { return QApplication::activeModalWidget() != nullptr; }));
            auto& dialog = *qobject_cast<QColorDialog*>(QApplication::activeModalWidget());
            dialog.setCurrentColor(0x4060c0);
            VERIFY_BELOW(warmthAt(editor, {30, 150}), -20);
            accepts ? dialog.accept() : dialog.reject();
            QVERIFY(waitUntil([&] { return editor.isActiveWindow(); }));
            QVERIFY(!editor.session().inGesture());
            QCOMPARE(editor.step().hash() != before, accepts);
        }
        QCOMPARE(editor.step().strokes("strokes").back()->colour, 0x4060c0U);
    }

    void aColourIsRenamedAndJoinsAnotherOfThatName() {
        Editor editor(panels());
        paintPanels(editor);
        const auto& list = *editor.control<QListWidget>("Colours");
        const auto rename = [&](int row, const QString& name) {
            const int steps = editor.undoSteps();
            doubleClickAt(*list.viewport(), centreOfRow(list, row));
            typeText(name);
            pressKeys(Qt::Key_Return);
            QVERIFY(waitUntil([&] { return editor.undoSteps() > steps; }));
        };
        rename(1, "Coat");
        QCOMPARE(namesIn(editor), (QStringList{"Skin", "Coat"}));
        rename(0, "Coat");
        QCOMPARE(namesIn(editor), QStringList{"Coat"});
        VERIFY_BELOW(warmthAt(editor, {30, 150}), -20);
    }

    void unnamedStrokesAreGroupedByColour() {
        const auto dab = [](std::uint32_t colour, const char* name) {
            return SharedStroke({.colour = colour, .samples = {{}}, .name = name});
        };
        const Strokes strokes{dab(1, ""), dab(2, "Colour"), dab(3, ""), dab(1, "")};
        QVERIFY((coloursOf(strokes) ==
                 std::vector<NamedColour>{{"Colour 2", 1, false}, {"Colour", 2}, {"Colour 3", 3, false}}));
        QCOMPARE(findOrMakeColour("Sky", 3, strokes).name, "Colour 3");
        QCOMPARE(findOrMakeColour({}, 9, strokes).name, "Colour 4");
    }

    void aBarrierAndASelectionBothStopColour() {
        Editor editor(panels());
        pressKeys(Qt::Key_B);
        editor.drag({{40, 40}, {100, 80}});
        VERIFY_BELOW(20, warmthAt(editor, {70, 250}));
        QVERIFY(editor.click("Barrier"));
        editor.drag({{0, 150}, {148, 150}});
        QCOMPARE(warmthAt(editor, {70, 250}), 0);

        pressKeys(Qt::Key_S);
        editor.selectBy("Rectangle");
        editor.drag({{320, 20}, {420, 150}});
        pressKeys(Qt::Key_B);
        QVERIFY(editor.click("Paint"));
        editor.drag({{370, 60}, {370, 240}});
        pressKeys(Qt::CTRL | Qt::Key_D);
        VERIFY_BELOW(20, warmthAt(editor, {330, 140}));
        QCOMPARE(warmthAt(editor, {370, 200}), 0);
    }

    void lightnessIsOfferedOnlyForObjects() {
        for (const char* spread : {"photo", "objects"}) {
            Editor editor(panels({makeStep("colorize").set("spread", spread)}));
            QVERIFY(editor.settle());
            QCOMPARE(editor.findChild<QWidget*>("lightness")->isEnabled(), spread == std::string("objects"));
        }
    }
};

EDGEWISE_TEST(ColoursTest)

}  // namespace edgewise

#include "colours_test.moc"
