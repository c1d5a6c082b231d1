#pragma once

#include "core/io/asset.h"

namespace edgewise {

/// A logo or a line of text on an export.
struct Watermark {
    enum class Place { BottomRight, BottomLeft, TopRight, TopLeft, Middle };

    SharedAsset picture;
    std::string text;  ///< It is used if there is no picture.
    Place place = Place::BottomRight;
    /// The square root of its share of the export's area, by which a logo and a line look equally large.
    double size = 0.08;

    bool empty() const { return !picture && text.empty(); }
};

/// A watermark at its size and place in one export.
class WatermarkLayer {
public:
    WatermarkLayer(const Watermark& watermark, Size frame, const Primaries& primaries);

    Rect bounds() const { return alpha_.bounds().shifted(left_, top_); }
    /// Lays it over a part of the export. `alpha` may be null.
    void layOver(Image& colour, Image* alpha) const;

private:
    Image colour_, alpha_;
    int left_, top_;
};

}  // namespace edgewise
