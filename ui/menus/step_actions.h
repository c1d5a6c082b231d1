#pragma once

#include "core/document/edits.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// The Steps menu: adding, removing and reordering, and carrying steps from one photo to another.
class StepActions : public QObject {
    Q_OBJECT

public:
    StepActions(const Workspace& workspace, QMenu& menu);

    /// The buttons that stand above the list of steps.
    QWidget* makeButtons();
    /// Opens a menu of what can be done with the current step.
    void showStepMenu(QPoint place) const { stepMenu_->popup(place); }
    void copySteps() const;
    /// Merges the clipboard's steps into the document: each replaces the photo's matching step, as in a sync.
    void pasteSteps();
    /// Adds the recipe's steps after the photo's own.
    void applyRecipe(const QString& file);

Q_SIGNALS:
    void addRequested(const edgewise::StepType& type);
    void renameRequested();

private:
    void editCurrent(const QString& description, const std::function<void(Steps&, Steps::iterator)>& change,
                     std::optional<StepId> newCurrent = {});
    void duplicate();
    /// Runs `load` in the background, then merges or appends its steps as one edit. If some are specific to
    /// their photo, it first asks which to take.
    void importSteps(const QString& description, const std::function<Edits(const std::stop_token&)>& load,
                     bool merges);
    void saveRecipe();

    Workspace workspace_;
    Session& session_;
    QMenu *add_, *stepMenu_;
    QAction *remove_, *earlier_, *later_;
};

}  // namespace edgewise
