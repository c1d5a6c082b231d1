#pragma once

#include "ui/canvas/canvas.h"
#include "ui/menus/file_actions.h"

class QPushButton;
class QSplitter;

namespace edgewise {

class EditActions;
class HandOver;
class Keyboard;
class ShootActions;
class SourcePane;
class StepActions;
class StepEditors;
class StepPanel;
class Toolbox;
class ViewActions;
struct ExportOptions;

/// The editor's window. It lays out the parts and connects them, and holds no logic of its own about photos.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    MainWindow();
    ~MainWindow() override;

    /// Opens one photo for another program. Done then takes the place of Export, writes `output` and closes.
    const HandOver& takeOver(const Path& photo, const Path& output, const ExportOptions& options);

    Session& session() { return session_; }
    Tasks& tasks() { return tasks_; }
    Canvas& canvas() { return *canvas_; }
    NoticeBar& notices() { return *notices_; }
    FileActions& files() { return *files_; }
    Shoot& shoot() { return *shoot_; }
    SourcePane& secondPhoto() { return *source_; }
    StepPanel& panel() const { return *panel_; }
    Toolbox& tools() { return *tools_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void connectErrorNotices();
    void makeMenus();
    /// Makes all that is left of the sidebar: the tools' buttons and options, the two canvases and the
    /// filmstrip.
    QWidget* makePhotoArea(QSplitter* photos);
    QWidget* makeSidebar();

    /// Makes the buttons at the end of the menu bar.
    QWidget* makeCorner();
    void setMainAction(QAction* action);
    /// Makes the welcome page and the editing page, of which one shows at a time.
    void makePages();
    void restoreSettings();

    Session session_;
    Tasks tasks_;
    Autosave autosave_{session_, tasks_};
    NoticeBar* notices_;
    Canvas* canvas_;
    SourcePane* source_;
    StepPanel* panel_;
    QSplitter* splitter_;
    QWidget* strip_ = nullptr;
    QPushButton* mainButton_ = nullptr;
    QAction* mainAction_ = nullptr;
    Workspace workspace_;
    std::unique_ptr<Shoot> shoot_;
    std::unique_ptr<FileActions> files_;
    std::unique_ptr<ShootActions> shootActions_;
    std::unique_ptr<StepActions> steps_;
    std::unique_ptr<ViewActions> view_;
    std::unique_ptr<StepEditors> editors_;
    std::unique_ptr<Toolbox> tools_;
    std::unique_ptr<EditActions> edit_;
    std::unique_ptr<Keyboard> keyboard_;
    /// The hash of the document as it was when the user agreed to close.
    std::optional<Hash> closeConfirmedFor_;
    /// Whether the window will close as soon as the running writes have ended.
    bool closing_ = false;
};

}  // namespace edgewise
