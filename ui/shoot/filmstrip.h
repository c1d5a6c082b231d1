#pragma once

#include <QListView>

#include "ui/shoot/shoot.h"

namespace edgewise {

/// The shoot's thumbnails in a row, or in a grid. A click or an arrow key opens a photo; with Ctrl or Shift
/// they only change which photos are chosen.
class Filmstrip : public QListView {
    Q_OBJECT

public:
    explicit Filmstrip(Shoot& shoot);

    void setGrid(bool isGrid);

Q_SIGNALS:
    void openRequested(int row);
    /// A photo has been double-clicked, or Enter pressed on it.
    void viewRequested();
    void menuRequested(QPoint onScreen);

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

    void contextMenuEvent(QContextMenuEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

private:
    /// With Shift, chooses the photos from the open one to the current one.
    void chooseFromOpenPhoto(const QInputEvent& event);
    void fitCells();
    void revealCurrent();

    Shoot& shoot_;
};

}  // namespace edgewise
