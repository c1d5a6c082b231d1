#pragma once

#include <QColor>

#include "core/image/stroke.h"

/// Groups a Colorize step's strokes by colour. There is no separate palette: each stroke stores its colour
/// and that colour's name.
namespace edgewise {

/// A colour shared by a group of strokes, which are recoloured together.
struct NamedColour {
    QString name;
    QRgb colour = 0;  ///< 0xRRGGBB.
    /// False for strokes without a name. Those are grouped by their RGB value, and `name` is generated.
    bool isNamed = true;

    bool operator==(const NamedColour&) const = default;
    /// Whether `stroke` belongs to this colour.
    bool has(const Stroke& stroke) const;
    /// Makes `stroke` a Paint stroke of this colour.
    void assignTo(Stroke& stroke) const;
};

/// The distinct colours of the Paint strokes, in order of first use.
std::vector<NamedColour> coloursOf(const Strokes& strokes);

/// The colour in `strokes` with this name and RGB value, or else the first with this RGB value, or else a new
/// one whose name is `name`, numbered if that is taken.
NamedColour findOrMakeColour(const QString& name, QRgb colour, const Strokes& strokes);

/// Moves all the strokes of one colour to another.
void replaceColour(Strokes& strokes, const NamedColour& old, const NamedColour& replacement);

}  // namespace edgewise
