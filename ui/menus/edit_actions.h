#pragma once

#include "ui/menus/step_actions.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

/// The Edit menu: undo, the clipboard and whole-selection commands; and bringing in a second photo.
class EditActions : public QObject {
    Q_OBJECT

public:
    /// The other parts of the window that these commands act on.
    struct Parts {
        Canvas& canvas;
        SourcePane& source;
        Toolbox& tools;
        StepActions& steps;
    };
    EditActions(const Workspace& workspace, Parts parts, QMenu& menu);

    void openBeside(const QString& file);

private:
    /// The second photo's session while its canvas has the focus and it has something to undo or redo;
    /// otherwise the main session.
    Session& undoTarget(bool redoing) const;
    void copy();
    void paste();

    Workspace workspace_;
    Parts parts_;
    std::optional<Document> copied_;  ///< A photo and what was selected in it.
};

}  // namespace edgewise
