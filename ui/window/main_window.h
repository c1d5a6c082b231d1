#pragma once

#include "ui/window/file_actions.h"

class QSplitter;

namespace edgewise {

class StepActions;
class StepPanel;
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

protected:
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void fillEditMenu(QMenu& menu);
    QWidget* makeSidebar();
    QWidget* makeCorner();
    void makePages();
    void restoreSettings();

    Session session_;
    Tasks tasks_;
    NoticeBar* notices_;
    Canvas* canvas_;
    StepPanel* panel_;
    QSplitter* splitter_;
    Workspace workspace_;
    std::unique_ptr<FileActions> files_;
    std::unique_ptr<StepActions> steps_;
    std::unique_ptr<ViewActions> view_;
    std::optional<Hash> releasedWork_;  ///< The document as it was when the user agreed to close.
    bool closing_ = false;
};

}  // namespace edgewise
