#pragma once

#include "ui/menus/step_actions.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

/// The Edit menu: undo, the clipboard and whole-selection commands; and bringing in a second photo.
class EditActions : public QObject {
    Q_OBJECT

public:
    struct Parts {
        Canvas& canvas;
        SourcePane& source;
        Toolbox& tools;
        StepActions& steps;
    };
    EditActions(const Workspace& workspace, Parts parts, QMenu& menu);

    void openBeside(const QString& file);

private:
    /// The second photo's while it has the keyboard and something to undo or redo.
    Session& undoTarget(bool redoing) const;
    void copy();
    void paste();
    /// `load` gives a photo and what is selected in it; `box` lies around that.
    void pasteInView(const std::function<Document(const std::stop_token&)>& load);
    void addPaste(const Document& from, Rect box);

    Workspace workspace_;
    Parts parts_;
    std::optional<Document> copied_;  ///< A photo and what was selected in it.
};

}  // namespace edgewise
