#pragma once

#include <QImage>

#include "core/document/document.h"

namespace edgewise {

/// What the canvas asks `PreviewWorker` to render. The "result" is the finished, cropped picture at full
/// size.
struct PreviewRequest {
    std::uint64_t serial = 0;
    /// What to show. A tool may have changed it, by a tint or by leaving out a step.
    Document document;
    /// The user's own document, which the histogram counts.
    Document histogramDocument;
    /// The index of the step being edited; see `Renderer::Options`.
    int edited = 0;
    /// The part of the result that is in view, in the result's pixels.
    QRectF visible;
    Size shown;  ///< The whole result's size on the screen, in device pixels.
    bool inGesture = false;
    /// Also asks for frames of the unedited photo.
    bool wantsOriginal = false;
    bool markClipping = false;
    SharedProfile monitor = Profile::srgb();
};

/// A rendered picture of the part of the result that is in view. It carries the serial number of its request.
struct PreviewFrame {
    enum class Kind {
        Draft,
        Exact,
        Backdrop,  ///< The whole result, small: it fills in while panning.
        Original,  ///< The unedited photo, for comparison.
    };
    Kind kind = Kind::Draft;
    std::uint64_t serial = 0;
    /// Has the screen's resolution or, when zoomed in, the result's. A backdrop has a small size of its own.
    QImage image;
    /// The same image with its clipped tones marked, if the request asked for that.
    QImage marked;
    /// What the image covers, in the result's pixels.
    QRectF area;
    /// From the result's pixels to the source photo's, through the crop.
    PixelMap toSource;
    /// Whether the image covers the whole result.
    bool isWhole = false;
    /// The part of the image that differs from the frame before, and at what share of the image's resolution
    /// it was rendered.
    QRect repainted;
    double resolution = 1;
};

}  // namespace edgewise
