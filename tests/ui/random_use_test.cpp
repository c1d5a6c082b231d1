// A monkey test: random clicks, drags and keys in the real window. After each, the controls must agree with
// the document. EDGEWISE_SEEDS asks for more runs.

#include <QAbstractButton>
#include <QAbstractSlider>
#include <QAccessible>
#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QDoubleSpinBox>
#include <QSlider>
#include <QToolButton>

#include "core/document/registry.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/fixtures/shown_values.h"
#include "tests/suite.h"
#include "ui/base/qt_text.h"
#include "ui/panels/step_panel.h"
#include "ui/workspace/source_pane.h"

namespace edgewise {

class RandomUseTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{250, 210};
    Scratch scratch_;

    /// A random visible and enabled widget of this type, or null if there is none.
    template <class Widget>
    static Widget* randomWidget(const Editor& editor, RandomEdits& random) {
        QList<Widget*> widgets = editor.centralWidget()->findChildren<Widget*>();
        widgets.removeIf([](const Widget* each) { return !each->isVisible() || !each->isEnabled(); });
        return widgets.isEmpty() ? nullptr : widgets[random.below(int(widgets.size()))];
    }

    static void dragOnPhoto(Editor& editor, RandomEdits& random) {
        Canvas& canvas = editor.secondPhoto().isVisible() && random.chance(0.3)
                             ? editor.secondPhoto().canvas()
                             : editor.canvas();
        scrollIntoReach(canvas);
        const auto anywhere = [&] {
            return QPointF(random.between(0.3, 0.7) * canvas.width(),
                           random.between(0.3, 0.7) * canvas.height());
        };
        sendMouse(canvas, QEvent::MouseButtonPress, anywhere(),
                  random.chance(0.2) ? Qt::ControlModifier : Qt::NoModifier);
        for (int i = random.below(5); i > 0; --i)
            random.chance(0.1) ? pressRandomKey(random) : sendMouse(canvas, QEvent::MouseMove, anywhere());
        sendMouse(canvas, QEvent::MouseButtonRelease, anywhere());
    }

    /// Events go to the window and not the slider, because a key pressed in mid-drag may destroy the slider.
    static void dragSlider(Editor& editor, QSlider& slider, RandomEdits& random) {
        scrollIntoReach(slider);
        const QRectF track(slider.mapTo(&editor, QPoint()), slider.size());
        const auto anywhere = [&] {
            return QPointF(track.left() + random.between(0.02, 0.8) * track.width(), track.center().y());
        };
        sendMouse(editor, QEvent::MouseButtonPress, anywhere());
        if (random.chance(0.2)) pressRandomKey(random);
        sendMouse(editor, QEvent::MouseMove, anywhere());
        sendMouse(editor, QEvent::MouseButtonRelease, anywhere());
    }

    static void pressRandomKey(RandomEdits& random) {
        const std::vector<QKeyCombination> keys{Qt::Key_H,
                                                Qt::Key_B,
                                                Qt::Key_S,
                                                Qt::Key_V,
                                                Qt::Key_E,
                                                Qt::Key_R,
                                                Qt::Key_K,
                                                Qt::Key_D,
                                                Qt::Key_C,
                                                Qt::Key_Y,
                                                Qt::Key_J,
                                                Qt::Key_Escape,
                                                Qt::Key_Delete,
                                                Qt::Key_Left,
                                                Qt::Key_Tab,
                                                Qt::Key_Return,
                                                Qt::Key_X,
                                                Qt::Key_BracketRight,
                                                Qt::CTRL | Qt::Key_Z,
                                                Qt::CTRL | Qt::Key_Z,
                                                Qt::CTRL | Qt::Key_Y,
                                                Qt::CTRL | Qt::Key_0,
                                                Qt::CTRL | Qt::Key_1,
                                                Qt::CTRL | Qt::Key_Plus,
                                                Qt::CTRL | Qt::Key_Up,
                                                Qt::CTRL | Qt::Key_Delete,
                                                Qt::CTRL | Qt::Key_A,
                                                Qt::CTRL | Qt::Key_I,
                                                Qt::CTRL | Qt::Key_C,
                                                Qt::CTRL | Qt::Key_V,
                                                Qt::CTRL | Qt::Key_H};
        pressKeys(keys[random.below(int(keys.size()))]);
    }

    /// Performs one random action, then closes any menu or dialog that it opened.
    void doRandomAction(Editor& editor, RandomEdits& random) const {
        const int steps = int(editor.session().document().steps.size());
        const int action = random.below(14);
        // A paste that finishes in the background could replace the panel between choosing a control and
        // clicking it.
        if (action == 0 || action > 3) QVERIFY(waitUntil([&] { return !editor.tasks().isBusy(); }));
        switch (action) {
            case 0:
                if (steps < 6)
                    editor.addStep(
                        toQt(registry()
                                 .steps.current()[random.below(int(registry().steps.current().size()))]
                                 .label));
                break;
            case 1:
            case 2:
            case 3: dragOnPhoto(editor, random); break;
            case 4:
            case 5:
                if (auto* slider = randomWidget<QSlider>(editor, random)) dragSlider(editor, *slider, random);
                break;
            case 6:
            case 7:
                if (auto* button = randomWidget<QToolButton>(editor, random); button && !button->menu())
                    clickOn(*button);
                break;
            case 8:
                if (auto* list = randomWidget<QComboBox>(editor, random))
                    chooseFrom(*list, random.below(list->count()));
                break;
            case 9:
                if (auto* field = randomWidget<QDoubleSpinBox>(editor, random)) {
                    typeInto(*field, QString::number(random.between(-1, 4), 'f', 2));
                    pressKeys(std::array<QKeyCombination, 4>{Qt::Key_Return, Qt::Key_Tab, Qt::Key_Escape,
                                                             Qt::CTRL | Qt::Key_0}[random.below(4)]);
                }
                break;
            case 10:
                if (random.chance(0.2)) editor.files().saveTo(fromPath(scratch_ / "random.edgewise"));
                editor.click("Steps");
                editor.clickStep(random.below(steps + 1) - 1);
                break;
            default:
                // In a field, a key would leave a value half typed.
                if (editor.focusWidget() && editor.focusWidget()->testAttribute(Qt::WA_InputMethodEnabled))
                    editor.canvas().setFocus();
                pressRandomKey(random);
        }
        QApplication::processEvents();
        while (QWidget* menu = QApplication::activePopupWidget()) menu->close();
        while (auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget())) dialog->reject();
        QVERIFY(waitUntil([&] { return editor.isActiveWindow(); }));
        if (random.chance(0.1)) QVERIFY(editor.settle());
    }

private Q_SLOTS:
    void hundredsOfActionsUndoToTheOriginal() {
        for (int seed = 0; seed < std::max(5, qEnvironmentVariableIntValue("EDGEWISE_SEEDS")); ++seed) {
            // A photo of its own, or each run would open with the edits of those before it.
            const QString photo = fromPath(scratch_.write(std::to_string(seed) + ".png", photoPixels(kSize)));
            RandomEdits random(seed);
            Editor editor;
            editor.files().open(photo);
            QVERIFY(editor.settle());
            const Hash original = editor.session().document().hash();
            for (int i = 0; i < 200; ++i) {
                doRandomAction(editor, random);
                const QString misleading = firstMisleadingControl(editor);
                QVERIFY2(misleading.isEmpty(),
                         qPrintable(QString("seed %1, action %2: " + misleading).arg(seed).arg(i)));
            }
            QVERIFY(editor.settle());
            QVERIFY(editor.undoSteps() > 10);
            while (editor.session().history().canUndo()) editor.session().undo();
            QVERIFY2(editor.session().document().hash() == original, QByteArray::number(seed));

            while (editor.session().history().canRedo()) editor.session().redo();
            editor.files().saveTo(fromPath(scratch_ / "random.edgewise"));
            QVERIFY(editor.settle());
            const Hash saved = editor.session().document().hash();
            editor.session().close();
            editor.files().open(fromPath(scratch_ / "random.edgewise"));
            QVERIFY(waitUntil([&] { return !editor.tasks().isBusy(); }));
            QVERIFY2(editor.session().document().hash() == saved, qPrintable(editor.notices().text()));
            QVERIFY(editor.close());  // In mid-render.
        }
    }

    void everyPanelFitsAndEveryControlHasAnAccessibleName() {
        Editor editor(documentOf(photoPixels()));
        for (const StepType& type : registry().steps.current()) {
            editor.addStep(toQt(type.label));
            QVERIFY2(editor.session().currentStep()->type == &type, type.key.data());
            const auto* panel = editor.findChild<StepPanel*>();
            QVERIFY2(panel->widget()->minimumSizeHint().width() <= panel->width(), type.key.data());
            for (QWidget* widget : editor.centralWidget()->findChildren<QWidget*>()) {
                const bool isControl = qobject_cast<QAbstractButton*>(widget) ||
                                       qobject_cast<QSlider*>(widget) || qobject_cast<QComboBox*>(widget);
                if (!isControl || !widget->isVisible()) continue;
                QVERIFY2(!QAccessible::queryAccessibleInterface(widget)->text(QAccessible::Name).isEmpty(),
                         type.key.data());
            }
        }
    }
};

EDGEWISE_TEST(RandomUseTest)

}  // namespace edgewise

#include "random_use_test.moc"
