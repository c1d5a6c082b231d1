#pragma once

#include "ui/tools/carry_tool.h"
#include "ui/tools/crop_tool.h"
#include "ui/tools/heal_tool.h"
#include "ui/tools/move_tool.h"
#include "ui/tools/paint_tool.h"
#include "ui/tools/pick_tool.h"
#include "ui/tools/select_tool.h"
#include "ui/workspace/source_pane.h"
#include "ui/workspace/workspace.h"

class QToolBar;

namespace edgewise {

/// The tools, their buttons and bars, and which of them each of the two photos has in hand.
class Toolbox : public QObject {
    Q_OBJECT

public:
    enum class Kind { Hand, Brush, Select, Move, Heal, Crop, Pick };

    Toolbox(const Workspace& workspace, Canvas& canvas, SourcePane& source, QMenu& menu);
    ~Toolbox() override;

    QWidget* buttons() const;
    QWidget* options() const { return options_; }
    Brush& brush() { return brush_; }
    Selector& selector() { return selector_; }
    const Canvas& canvas() const { return canvas_; }
    MoveTool& mover() { return move_; }

    void use(Kind kind);
    void select(Selector::Target target);
    /// For one gesture, after which the hand returns.
    void pick(const QString& hint, PickTool::Shape shape, PickTool::Take take);
    /// Takes up the tool that the current step is worked with.
    void useToolOfStep();

Q_SIGNALS:
    void hintChanged(const QString& hint);

private:
    struct Entry {
        Tool* main;
        Tool* beside;
        QWidget* bar = nullptr;
        QAction* action = nullptr;
    };
    void add(Kind kind, const QString& icon, const QString& name, Qt::Key key, Entry entry, QMenu& menu);
    QWidget* makeMoveBar();
    void announce();

    Workspace workspace_;
    Canvas& canvas_;
    SourcePane& source_;
    Brush brush_;
    Selector selector_;
    PaintTool paint_;
    SelectTool select_, selectBeside_;
    MoveTool move_;
    CarryTool carry_;
    HealTool heal_;
    CropTool crop_;
    PickTool pick_, eyedropperBeside_;
    std::map<Kind, Entry> entries_;
    Kind kind_ = Kind::Hand;
    QToolBar* buttons_;
    QWidget* options_;
};

}  // namespace edgewise
