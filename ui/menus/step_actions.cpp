#include "ui/menus/step_actions.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QHBoxLayout>
#include <QToolButton>

#include "core/document/registry.h"
#include "core/document/transfer.h"
#include "core/storage/project.h"
#include "core/storage/recipe.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/replacing.h"
#include "ui/dialogs/step_choice.h"
#include "ui/panels/step_panel.h"
#include "ui/panels/widgets.h"

namespace edgewise {

StepActions::StepActions(const Workspace& workspace, QMenu& menu)
    : workspace_(workspace),
      session_(workspace.session),
      add_(menu.addMenu(tr("&Add"))),
      stepMenu_(new QMenu(&menu)) {
    std::vector<QMenu*> groups;
    for (const QString& title : {tr("Noise, shake and lens"), tr("Retouch"), tr("Light and colour"),
                                 tr("Detail and blur"), tr("Paint and paste"), tr("Finishing")})
        groups.push_back(add_->addMenu(title));
    groups.push_back(add_);  // The crop stands alone.
    for (const StepType& type : registry().steps.current()) {
        QMenu& group = *groups.at(std::size_t(type.group));
        group.setToolTipsVisible(true);
        workspace.addAction(group, translated(type.label), {}, [this, &type] { Q_EMIT addRequested(type); })
            ->setToolTip(translated(type.summary));
    }
    const auto hasStep = [this] { return session_.isListed(session_.currentId()); };
    const auto hasAny = [this] { return !session_.document().steps.empty(); };
    workspace.addAction(
        menu, tr("Re&name"), Qt::Key_F2, [this] { Q_EMIT renameRequested(); }, hasStep);
    workspace.addAction(
        menu, tr("&Duplicate"), Qt::CTRL | Qt::Key_J, [this] { duplicate(); },
        [=, this] { return hasStep() && !session_.currentStep()->crops(); });
    workspace.addAction(
        menu, tr("Switch &on or off"), Qt::CTRL | Qt::Key_H,
        [this] {
            editCurrent(tr("Switch step"),
                        [](Steps&, Steps::iterator step) { step->enabled = !step->enabled; });
        },
        hasStep);
    remove_ = workspace.addAction(
        menu, tr("&Remove step"), Qt::CTRL | Qt::Key_Delete,
        [this] {
            editCurrent(tr("Remove step"), [](Steps& steps, Steps::iterator step) { steps.erase(step); });
        },
        hasStep);
    const auto addMove = [&](const QString& text, Qt::Key key, int places) {
        return workspace.addAction(
            menu, text, Qt::CTRL | key, [=, this] { moveStep(session_, session_.currentId(), places); },
            [=, this] { return canMoveStep(session_.document(), session_.currentId(), places); });
    };
    earlier_ = addMove(tr("Move &earlier"), Qt::Key_Up, -1);
    later_ = addMove(tr("Move &later"), Qt::Key_Down, 1);
    for (const auto& [action, icon] : {std::pair{remove_, "remove"}, {earlier_, "up"}, {later_, "down"}}) {
        action->setIcon(themedIcon(icon));
        action->setIconVisibleInMenu(false);
    }
    stepMenu_->addActions(menu.actions().mid(1));
    menu.addSeparator();
    workspace.addAction(
        menu, tr("&Copy all steps"), Qt::CTRL | Qt::SHIFT | Qt::Key_C, [this] { copySteps(); }, hasAny);
    workspace.addAction(menu, tr("&Paste steps"), Qt::CTRL | Qt::SHIFT | Qt::Key_V, [this] { pasteSteps(); });
    workspace.addAction(
        menu, tr("&Save as a recipe…"), {}, [this] { saveRecipe(); }, hasAny);
    workspace.addAction(menu, tr("Add steps &from a recipe…"), {}, [this] {
        chooseFile(&workspace_.window, tr("Recipe"), tr("Recipes and projects (*.json *.edgewise)"),
                   [this](const QString& file) { applyRecipe(file); });
    });
}

void StepActions::editCurrent(const QString& description,
                              const std::function<void(Steps&, Steps::iterator)>& change,
                              std::optional<StepId> newCurrent) {
    const auto apply = [&, id = session_.currentId()](Document& document) {
        document.changeListOf(id, change);
    };
    session_.edit(description, apply, newCurrent);
}

void StepActions::duplicate() {
    const StepId copy = newStepId();
    const auto insert = [copy](Steps& steps, Steps::iterator step) {
        steps.insert(step + 1, Step(*step))->id = copy;
    };
    editCurrent(tr("Duplicate step"), insert, copy);
}

QWidget* StepActions::makeButtons() {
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

    for (QAction* action : {earlier_, later_, remove_}) row->addWidget(buttonFor(action));
    row->addSpacing(4);
    row->addWidget(add);
    return header;
}

void StepActions::copySteps() const {
    workspace_.tasks.start(
        tr("Copying"), Tasks::Kind::Read,
        [this, edits = transferable(editsOf(session_.document()))](const std::stop_token&, const Progress&) {
            return [this, text = toQt(encodeEdits(edits))] {
                QGuiApplication::clipboard()->setText(text);
                workspace_.showStatus(tr("Steps copied. Open another photo and paste them."));
            };
        });
}

void StepActions::pasteSteps() {
    const auto load = [text =
                           QGuiApplication::clipboard()->text().toStdString()](const std::stop_token& stop) {
        if (text.find("\"edgewise\"") == std::string::npos)
            throw Error(tr("There are no steps on the clipboard.").toStdString());
        return namingFile(tr("The clipboard").toStdString(),
                          [&] { return transferable(decodeEdits(text, {}, stop)); });
    };
    importSteps(tr("Paste steps"), load, true);
}

void StepActions::applyRecipe(const QString& file) {
    importSteps(
        tr("Add recipe"), [file](const std::stop_token& stop) { return readRecipe(toPath(file), stop); },
        false);
}

void StepActions::importSteps(const QString& description,
                              const std::function<Edits(const std::stop_token&)>& load, bool merges) {
    const auto edit = [=, this](const Edits& edits) {
        session_.abandon();
        if (merges) {
            session_.preview(
                [&](Document& document) { document.steps = merged(editsOf(document), edits).steps; });
        } else {
            session_.previewNewSteps(fitted(edits, session_.source()->picture.size()).steps);
        }
        if (const auto own = session_.source().development;
            own && edits.development && session_.inGesture()) {
            Step development = *withOwnSettings(edits, {.development = own}).development;
            development.id = own->id;
            session_.preview([&](Document& document) { document.replace(development); });
        }
        session_.commit(description);
    };
    const auto offer = [=, this](const Edits& edits) {
        if (std::ranges::none_of(edits.steps, isPhotoSpecific)) return edit(edits);
        auto* dialog = new StepChoiceDialog(
            &workspace_.window, description, merges ? tr("Paste") : tr("Add"),
            merges ? tr("Each takes the place of its like.") : tr("They go after the photo's own."), edits);
        connect(dialog, &StepChoiceDialog::chosen, this, edit);
        dialog->open();
    };
    workspace_.tasks.start(
        tr("Reading steps"), Tasks::Kind::Read, [=, this](const std::stop_token& stop, const Progress&) {
            return [=, this, edits = load(stop)] { session_.whenIdle([=] { offer(edits); }); };
        });
}

void StepActions::saveRecipe() {
    chooseOutput(&workspace_.window, session_, tr("Save recipe"), tr("Recipes (*.json)"),
                 tr("recipe") + ".json", [this](const Path& file, Existing existing) {
                     const auto work = [=, this, edits = transferable(editsOf(session_.document()))](
                                           const std::stop_token&, const Progress&) {
                         writeFile(file, namingFile(file, [&] { return encodeEdits(edits); }), existing);
                         return [this, file] { workspace_.showStatus(tr("Saved %1").arg(fromPath(file))); };
                     };
                     workspace_.tasks.start(tr("Saving"), Tasks::Kind::Save, work);
                 });
}

}  // namespace edgewise
