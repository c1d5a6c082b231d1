#pragma once

#include <QCoreApplication>

#include "ui/panels/step_page.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

/// What the window lends to the editors of steps.
struct EditorContext {
    Workspace workspace;
    Toolbox& tools;
    Canvas& canvas;
    SourcePane& second;
};

/// All that a kind of step has in the window beyond its generated controls: rows of its own, and its tools.
/// There is one for each window, and it serves every version of the step.
class StepEditor : public QObject {
    Q_DECLARE_TR_FUNCTIONS(StepEditor)

public:
    explicit StepEditor(const EditorContext& context)
        : workspace_(context.workspace), session_(context.workspace.session), tools_(context.tools) {}

    /// Above and below the main controls.
    virtual void addTopRows(StepPage&) {}
    virtual void addBottomRows(StepPage&) {}
    /// The user has added or chosen such a step.
    virtual void takeUpTool(const Step&) { tools_.use(Toolbox::kHand); }

protected:
    /// Hands `measure` the step's input on another thread. What it returns is called on this one.
    void measureInput(StepId id, const QString& label,
                      const std::function<Tasks::Ending(const StepInput&)>& measure) const;
    /// An ending that makes one edit, once no gesture is under way.
    static Tasks::Ending editing(Session& session, StepId id, const QString& label,
                                 const Session::StepChange& change);
    /// Asks for a click, and hands `decide`, on another thread, the step's input within `reach` of it.
    void pickFromInput(StepId id, const QString& hint, int reach,
                       const std::function<Session::StepChange(const Image&, Point)>& decide) const;
    /// A button that asks for a click, and hands `neutralise` the encoded colour of the step's input there.
    void addGreyPicker(StepPage& page, const QString& label,
                       const std::function<void(Step&, Rgb)>& neutralise) const;

    Workspace workspace_;
    Session& session_;
    Toolbox& tools_;
};

struct StepEditorType {
    std::string_view key;  ///< The step's.
    std::unique_ptr<StepEditor> (*make)(const EditorContext&);
};

template <class Editor>
StepEditorType editorFor(std::string_view key) {
    return {key, [](const EditorContext& context) -> std::unique_ptr<StepEditor> {
                return std::make_unique<Editor>(context);
            }};
}

}  // namespace edgewise
