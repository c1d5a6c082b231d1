#pragma once

#include <QLabel>
#include <QPainter>

#include "ui/base/qt_text.h"

namespace edgewise {

/// A quiet line of plain text that is shortened where it lacks room. Its tooltip has all of it.
class ElidedLabel : public QLabel {
public:
    explicit ElidedLabel(Qt::TextElideMode where) : where_(where) {
        setTextFormat(Qt::PlainText);
        setProperty("role", "quiet");
        setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    }

protected:
    void paintEvent(QPaintEvent*) override {
        const QRect room = contentsRect();
        const QString shown = fontMetrics().elidedText(text(), where_, room.width());
        QPainter(this).drawText(room, Qt::AlignVCenter, shown);
        setToolTip(shown == text() ? QString() : asToolTip(text()));
    }

private:
    Qt::TextElideMode where_;
};

}  // namespace edgewise
