#pragma once

#include <QColor>

#include "core/image/stroke.h"

/// The colours that a Colorize step's strokes belong to. The strokes themselves hold them.
namespace edgewise {

struct NamedColour {
    QString name;
    QRgb colour = 0;      ///< 0xRRGGBB.
    bool isNamed = true;  ///< Strokes without a name go together by their colour, under one that is made up.

    bool operator==(const NamedColour&) const = default;
    bool has(const Stroke& stroke) const;
    void giveTo(Stroke& stroke) const;
};

/// In the order of their first strokes.
std::vector<NamedColour> coloursOf(const Strokes& strokes);

/// The one with this name and colour, or else with this colour, or else a new one with a name like this.
NamedColour colourLike(const QString& name, QRgb colour, const Strokes& strokes);

/// Moves all the strokes of one colour to another.
void replaceColour(Strokes& strokes, const NamedColour& old, const NamedColour& now);

}  // namespace edgewise
