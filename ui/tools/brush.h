#pragma once

#include <QObject>

#include "ui/tools/named_colours.h"

class QWidget;

namespace edgewise {

class ObjectPicker;

/// The settings of the Colorize brush. PaintTool, the options bar and the palette all update from them.
class Brush : public QObject {
    Q_OBJECT

public:
    /// Paint, Keep, Barrier and Erase draw a stroke of that Stroke::Kind. Fill colours an object, Pick
    /// selects an existing stroke, and Eyedropper samples a colour. The order is that of the bar's buttons.
    enum class Mode { Paint, Fill, Keep, Barrier, Erase, Pick, Eyedropper };

    Mode mode() const { return mode_; }
    /// The brush's width in screen pixels.
    double size() const { return size_; }
    /// The colour may be in HSV form, so that its hue survives while it is grey or black.
    QColor colour() const { return colour_; }
    /// The named colour that a new stroke would get if it were added to `strokes`.
    NamedColour namedColourIn(const Strokes& strokes) const;
    bool showsStrokes() const { return showsStrokes_; }
    /// The colours last painted with, newest first. They are saved in the application's settings.
    static QList<QColor> recentColours();

    void setMode(Mode mode);
    void setSize(double size);
    void setShowsStrokes(bool shown);
    /// Sets a colour that the user has chosen. In Pick mode this recolours the picked stroke; any other mode
    /// but Fill changes to Paint. If the colour is new to the step, its name will be based on `name`.
    void chooseColour(const QColor& colour, const QString& name = {});
    /// Updates the brush after the named colour that it paints with has changed. The mode stays as it is.
    void setColour(const QColor& colour, const QString& name);
    /// Updates the brush if undo or redo has changed its named colour in `strokes`.
    void followStrokes(const Strokes& strokes);
    /// Call this after painting. It adds the colour to the recent ones, and adopts its name in `strokes`.
    void recordUsedColour(const Strokes& strokes);

    QWidget* makeBar(ObjectPicker& objects);

Q_SIGNALS:
    void changed();
    /// Sent by `chooseColour` only.
    void colourChosen();

private:
    Mode mode_ = Mode::Paint;
    double size_ = 12;
    QColor colour_{0xd2, 0xa2, 0x88};
    QString name_ = tr("Skin");
    /// Whether `name_` refers to a colour of the step, rather than being a suggestion for a new one.
    bool isInUse_ = false;
    bool showsStrokes_ = true;
};

}  // namespace edgewise
