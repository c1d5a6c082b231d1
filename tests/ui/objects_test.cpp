// Selecting, removing, moving and filling objects with a click, with the real model.

#include "core/edit/coverage.h"
#include "core/render/renderer.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/model.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/tools/options_bar.h"
#include "ui/workspace/source_pane.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

class ObjectsTest : public QObject {
    Q_OBJECT

    static constexpr Point kBall{130, 150}, kBlock{330, 160}, kGround{20, 280};

    /// A light ball with a dark stripe, and a block, on a mottled grey ground.
    static Document things() {
        return documentOf(withGrain(drawn({400, 300}, 3,
                                          [](int, int x, int y) {
                                              if (std::hypot(x - kBall.x, y - kBall.y) < 60)
                                                  return std::abs(y - 180) < 6 ? 0.6F : 0.8F;
                                              return Rect{300, 130, 360, 190}.contains(x, y) ? 0.15F : 0.4F;
                                          }),
                                    0.01F));
    }
    /// Which of the three places are selected, as in "ball block".
    static QString selectedIn(Editor& editor) {
        editor.settle();
        RenderCache cache(0);
        const Image coverage =
            renderCoverage(editor.session().selection(),
                           Renderer(editor.session().document(), cache, {}).input(), {0, 0, 400, 300}, 1);
        QStringList names;
        for (const auto& [name, at] : {std::pair{"ball", kBall}, {"block", kBlock}, {"ground", kGround}}) {
            if (coverage(0, int(at.x), int(at.y)) > 0.5F) names << name;
        }
        return names.join(' ');
    }

private Q_SLOTS:
    void initTestCase() {
        SKIP_WITHOUT_MODEL();
        setModelFolder(fromPath(fetchedModelFolder()));
    }

    void clicksThatComeBeforeTheEncodingEndsAllCountInTheirOrder() {
        Editor editor(things());
        pressKeys(Qt::Key_S);
        editor.drag({kBall});
        editor.drag({kBlock});
        QCOMPARE(selectedIn(editor), "ball block");
        QCOMPARE(editor.undoSteps(), 2);
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(selectedIn(editor), "ball");

        const ObjectPicker& objects = editor.tools().objects();
        editor.moveTo(kBlock);
        QVERIFY(editor.settle() && objects.isHighlighting());
        editor.moveTo(kBall);
        QVERIFY(editor.settle() && !objects.isHighlighting());
        QCOMPARE(editor.undoSteps(), 1);

        QVERIFY(editor.click("New") && editor.click("Drag a box"));
        editor.drag({{295, 125}, {365, 195}});
        QCOMPARE(selectedIn(editor), "block");
    }

    void subjectAndBackgroundAreOneActionEach() {
        Editor editor(things());
        pressKeys(Qt::Key_S);
        QVERIFY(editor.click("Subject"));
        QCOMPARE(selectedIn(editor), "ball");
        QVERIFY(editor.click("Background"));
        QCOMPARE(selectedIn(editor), "block ground");
        editor.drag({kBlock}, Qt::ControlModifier);
        QCOMPARE(selectedIn(editor), "ground");
        QVERIFY(editor.chooseFromMenu("Select all") && editor.click("Subtract") &&
                editor.click("Background"));
        QCOMPARE(selectedIn(editor), "ball");
    }

    void undoTakesBackAClickThatIsStillWaitingAndNoEarlierEdit() {
        Editor editor(things());
        editor.addStep("Adjust");
        pressKeys(Qt::Key_S);
        editor.drag({kBall});
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(selectedIn(editor), "");
        QCOMPARE(editor.session().document().steps.size(), 1U);
    }

    void gapsOpenInTheLastObjectAndTheNext() {
        Editor editor(things());
        const auto gapsAreOpen = [&] {
            return editor.settle() && editor.session().selection().parts.back().isOn("gaps");
        };
        pressKeys(Qt::Key_S);
        editor.drag({kBall});
        QVERIFY(selectedIn(editor) == "ball" && !gapsAreOpen());
        QVERIFY(editor.click("Edge…") && editor.click("Open gaps") && gapsAreOpen());
        pressKeys(Qt::Key_Escape);
        editor.drag({kBlock});
        QVERIFY(selectedIn(editor) != "ball" && gapsAreOpen());
    }

    void theBarFitsASmallWindow() {
        Editor editor(things(), {960, 540});
        pressKeys(Qt::Key_S);
        QVERIFY(editor.settle() && editor.click("Options…") && editor.control<QWidget>("A click takes"));
        for (const OptionsBar* bar : editor.findChildren<OptionsBar*>())
            VERIFY_BELOW(bar->isVisible() ? bar->sizeHint().width() : 0, bar->width() + 1);
    }

    void aPickIsDroppedWhenAnotherPhotoOpens() {
        Editor editor(things());
        pressKeys(Qt::Key_S);
        editor.drag({kBall});
        editor.drag({kBlock});
        editor.session().open(documentOf(flat({400, 300}, 0.5F)), {});
        QCOMPARE(selectedIn(editor), "");
        QCOMPARE(editor.undoSteps(), 0);
    }

    void aClickFillsRemovesOrTakesAnObject() {
        Editor editor(things());
        const auto valueAt = [&](int c, Point at) {
            editor.settle();
            return rendered(editor.session().document())(c, int(at.x), int(at.y));
        };
        pressKeys(Qt::Key_B);
        QVERIFY(editor.click("Fill an object"));
        editor.drag({kBall});
        for (const Point at : {kBall, {130, 180}, {130, 200}})
            VERIFY_BELOW(0.08, valueAt(0, at) - valueAt(2, at));
        VERIFY_BELOW(valueAt(0, {130, 220}) - valueAt(2, {130, 220}), 0.05);
        pressKeys(Qt::CTRL | Qt::Key_Z);

        pressKeys(Qt::Key_V);
        editor.drag({kBall});
        QCOMPARE(selectedIn(editor), "ball");
        editor.drag({kBlock});
        QCOMPARE(selectedIn(editor), "block");
        pressKeys(Qt::CTRL | Qt::Key_D);

        pressKeys(Qt::Key_R);
        QVERIFY(editor.click("Click an object"));
        editor.drag({kBlock});
        VERIFY_BELOW(std::abs(valueAt(1, {302, 132}) - 0.4), 0.05);
    }

    void aDragThatComesBeforeTheObjectIsSelectedStillMovesIt_data() {
        QTest::addColumn<Points>("clicks");
        QTest::addColumn<bool>("isHeld");
        QTest::newRow("click, then drag") << Points{kBlock} << false;
        QTest::newRow("another was selected") << Points{kBall, kBlock} << false;
        QTest::newRow("drag at once") << Points() << false;
        QTest::newRow("drag and hold") << Points() << true;
    }
    void aDragThatComesBeforeTheObjectIsSelectedStillMovesIt() {
        QFETCH(Points, clicks);
        QFETCH(bool, isHeld);
        const Point to = kBlock + Point{0, 90};
        Editor editor(things());
        pressKeys(Qt::Key_V);
        for (const Point at : clicks) {
            editor.settle();
            editor.drag({at});
        }
        editor.press(kBlock);
        editor.moveTo(kBlock + Point{0, 20});
        QVERIFY(!isHeld || waitUntil([&] { return editor.session().inGesture(); }));
        editor.moveTo(to);
        editor.release(to);
        editor.moveTo(kBall);
        QVERIFY(editor.settle() && !editor.tools().objects().isHighlighting());
        const Image result = rendered(editor.session().document());
        VERIFY_BELOW(result(0, int(to.x), int(to.y)), 0.25);
        VERIFY_BELOW(0.3, result(0, int(kBlock.x), int(kBlock.y)));
    }

    void anObjectOfTheSecondPhotoIsCarriedOverInOneDrag() {
        Editor editor(documentOf(flat({400, 300}, 0.4F)));
        editor.secondPhoto().showPhoto(things().source.file, {});
        pressKeys(Qt::Key_V);
        QVERIFY(editor.settle());
        Canvas& second = editor.secondPhoto().canvas();
        const QPoint target =
            second.mapFromGlobal(editor.canvas().mapToGlobal(editor.canvas().rect().center()));
        sendMouse(second, QEvent::MouseButtonPress, second.sourceToWidget().map(toQt(kBlock)).toPoint());
        sendMouse(second, QEvent::MouseMove, target);
        sendMouse(second, QEvent::MouseButtonRelease, target);
        QVERIFY(editor.settle());
        VERIFY_BELOW(rendered(editor.session().document())(0, 200, 150), 0.3);
    }

    void theSizeOfAClickThatWasMadeWithMoveCanStillBeChanged() {
        constexpr Point kStripe{130, 180};
        Editor editor(things());
        pressKeys(Qt::Key_V);
        for (int i = 0; i < 2; ++i) pressKeys(Qt::Key_BracketLeft);
        editor.drag({kStripe});
        QCOMPARE(selectedIn(editor), "");
        for (int i = 0; i < 2; ++i) pressKeys(Qt::Key_BracketRight);
        QCOMPARE(selectedIn(editor), "ball");
    }
};

EDGEWISE_TEST(ObjectsTest)

}  // namespace edgewise

#include "objects_test.moc"
