#pragma once

#include <QCoreApplication>

#include "ui/panels/step_page.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

/// The parts of the window that step editors use. `second` is the pane of the second photo.
struct EditorContext {
    Workspace workspace;
    Toolbox& tools;
    Canvas& canvas;
    SourcePane& second;
};

/// The custom interface of one type of step, beyond its generated controls: extra rows, and its tools. Each
/// window has one instance, which serves every version of the step.
class StepEditor : public QObject {
    Q_DECLARE_TR_FUNCTIONS(StepEditor)

public:
    explicit StepEditor(const EditorContext& context)
        : workspace_(context.workspace), session_(context.workspace.session), tools_(context.tools) {}

    /// These add rows above and below the main generated controls, each time a page is made.
    virtual void addTopRows(StepPage&) {}
    virtual void addBottomRows(StepPage&) {}
    /// Switches to the tool for this step, when the user has added or chosen it.
    /// A step that has no tool leaves the active one, unless that serves only the step before.
    virtual void activateTool(const Step& step) {
        session_.document().holderOf(step.id) ? tools_.use("move") : tools_.leaveStep();
    }

protected:
    /// Calls `measure` with the step's input on a background thread. The function that it returns is then
    /// called on the GUI thread.
    void measureInput(StepId id, const QString& label,
                      const std::function<Tasks::Completion(const StepInput&)>& measure) const;
    /// Returns a function for the end of a task, which applies `change` as one edit once no gesture is under
    /// way.
    static Tasks::Completion deferredEdit(Session& session, StepId id, const QString& label,
                                          const Session::StepChange& change);
    /// Asks for a click, then calls `makeChange` on a background thread with the step's input within `reach`
    /// pixels of it, and applies the change that it returns.
    void pickFromInput(StepId id, const QString& hint, int reach,
                       const std::function<Session::StepChange(const Image&, Point)>& makeChange) const;
    /// Adds a button that asks for a click, and passes `neutralise` the mean encoded colour of the step's
    /// input there.
    void addGreyPicker(StepPage& page, const QString& label,
                       const std::function<void(Step&, Rgb)>& neutralise) const;

    Workspace workspace_;
    Session& session_;
    Toolbox& tools_;
};

/// Registers an editor: the key of the step type that it serves, and its factory.
struct StepEditorType {
    std::string_view key;
    std::unique_ptr<StepEditor> (*make)(const EditorContext&);
};

template <class Editor>
StepEditorType editorFor(std::string_view key) {
    return {key, [](const EditorContext& context) -> std::unique_ptr<StepEditor> {
                return std::make_unique<Editor>(context);
            }};
}

}  // namespace edgewise
