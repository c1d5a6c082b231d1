// The crop tool: its keys, its aspect ratios and its undo steps.

#include <QApplication>
#include <QComboBox>

#include "core/document/registry.h"
#include "core/storage/project.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class CropTest : public QObject {
    Q_OBJECT

    static Document plain(Size size = {400, 300}) {
        return documentOf(flat(size, 0.5F), {makeStep("detail")});
    }
    static QComboBox& shapeBox(const Editor& editor) { return *editor.control<QComboBox>("Shape"); }
    static bool isCropping(const Editor& editor) { return editor.control<QComboBox>("Shape") != nullptr; }
    /// The size of the cropped picture, as "400 x 300".
    static std::string croppedSize(Editor& editor) {
        return toText(editor.session().document().framing().size);
    }

private Q_SLOTS:
    void enterShowsTheResultWhateverHasTheFocus() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        chooseFrom(shapeBox(editor), "1 : 1");
        pressKeys(Qt::Key_Return);
        QVERIFY(!isCropping(editor));
        QCOMPARE(toText(editor.canvas().viewport().picture()), "300 x 300");

        pressKeys(Qt::Key_C);
        editor.dragSlider("angle", {0.55});
        pressKeys(Qt::Key_Return);
        QVERIFY(!isCropping(editor) && editor.step()["angle"] > 0);
    }

    void twoGuidesBecomeVertical() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        QVERIFY(editor.click("Guides"));
        editor.drag({{90, 40}, {70, 150}, {50, 260}});
        editor.drag({{300, 40}, {315, 150}, {330, 260}});
        const PixelMap map = editor.session().document().framing().toSource;
        VERIFY_BELOW(std::abs(map.inverse(Point{90, 40}).x - map.inverse(Point{50, 260}).x), 1.5);
        VERIFY_BELOW(std::abs(map.inverse(Point{300, 40}).x - map.inverse(Point{330, 260}).x), 1.5);

        // They are there again after leaving, and undo takes back one at a time.
        pressKeys(Qt::Key_Return);
        QVERIFY(editor.click("Guides"));
        const double before = editor.step()["vertical"];
        editor.drag({{330, 260}, {325, 260}, {320, 260}});
        QVERIFY(editor.step().strokes("guides").size() == 2 && editor.step()["vertical"] < before);
        editor.session().undo();
        editor.session().undo();
        QVERIFY(editor.step().strokes("guides").size() == 1 && editor.step()["vertical"] == 0);
    }

    void guidesThatCrossAreRefused() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        QVERIFY(editor.click("Guides"));
        editor.drag({{140, 40}, {200, 150}, {260, 260}});
        editor.drag({{260, 40}, {200, 150}, {140, 260}});
        QVERIFY(editor.step().strokes("guides").size() == 1 && editor.step()["vertical"] == 0);
    }

    void escapeWhileTypingARatioKeepsTheCrop() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        chooseFrom(shapeBox(editor), "1 : 1");
        typeInto(shapeBox(editor), "3:");
        pressKeys(Qt::Key_Escape);
        QVERIFY(isCropping(editor));
        QCOMPARE(shapeBox(editor).currentText(), "1 : 1");
        QCOMPARE(croppedSize(editor), "300 x 300");
    }

    void escapeClosesTheListAndKeepsTheCrop() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        openList(shapeBox(editor));
        pressKeys(Qt::Key_Escape);
        QVERIFY(!QApplication::activePopupWidget() && isCropping(editor));
    }

    void aValidRatioClearsTheErrorAboutAnInvalidOne() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        for (const QString typed : {"wide", "2:1"}) {
            clickOn(shapeBox(editor));
            typeText(typed);
            pressKeys(Qt::Key_Return);
            QVERIFY(waitUntil([&] { return editor.canvas().hasFocus(); }));
            QCOMPARE(editor.notices().text().isEmpty(), typed != "wide");
        }
        QCOMPARE(croppedSize(editor), "400 x 200");
    }

    void escapeBringsBackTheCropAsItWas() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        editor.drag({{50, 40}, {250, 190}});
        pressKeys(Qt::Key_Escape);
        QVERIFY(!isCropping(editor) && !editor.session().hasUnsavedWork());

        pressKeys(Qt::Key_C);
        editor.drag({{50, 40}, {250, 190}});
        QVERIFY(editor.click("Done"));
        pressKeys(Qt::Key_C);
        QVERIFY(editor.click("Turn right"));
        pressKeys(Qt::Key_Escape);
        QCOMPARE(croppedSize(editor), "200 x 150");
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(croppedSize(editor), "150 x 200");
    }

    void escapeInADragAbandonsOnlyTheDrag() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        editor.drag({{50, 40}, {250, 190}});
        editor.press({250, 190});
        editor.moveTo({300, 250});
        pressKeys(Qt::Key_Escape);
        editor.release({300, 250});
        QVERIFY(isCropping(editor));
        QCOMPARE(croppedSize(editor), "200 x 150");
    }

    void theRatioIsSavedWithTheCropAndNotWithTheTool() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        chooseFrom(shapeBox(editor), "16 : 9");
        const Document saved = decodeProject(encodeProject(editor.session().document()));
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(shapeBox(editor).currentText(), "Any shape");

        Editor again(saved);
        pressKeys(Qt::Key_C);
        QCOMPARE(shapeBox(again).currentText(), "16 : 9");
        again.drag({{400, 150}, {320, 150}});
        QCOMPARE(croppedSize(again), "320 x 180");
    }

    void aRatioIsAsExactAsPixelsAllow() {
        Editor editor(plain({528, 396}));
        pressKeys(Qt::Key_C);
        chooseFrom(shapeBox(editor), "16 : 9");
        QCOMPARE(croppedSize(editor), "528 x 297");
        RandomEdits random(1);
        for (int i = 0; i < 20; ++i) {
            const Framing framing = editor.session().document().framing();
            const Point corner = framing.toSource(Point());
            editor.drag({corner, corner + Point{random.between(-20, 30), random.between(-10, 10)}});
            editor.dragSlider("angle", {random.between(0.45, 0.55)});
            const Size size = editor.session().document().framing().size;
            VERIFY_BELOW(std::abs(size.height - size.width * 9. / 16), 0.501);
        }
    }

    void aRatioCanBeTyped() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        for (const auto& [typed, size] : {std::pair{"8:5", "400 x 250"},
                                          {"2,5", "400 x 160"},
                                          {"2 x 3", "200 x 300"},
                                          {"wide", "200 x 300"},
                                          {"1:0", "200 x 300"}}) {
            typeInto(shapeBox(editor), typed);
            pressKeys(Qt::Key_Return);
            QCOMPARE(croppedSize(editor), size);
        }
        QCOMPARE(shapeBox(editor).currentText(), "2 : 3");
        VERIFY_CONTAINS(editor.notices().text(), "such as 7:5");
    }

    void aRatioTurnsWithThePhotoOrByItself() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        chooseFrom(shapeBox(editor), "3 : 2");
        QVERIFY(editor.click("Turn left"));
        QCOMPARE(croppedSize(editor), "267 x 400");
        pressKeys(Qt::Key_X);
        QCOMPARE(croppedSize(editor), "300 x 200");
    }
};

EDGEWISE_TEST(CropTest)

}  // namespace edgewise

#include "crop_test.moc"
