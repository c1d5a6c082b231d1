#pragma once

#include "ui/canvas/canvas.h"
#include "ui/menus/file_actions.h"

class QBoxLayout;
class QSplitter;

namespace edgewise {

class EditActions;
class Keyboard;
class ShootActions;
class SourcePane;
class StepActions;
class StepEditors;
class StepPanel;
class Toolbox;
class ViewActions;

/// Lays the parts out and connects them. It holds no logic of its own about photos.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    MainWindow();
    ~MainWindow() override;

    Session& session() { return session_; }
    Tasks& tasks() { return tasks_; }
    Canvas& canvas() { return *canvas_; }
    NoticeBar& notices() { return *notices_; }
    FileActions& files() { return *files_; }
    Shoot& shoot() { return *shoot_; }
    SourcePane& secondPhoto() { return *source_; }
    Toolbox& tools() { return *tools_; }

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void showProblems();
    void makeMenus();
    QWidget* makeStage(QSplitter* photos);
    QWidget* makeSidebar();
    void addLists(QBoxLayout& column);
    QWidget* makeCorner();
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
    Workspace workspace_;
    std::unique_ptr<Shoot> shoot_;
    std::unique_ptr<FileActions> files_;
    std::unique_ptr<ShootActions> photos_;
    std::unique_ptr<StepActions> steps_;
    std::unique_ptr<ViewActions> view_;
    std::unique_ptr<StepEditors> editors_;
    std::unique_ptr<Toolbox> tools_;
    std::unique_ptr<EditActions> edit_;
    std::unique_ptr<Keyboard> keyboard_;
    std::optional<Hash> releasedWork_;  ///< The document as it was when the user agreed to close.
    bool closing_ = false;
};

}  // namespace edgewise
