#pragma once

#include <QObject>

#include "ui/tools/named_colours.h"

class QWidget;

namespace edgewise {

/// What the Colorize brush is set to. The tool, its bar and the palette all follow it.
class Brush : public QObject {
    Q_OBJECT

public:
    enum class Mode { Paint, Keep, Barrier, Erase, Pick, Eyedropper };

    Mode mode() const { return mode_; }
    double size() const { return size_; }  ///< On the screen.
    /// It may hold a hue that no longer shows.
    QColor colour() const { return colour_; }
    /// What a stroke added to these would belong to.
    NamedColour colourAmong(const Strokes& strokes) const;
    bool showsStrokes() const { return showsStrokes_; }
    static QList<QColor> recentColours();

    void setMode(Mode mode);
    void setSize(double size);
    void setShowsStrokes(bool shown);
    /// The user's choice: it also recolours a picked stroke, and turns other modes back to painting. If the
    /// colour is new to the step, it will get a name like this one.
    void chooseColour(const QColor& colour, const QString& name = {});
    /// Keeps up with a change to the colour that it paints with.
    void setColour(const QColor& colour, const QString& name);
    /// The same for what undo and redo have made of that colour.
    void followStrokes(const Strokes& strokes);
    void rememberColour(const Strokes& strokes);

    QWidget* makeBar();

Q_SIGNALS:
    void changed();
    void colourChosen();

private:
    Mode mode_ = Mode::Paint;
    double size_ = 12;
    QColor colour_{0xd2, 0xa2, 0x88};
    QString name_ = tr("Skin");
    bool isInUse_ = false;  ///< The name is that of some strokes, and no mere proposal.
    bool showsStrokes_ = true;
};

}  // namespace edgewise
