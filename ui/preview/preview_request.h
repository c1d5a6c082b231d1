#pragma once

#include <QImage>

#include "core/document/document.h"

namespace edgewise {

struct PreviewRequest {
    std::uint64_t serial = 0;
    Document document;  ///< What to show, which a tool may have tinted or taken a step from.
    Document measured;  ///< What the histogram counts: the user's document.
    int edited = 0;
    QRectF visible;  ///< In the result's pixels.
    Size shown;      ///< The whole result's size on the screen, in device pixels.
    bool inGesture = false;
    /// Milliseconds that a draft may take before the next is made coarser.
    double patience = 80;
    bool wantsOriginal = false;
    bool markClipping = false;
    SharedProfile monitor = Profile::srgb();
};

struct PreviewFrame {
    enum class Kind {
        Draft,
        Exact,
        Backdrop,  ///< The whole result, small: it fills in while panning.
        Original,
    };
    Kind kind = Kind::Draft;
    std::uint64_t serial = 0;
    QImage image;   ///< But for a backdrop, it has the screen's pixels or, when zoomed in, the result's.
    QImage marked;  ///< The same with its clipped tones marked, if that was asked for.
    QRectF area;    ///< In the result's pixels.
    Affine toSource;
    bool isWhole = false;
    /// The part of the image that differs from the frame before, and at what share of the image's resolution
    /// it was rendered.
    QRect repainted;
    double resolution = 1;
};

}  // namespace edgewise
