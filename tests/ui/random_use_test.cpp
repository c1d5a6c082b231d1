#include <QAbstractButton>
#include <QAbstractSlider>
#include <QAccessible>
#include <QApplication>
#include <QComboBox>
#include <QDialog>
#include <QScrollArea>
#include <QSlider>

#include "core/steps/registry.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"
#include "ui/session/qt_text.h"
#include "ui/window/source_pane.h"

namespace edgewise {

class RandomUseTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{150, 110};
    Scratch scratch_;

    template <class Widget>
    static Widget* anyOf(const Editor& editor, RandomEdits& random) {
        QList<Widget*> widgets = editor.centralWidget()->findChildren<Widget*>();
        widgets.removeIf([](const Widget* each) { return !each->isVisible() || !each->isEnabled(); });
        return widgets.isEmpty() ? nullptr : widgets[random.below(int(widgets.size()))];
    }

    static void pressKey(Editor& editor, RandomEdits& random) {
        const std::vector<QKeyCombination> keys{Qt::Key_H,
                                                Qt::Key_B,
                                                Qt::Key_S,
                                                Qt::Key_V,
                                                Qt::Key_E,
                                                Qt::Key_C,
                                                Qt::Key_Y,
                                                Qt::Key_J,
                                                Qt::Key_Escape,
                                                Qt::Key_Delete,
                                                Qt::Key_Left,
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
        editor.canvas().setFocus();
        editor.type(keys[random.below(int(keys.size()))]);
    }

    void act(Editor& editor, RandomEdits& random) const {
        switch (random.below(12)) {
            case 0:
                if (editor.session().document().steps.size() < 6)
                    editor.trigger(toQt(stepTypes()[random.below(int(stepTypes().size()))].label));
                break;
            case 1:
            case 2:
            case 3:
                editor.press(random.within(kSize), random.chance(0.2) ? Qt::ControlModifier : Qt::NoModifier);
                for (int i = random.below(5); i > 0; --i)
                    random.chance(0.1) ? pressKey(editor, random) : editor.moveTo(random.within(kSize));
                editor.release(random.within(kSize));
                break;
            case 4:
                if (const auto* slider = anyOf<QSlider>(editor, random))
                    editor.dragSlider(slider->parent()->objectName(),
                                      {random.between(0, 1), random.between(0, 0.7)});
                break;
            case 5:
            case 6:
                if (auto* button = anyOf<QAbstractButton>(editor, random);
                    button && !button->findChild<QMenu*>() && button->text() != "Add")
                    button->click();
                break;
            case 7:
                if (auto* list = anyOf<QComboBox>(editor, random))
                    QTest::keyClick(list, random.chance(0.6) ? Qt::Key_Down : Qt::Key_Up);
                break;
            case 8:
                if (random.chance(0.2)) editor.files().saveTo(fromPath(scratch_ / "random.edgewise"));
                editor.session().setCurrent(random.below(6));
                break;
            default: pressKey(editor, random);
        }
        QApplication::processEvents();
        while (auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget())) dialog->reject();
        if (random.chance(0.1)) QVERIFY(editor.settle());
    }

private Q_SLOTS:
    void hundredsOfActionsUndoToTheOriginal() {
        const QString photo = fromPath(scratch_.write("photo.png", photoPixels(kSize)));
        for (int seed = 0; seed < std::max(5, qEnvironmentVariableIntValue("EDGEWISE_SEEDS")); ++seed) {
            RandomEdits random(seed);
            Editor editor;
            editor.files().open(photo);
            QVERIFY(editor.settle());
            const Hash original = editor.session().document().hash();
            for (int i = 0; i < 200; ++i) act(editor, random);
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
        for (const StepType& type : stepTypes()) {
            QVERIFY(editor.trigger(toQt(type.label)));
            const auto* panel = editor.findChild<QScrollArea*>();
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
