#pragma once

#include <QColor>
#include <QObject>

class QWidget;

namespace edgewise {

/// What the Colorize brush is set to. The tool, its bar and the palette all follow it.
class Brush : public QObject {
    Q_OBJECT

public:
    enum class Mode { Paint, Keep, Erase, Pick, Eyedropper };

    Mode mode() const { return mode_; }
    double size() const { return size_; }  ///< On the screen.
    QColor colour() const { return colour_; }
    bool showsStrokes() const { return showsStrokes_; }
    static QList<QColor> recentColours();

    void setMode(Mode mode);
    void setSize(double size);
    void setShowsStrokes(bool shown);
    /// The user's choice: it also recolours a picked stroke, and turns other modes back to painting.
    void chooseColour(const QColor& colour);
    void rememberColour();

    QWidget* makeBar();
    /// Starting tones, recent colours and the full picker.
    QWidget* makePalette();

Q_SIGNALS:
    void changed();
    void colourChosen();

private:
    Mode mode_ = Mode::Paint;
    double size_ = 12;
    QColor colour_{0xd9, 0xa0, 0x7e};
    bool showsStrokes_ = true;
};

}  // namespace edgewise
