#pragma once

#include "ui/tools/pasting.h"
#include "ui/tools/pick_tool.h"
#include "ui/tools/select_tool.h"
#include "ui/workspace/model_offer.h"
#include "ui/workspace/source_pane.h"
#include "ui/workspace/workspace.h"

class QToolBar;

namespace edgewise {

/// The tools' buttons and option bars, and which tool is active on each of the two canvases. It owns the
/// tools that serve any step; the editors of steps add their own.
class Toolbox : public QObject {
    Q_OBJECT

public:
    static constexpr std::string_view kHand = "hand", kSelect = "select";

    /// One choice in the toolbox. An entry without `text` gets no button and no menu item.
    struct Entry {
        /// Identifies the entry, and names its icon.
        std::string_view name;
        QString text;
        Qt::Key key = Qt::Key_unknown;
        Tool* mainTool = nullptr;
        /// The tool for the second photo's canvas, if any.
        Tool* secondTool = nullptr;
        /// The tool's options, which show above the photo while it is active.
        QWidget* bar = nullptr;
        /// Buttons are sorted by this, the lowest at the top.
        int sortOrder = 100;
        /// Filled in by `add`.
        QAction* action = nullptr;
    };

    Toolbox(const Workspace& workspace, Canvas& canvas, SourcePane& source, QMenu& menu);
    ~Toolbox() override;

    /// Takes ownership of the entry's bar. Its tools must outlive the toolbox.
    void add(Entry entry);

    /// Gives the Hand tool its bar. Call it while that tool is active.
    void setHandBar(QWidget* bar);

    QWidget* buttons() const;
    QWidget* options() const { return options_; }
    ObjectPicker& objects() { return objects_; }
    Selector& selector() { return selector_; }
    /// Its pastes end with the Move tool active.
    Paster paster() {
        return {workspace_.session, workspace_.tasks, canvas_, objects_, [this] { use("move"); }};
    }
    const Canvas& canvas() const { return canvas_; }
    /// The main canvas's tool. It is null for the Hand tool, which only pans.
    const Tool* activeTool() const { return entryOf(activeName_).mainTool; }

    /// Activates a tool, and abandons any gesture. Throws std::logic_error for an unknown name.
    void use(std::string_view name);
    bool isUsing(std::string_view name) const { return entryOf(name).name == activeName_; }
    /// Activates the Select tool, and makes it edit `target`.
    void select(Selector::Target target);
    /// Puts down a tool that is bound to the step that was current: the crop, a pick, or a mask's outline.
    void leaveStep();
    /// Activates the pick tool for one gesture, after which the tool before it returns.
    void pick(const QString& hint, PickTool::Shape shape, PickTool::Callback take);
    void endPick() { use(beforePick_); }

Q_SIGNALS:
    void toolChanged();
    void hintChanged(const QString& hint);

private:
    const Entry& entryOf(std::string_view name) const;
    void emitHint();

    Workspace workspace_;
    Canvas& canvas_;
    SourcePane& source_;
    QMenu& menu_;
    ObjectPicker objects_;
    ModelOffer modelOffer_;
    Selector selector_;
    SelectTool select_, secondSelect_;
    PickTool pick_;
    /// Sorted by `sortOrder`.
    std::vector<Entry> entries_;
    std::string_view activeName_ = kHand, beforePick_ = kHand;
    QToolBar* buttons_;
    QWidget* options_;
};

}  // namespace edgewise
