#pragma once

#include "ui/workspace/workspace.h"

namespace edgewise {

/// The Steps menu: adding, removing and reordering, and carrying steps from one photo to another.
class StepActions : public QObject {
    Q_OBJECT

public:
    StepActions(const Workspace& workspace, QMenu& menu);

    /// The title and buttons that stand above the list of steps.
    QWidget* makeHeader();
    void copySteps() const;
    /// Adds the steps on the clipboard after the photo's own.
    void pasteSteps();
    void applyRecipe(const QString& file);

Q_SIGNALS:
    void addRequested(const edgewise::StepType& type);
    void renameRequested();

private:
    void editCurrent(const QString& description, const std::function<void(Steps&, Steps::iterator)>& change,
                     std::optional<StepId> newCurrent = {});
    void duplicate();
    void append(const QString& description, const std::function<Steps(const std::stop_token&)>& load);
    void saveRecipe();

    Workspace workspace_;
    Session& session_;
    QMenu* add_;
    QAction *remove_, *earlier_, *later_;
};

}  // namespace edgewise
