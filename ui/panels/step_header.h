#pragma once

#include <QAbstractButton>

#include "ui/session/session.h"

class QCheckBox;

namespace edgewise {

/// The bar above a step's controls, or above the basics: an arrow, the mask's thumbnail, the title and a
/// switch. It is checked while its step is the current one.
class StepHeader : public QAbstractButton {
    Q_OBJECT

public:
    StepHeader(Session& session, StepId id);

    void follow(const Step& step, bool isAttached);
    void setThumbnail(const QImage& thumbnail);
    void setOpen(bool open);
    bool isOpen() const { return isOpen_; }
    const QString& title() const { return title_; }
    /// Lays a field for the step's name over the title.
    void rename();
    bool isOnArrow(const QMouseEvent& event) const;

Q_SIGNALS:
    void arrowClicked();
    /// The bar is being dragged, or has been dropped, at this height on the screen.
    void dragged(int y, bool isDropped);

protected:
    void nextCheckState() override {}
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    Session& session_;
    StepId id_;
    QString title_;
    QImage thumbnail_;
    QCheckBox* switch_ = nullptr;  ///< Null for the basics and for a raw file's development.
    int indent_ = 0, pressY_ = 0;
    bool isOpen_ = false, isDragged_ = false;
};

}  // namespace edgewise
