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
    static QComboBox& shapes(const Editor& editor) { return *editor.control<QComboBox>("Shape"); }
    static bool isCropping(const Editor& editor) { return editor.control<QComboBox>("Shape") != nullptr; }
    static std::string result(Editor& editor) { return toText(editor.session().document().framing().size); }

private Q_SLOTS:
    void enterShowsTheResultWhateverHasTheFocus() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        chooseFrom(shapes(editor), "1 : 1");
        pressKeys(Qt::Key_Return);
        QVERIFY(!isCropping(editor));
        QCOMPARE(toText(editor.canvas().viewport().picture()), "300 x 300");

        pressKeys(Qt::Key_C);
        editor.dragSlider("angle", {0.55});
        pressKeys(Qt::Key_Return);
        QVERIFY(!isCropping(editor) && editor.step()["angle"] > 0);
    }

    void escapeWhileTypingARatioKeepsTheCrop() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        chooseFrom(shapes(editor), "1 : 1");
        typeInto(shapes(editor), "3:");
        pressKeys(Qt::Key_Escape);
        QVERIFY(isCropping(editor));
        QCOMPARE(shapes(editor).currentText(), "1 : 1");
        QCOMPARE(result(editor), "300 x 300");
    }

    void escapeClosesTheListAndKeepsTheCrop() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        openList(shapes(editor));
        pressKeys(Qt::Key_Escape);
        QVERIFY(!QApplication::activePopupWidget() && isCropping(editor));
    }

    void aGoodRatioEndsTheComplaintAboutABadOne() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        for (const QString typed : {"wide", "2:1"}) {
            clickOn(shapes(editor));
            typeText(typed);
            pressKeys(Qt::Key_Return);
            QVERIFY(waitUntil([&] { return editor.canvas().hasFocus(); }));
            QCOMPARE(editor.notices().text().isEmpty(), typed != "wide");
        }
        QCOMPARE(result(editor), "400 x 200");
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
        QCOMPARE(result(editor), "200 x 150");
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(result(editor), "150 x 200");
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
        QCOMPARE(result(editor), "200 x 150");
    }

    void theRatioIsKeptWithTheCropAndNotWithTheTool() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        chooseFrom(shapes(editor), "16 : 9");
        const Document saved = decodeProject(encodeProject(editor.session().document()));
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(shapes(editor).currentText(), "Any shape");

        Editor again(saved);
        pressKeys(Qt::Key_C);
        QCOMPARE(shapes(again).currentText(), "16 : 9");
        again.drag({{400, 150}, {320, 150}});
        QCOMPARE(result(again), "320 x 180");
    }

    void aRatioIsAsExactAsPixelsAllow() {
        Editor editor(plain({528, 396}));
        pressKeys(Qt::Key_C);
        chooseFrom(shapes(editor), "16 : 9");
        QCOMPARE(result(editor), "528 x 297");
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
            typeInto(shapes(editor), typed);
            pressKeys(Qt::Key_Return);
            QCOMPARE(result(editor), size);
        }
        QCOMPARE(shapes(editor).currentText(), "2 : 3");
        VERIFY_CONTAINS(editor.notices().text(), "such as 7:5");
    }

    void aRatioTurnsWithThePhotoOrByItself() {
        Editor editor(plain());
        pressKeys(Qt::Key_C);
        chooseFrom(shapes(editor), "3 : 2");
        QVERIFY(editor.click("Turn left"));
        QCOMPARE(result(editor), "267 x 400");
        pressKeys(Qt::Key_X);
        QCOMPARE(result(editor), "300 x 200");
    }
};

EDGEWISE_TEST(CropTest)

}  // namespace edgewise

#include "crop_test.moc"
