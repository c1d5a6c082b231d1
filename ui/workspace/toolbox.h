#pragma once

#include "ui/tools/pick_tool.h"
#include "ui/tools/select_tool.h"
#include "ui/workspace/source_pane.h"
#include "ui/workspace/workspace.h"

class QToolBar;

namespace edgewise {

/// The tools' buttons and bars, and which tool each of the two photos has in hand. It owns those that serve
/// any step; the editors of steps add their own.
class Toolbox : public QObject {
    Q_OBJECT

public:
    static constexpr std::string_view kHand = "hand", kSelect = "select";

    struct Entry {
        std::string_view name;  ///< Also its icon's.
        QString text;
        Qt::Key key = Qt::Key_unknown;
        Tool* main = nullptr;
        Tool* beside = nullptr;  ///< For the second photo.
        QWidget* bar = nullptr;
        int place = 100;  ///< Among the buttons, from the top.
        QAction* action = nullptr;
    };

    Toolbox(const Workspace& workspace, Canvas& canvas, SourcePane& source, QMenu& menu);
    ~Toolbox() override;

    /// Takes the bar. The tools must outlive the toolbox.
    void add(Entry entry);

    QWidget* buttons() const;
    QWidget* options() const { return options_; }
    Selector& selector() { return selector_; }
    const Canvas& canvas() const { return canvas_; }
    /// Null for the hand.
    const Tool* inHand() const { return entryOf(inHand_).main; }

    void use(std::string_view name);
    bool isUsing(std::string_view name) const { return entryOf(name).name == inHand_; }
    void select(Selector::Target target);
    /// For one gesture, after which the hand returns.
    void pick(const QString& hint, PickTool::Shape shape, PickTool::Take take);

Q_SIGNALS:
    void hintChanged(const QString& hint);

private:
    const Entry& entryOf(std::string_view name) const;
    void announce();

    Workspace workspace_;
    Canvas& canvas_;
    SourcePane& source_;
    QMenu& menu_;
    Selector selector_;
    SelectTool select_, selectBeside_;
    PickTool pick_;
    std::vector<Entry> entries_;  ///< By place.
    std::string_view inHand_ = kHand;
    QToolBar* buttons_;
    QWidget* options_;
};

}  // namespace edgewise
