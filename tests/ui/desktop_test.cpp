// Other keyboard layouts, touchpads, and screens of other sizes and scales. Tests of layouts send physical
// key codes through the X server.

#include <QApplication>
#include <QDoubleSpinBox>
#include <QScreen>
#include <QSettings>
#include <QSlider>
#include <QSpinBox>
#include <QWindow>

#include "core/document/registry.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/sandbox.h"
#include "tests/suite.h"
#include "ui/tools/options_bar.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

class DesktopTest : public QObject {
    Q_OBJECT

    /// X key codes, named as on a US keyboard.
    enum PhysicalKey {
        Minus = 20,
        RightBracket = 35,
        Control = 37,
        Backslash = 51,
        Z = 52,
        B = 56,
        RightAlt = 108
    };

    /// Counts the keys that have reached the program.
    bool eventFilter(QObject* watched, QEvent* event) override {
        const bool isKey = event->type() == QEvent::ShortcutOverride || event->type() == QEvent::KeyRelease;
        if (isKey && (watched->isWindowType() || watched->isWidgetType())) ++keyEvents_;
        return false;
    }
    int keyEvents_ = 0;

    /// Sends "keydown" or "keyup" through the X server, and waits until the event arrives.
    void send(const char* verb, PhysicalKey key) {
        const int before = keyEvents_;
        runTool(QString("xdotool %1 %2").arg(verb).arg(key));
        QVERIFY(waitUntil([&] { return keyEvents_ > before; }));
    }
    void tap(PhysicalKey key) {
        send("keydown", key);
        send("keyup", key);
    }
    static void useLayout(const QString& layout) { runTool("setxkbmap " + layout); }

    static Document brightened() {
        return documentOf(photoPixels(), {makeStep("adjust").set("exposure", 1)});
    }

private Q_SLOTS:
    void initTestCase() {
        qApp->installEventFilter(this);
        runTool("xset r off");
        runTool("xdotool key shift");  // xdotool's keyboard takes no layout until it has been used.
    }
    void cleanup() {
        useLayout("us");
        QSettings().clear();
    }

    void showingTheOriginalEndsWhenItsKeysAreReleasedInAnyOrder() {
        useLayout("de");
        Editor editor(brightened());
        QVERIFY(editor.settle());
        const QImage after = editor.shownPhoto();
        send("keydown", RightAlt);
        send("keydown", Minus);
        QVERIFY(waitUntil([&] { return editor.shownPhoto() != after; }));
        send("keyup", RightAlt);
        send("keyup", Minus);
        QVERIFY(editor.settle());
        QCOMPARE(editor.shownPhoto(), after);
    }

    void showingTheOriginalEndsWhenItsKeyIsReleasedInAMenu() {
        Editor editor(brightened());
        QVERIFY(editor.settle());
        const QImage after = editor.shownPhoto();
        send("keydown", Backslash);
        pressKeys(Qt::ALT | Qt::Key_F);
        QVERIFY(QApplication::activePopupWidget());
        send("keyup", Backslash);
        QApplication::activePopupWidget()->close();
        QVERIFY(editor.settle());
        QCOMPARE(editor.shownPhoto(), after);
    }

    void shortcutsFollowPhysicalKeysOnANonLatinLayout_data() {
        QTest::addColumn<QString>("layout");
        for (const char* layout : {"ru", "ru,us", "gr"}) QTest::newRow(layout) << layout;
    }
    void shortcutsFollowPhysicalKeysOnANonLatinLayout() {
        QFETCH(QString, layout);
        useLayout(layout);
        Editor editor(brightened());
        QVERIFY(editor.click("Colour brush"));
        tap(RightBracket);
        QCOMPARE(editor.control<QDoubleSpinBox>("Size")->value(), 15.);
        send("keydown", Control);
        tap(Z);
        send("keyup", Control);
        QCOMPARE(editor.undoSteps(), 0);
        QVERIFY(editor.click("Hand"));
        tap(B);
        QCOMPARE(editor.step().type->key, "colorize");
    }

    void theBracketsSizeTheBrushWhateverHasTheFocus() {
        Editor editor(brightened());
        pressKeys(Qt::Key_B);
        editor.clickStep(1);
        pressKeys(Qt::Key_BracketRight);
        QCOMPARE(editor.control<QDoubleSpinBox>("Size")->value(), 15.);
    }

    void aPinchZoomsAtTheFingers() {
        Editor editor(documentOf(flat({2400, 2400}, 0.5F)));
        pressKeys(Qt::CTRL | Qt::Key_1);
        const QPointF fingers(200, 150);
        const QPointF before = editor.canvas().sourceToWidget().unmap(fingers);
        const QPointingDevice touchpad("touchpad", 2, QInputDevice::DeviceType::TouchPad,
                                       QPointingDevice::PointerType::Finger, {}, 2, 0);
        for (int i = 0; i < 2; ++i) {
            QNativeGestureEvent pinch(Qt::ZoomNativeGesture, &touchpad, 2,
                                      editor.canvas().mapTo(&editor, fingers), {},
                                      editor.canvas().mapToGlobal(fingers), 0.5, {});
            QCoreApplication::sendEvent(editor.windowHandle(), &pinch);
        }
        QCOMPARE(editor.canvas().viewport().zoom(), 2.25);
        VERIFY_BELOW((editor.canvas().sourceToWidget().map(before) - fingers).manhattanLength(), 3);
    }

    void aHundredPerCentIsStillExactOnAScreenOfAnotherScale() {
        Editor editor(documentOf(photoPixels({1800, 1200})), {1000, 600});
        pressKeys(Qt::CTRL | Qt::Key_1);
        QVERIFY(editor.settle());
        QScreen* sharp = QGuiApplication::screens().at(1);
        editor.windowHandle()->setScreen(sharp);
        editor.move(sharp->geometry().topLeft() + QPoint(20, 20));
        QVERIFY(waitUntil([&] { return editor.canvas().devicePixelRatioF() == 1.5; }));
        QVERIFY(editor.settle());
        VERIFY_BELOW(std::abs(editor.canvas().viewport().visible().width() - 1.5 * editor.canvas().width()),
                     1);
    }

    void aRestoredWindowFitsTheScreen() {
        QWidget large;
        large.setGeometry(300, 200, 1500, 900);
        QSettings().setValue("window/geometry", large.saveGeometry());
        Editor editor(brightened(), {});
        QVERIFY(waitUntil([&] { return editor.frameGeometry() != editor.geometry(); }));
        QVERIFY(
            waitUntil([&] { return editor.screen()->availableGeometry().contains(editor.frameGeometry()); }));
    }

    void theWindowClosesWithThePointerOverAnActiveTool() {
        for (const Qt::Key tool : {Qt::Key_B, Qt::Key_S}) {
            auto editor = std::make_unique<Editor>(brightened());
            pressKeys(tool);
            runTool(QString("xdotool mousemove 400 %1").arg(200 + tool));
            QVERIFY(waitUntil([&] { return editor->canvas().underMouse(); }));
            const QPointer canvas(&editor->canvas());
            editor->close();
            editor.reset();
            QVERIFY(!canvas);
        }
        runTool("xdotool mousemove 1365 767");
    }

    void noToolsBarIsSqueezedInASmallWindow() {
        Editor editor(brightened(), {960, 540});
        for (const Qt::Key tool :
             {Qt::Key_B, Qt::Key_S, Qt::Key_E, Qt::Key_K, Qt::Key_D, Qt::Key_V, Qt::Key_C}) {
            pressKeys(tool);
            if (tool == Qt::Key_S) editor.selectBy("Soft brush");
            QVERIFY(editor.settle());
            QVERIFY(tool != Qt::Key_B || editor.control<QSlider>("Size"));
            for (const OptionsBar* bar : editor.findChildren<OptionsBar*>())
                VERIFY_BELOW(bar->isVisible() ? bar->sizeHint().width() : 0, bar->width() + 1);
        }
    }

    void theSelectBarFoldsGrowAwayAndGetsItBack() {
        Document document = brightened();
        document.selection = selectEverything();
        Editor editor(document, {1800, 700});
        pressKeys(Qt::Key_S);
        editor.selectBy("Regions");
        QVERIFY(waitUntil([&] { return !editor.control<QAbstractSpinBox>("Grow"); }));
        QVERIFY(editor.control<QSlider>("Regions") && editor.click("Edge…"));
        typeInto(*editor.control<QAbstractSpinBox>("Grow"), "7\r");
        QCOMPARE(editor.session().selection().grow, 7.);
        pressKeys(Qt::Key_Escape);
        editor.selectBy("Lasso");
        QVERIFY(waitUntil([&] { return editor.control<QSlider>("Grow") != nullptr; }));
    }

    void theWindowCanShrinkToAFullHdScreenAt200PerCent() {
        Editor editor(brightened());
        pressKeys(Qt::Key_S);
        QApplication::processEvents();
        QVERIFY(editor.minimumSizeHint().width() <= 960);
        VERIFY_BELOW(editor.minimumSizeHint().height(), 500);
    }
};

EDGEWISE_TEST(DesktopTest)

}  // namespace edgewise

#include "desktop_test.moc"
