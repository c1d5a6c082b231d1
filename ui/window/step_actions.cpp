#include "ui/window/step_actions.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QHBoxLayout>
#include <QLabel>
#include <QToolButton>

#include "core/document/project.h"
#include "core/document/recipe.h"
#include "core/steps/registry.h"
#include "ui/panels/step_list.h"
#include "ui/panels/widgets.h"
#include "ui/session/preferences.h"
#include "ui/session/qt_text.h"

namespace edgewise {

StepActions::StepActions(const Workspace& workspace, QMenu& menu)
    : workspace_(workspace), session_(workspace.session), add_(menu.addMenu(tr("&Add"))) {
    add_->setToolTipsVisible(true);
    for (const StepType& type : stepTypes()) {
        workspace.addAction(*add_, translated(type.label), {}, [this, &type] { Q_EMIT addRequested(type); })
            ->setToolTip(translated(type.summary));
    }
    const auto hasStep = [this] { return session_.currentStep() != nullptr; };
    const auto onCurrent = [this](const QString& description, int shift,
                                  const std::function<void(Steps&, int)>& change) {
        return [=, this] {
            session_.abandon();
            const int index = session_.currentIndex();
            if (index >= 0)
                session_.edit(
                    description, [&](Document& document) { change(document.steps, index); }, index + shift);
        };
    };
    workspace.addAction(
        menu, tr("&Duplicate"), Qt::CTRL | Qt::Key_J,
        onCurrent(tr("Duplicate step"), 1,
                  [](Steps& steps, int i) { steps.insert(steps.begin() + i, Step(steps[i])); }),
        hasStep);
    workspace.addAction(
        menu, tr("Switch &on or off"), Qt::CTRL | Qt::Key_H,
        onCurrent(tr("Switch step"), 0, [](Steps& steps, int i) { steps[i].enabled = !steps[i].enabled; }),
        hasStep);
    remove_ = workspace.addAction(
        menu, tr("&Remove step"), Qt::CTRL | Qt::Key_Delete,
        onCurrent(tr("Remove step"), 0, [](Steps& steps, int i) { steps.erase(steps.begin() + i); }),
        hasStep);
    earlier_ = workspace.addAction(
        menu, tr("Move &earlier"), Qt::CTRL | Qt::Key_Up,
        [this] { moveCurrentStep(session_, session_.currentIndex() - 1); },
        [this] { return session_.currentIndex() > 0; });
    later_ = workspace.addAction(
        menu, tr("Move &later"), Qt::CTRL | Qt::Key_Down,
        [this] { moveCurrentStep(session_, session_.currentIndex() + 1); },
        [this] { return session_.currentIndex() + 1 < std::ssize(session_.document().steps); });
    for (const auto& [action, icon] : {std::pair{remove_, "remove"}, {earlier_, "up"}, {later_, "down"}}) {
        action->setIcon(themedIcon(icon));
        action->setIconVisibleInMenu(false);
    }
    menu.addSeparator();
    workspace.addAction(
        menu, tr("&Copy all steps"), Qt::CTRL | Qt::SHIFT | Qt::Key_C, [this] { copySteps(); }, hasStep);
    workspace.addAction(menu, tr("&Paste steps"), Qt::CTRL | Qt::SHIFT | Qt::Key_V, [this] { pasteSteps(); });
    workspace.addAction(
        menu, tr("&Save as a recipe…"), {}, [this] { saveRecipe(); }, hasStep);
    workspace.addAction(menu, tr("Add steps &from a recipe…"), {}, [this] {
        chooseFile(&workspace_.window, tr("Recipe"), tr("Recipes and projects (*.json *.edgewise)"),
                   [this](const QString& file) { applyRecipe(file); });
    });
}

QWidget* StepActions::makeHeader() {
    QToolButton* add = iconButton("add", tr("Add a step"));
    add->setText(tr("Add"));
    add->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    add->setProperty("role", "segment");
    add->setMenu(add_);
    add->setPopupMode(QToolButton::InstantPopup);
    auto* header = new QWidget;
    auto* row = new QHBoxLayout(header);
    row->setContentsMargins(0, 0, 0, 0);
    row->setSpacing(2);
    row->addWidget(plainLabel(tr("Steps"), "heading"), 1);
    for (QAction* action : {earlier_, later_, remove_}) row->addWidget(buttonFor(action));
    row->addSpacing(4);
    row->addWidget(add);
    return header;
}

void StepActions::copySteps() const {
    workspace_.tasks.start(
        tr("Copying"), Tasks::Kind::Read,
        [this, steps = session_.document().steps](const std::stop_token&, const Progress&) {
            return [this, text = toQt(encodeRecipe(steps))] {
                QGuiApplication::clipboard()->setText(text);
                workspace_.tell(tr("Steps copied. Open another photo and paste them."));
            };
        });
}

void StepActions::pasteSteps() {
    append(tr("Paste steps"),
           [text = QGuiApplication::clipboard()->text().toStdString()](const std::stop_token& stop) {
               if (text.find("\"edgewise\"") == std::string::npos)
                   throw Error(tr("There are no steps on the clipboard.").toStdString());
               return concerning(tr("The clipboard").toStdString(), [&] { return decodeRecipe(text, stop); });
           });
}

void StepActions::applyRecipe(const QString& file) {
    append(tr("Add recipe"), [file](const std::stop_token& stop) { return readSteps(toPath(file), stop); });
}

void StepActions::append(const QString& description,
                         const std::function<Steps(const std::stop_token&)>& load) {
    workspace_.tasks.start(tr("Reading steps"), Tasks::Kind::Read,
                           [=, this](const std::stop_token& stop, const Progress&) {
                               return [=, this, steps = load(stop)] {
                                   session_.abandon();
                                   for (const Step& step : steps) session_.previewNewStep(step);
                                   session_.commit(description);
                               };
                           });
}

void StepActions::saveRecipe() {
    const auto save = [this](const QString& file) {
        workspace_.tasks.start(
            tr("Saving"), Tasks::Kind::Save,
            [this, file, steps = session_.document().steps](const std::stop_token&, const Progress&) {
                writeFile(toPath(file), encodeRecipe(steps), Existing::Replace);
                return [this, file] { workspace_.tell(tr("Saved %1").arg(file)); };
            });
    };
    chooseNewFile(&workspace_.window, tr("Save recipe"), tr("Recipes (*.json)"),
                  QDir(recentFolder()).filePath(tr("recipe") + ".json"), save);
}

}  // namespace edgewise
