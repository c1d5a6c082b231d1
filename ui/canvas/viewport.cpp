#include "ui/canvas/viewport.h"

namespace edgewise {
namespace {

/// The space around a fitted picture, in logical pixels.
constexpr double kBorder = 16;
/// Fitting enlarges a small picture to at most this many logical pixels for each of its own.
constexpr double kLargestFit = 2;
/// The limit of zooming in, in device pixels for each pixel of the picture.
constexpr double kLargestZoom = 32;

}  // namespace

Viewport::View Viewport::view() const {
    return {fitted_ ? 0 : zoom_, {centre_.x() / picture_.width, centre_.y() / picture_.height}};
}

void Viewport::setView(const View& view) {
    fitted_ = view.zoom == 0;
    zoom_ = view.zoom;
    centre_ = {view.centre.x() * picture_.width, view.centre.y() * picture_.height};
    constrain();
}

void Viewport::setPicture(Size size) {
    if (size == picture_) return;
    picture_ = size;
    fit();
}

void Viewport::setCanvas(QSizeF size, double pixelRatio) {
    canvas_ = size;
    pixelRatio_ = pixelRatio;
    constrain();
}

void Viewport::fit() {
    fitted_ = true;
    constrain();
}

double Viewport::fitZoom() const {
    const auto along = [&](double canvas, int picture) {
        return std::max(canvas - 2 * kBorder, 1.) * pixelRatio_ / picture;
    };
    return std::min({along(canvas_.width(), picture_.width), along(canvas_.height(), picture_.height),
                     kLargestFit * pixelRatio_});
}

void Viewport::zoomTo(double zoom, QPointF anchor) {
    const QPointF offset = (anchor - QPointF(canvas_.width(), canvas_.height()) / 2) * pixelRatio_;
    const QPointF anchored = centre_ + offset / zoom_;
    zoom_ = std::clamp(zoom, std::min(fitZoom(), 1.) / 4, kLargestZoom);
    centre_ = anchored - offset / zoom_;
    fitted_ = false;
    constrain();
}

void Viewport::coverCanvas() {
    constrain(0.5);
}

void Viewport::zoomBy(double factor, QPointF anchor) {
    const double next = zoom_ * factor;
    zoomTo((zoom_ - 1) * (next - 1) < 0 ? 1 : next, anchor);
}

void Viewport::panBy(QPointF distance) {
    centre_ -= distance * pixelRatio_ / zoom_;
    constrain();
}

void Viewport::constrain(double margin) {
    if (fitted_) zoom_ = fitZoom();

    const auto limit = [&](double centre, double canvas, int picture) {
        const double span = canvas * pixelRatio_ / zoom_;
        return picture <= span ? picture / 2. : std::clamp(centre, span * margin, picture - span * margin);
    };
    centre_ = {limit(centre_.x(), canvas_.width(), picture_.width),
               limit(centre_.y(), canvas_.height(), picture_.height)};
}

Size Viewport::shown() const {
    const auto side = [&](int pixels) { return std::max(1, int(std::lround(pixels * zoom_))); };
    return {side(picture_.width), side(picture_.height)};
}

QTransform Viewport::toWidget() const {
    const auto corner = [&](double canvas, double centre) {
        return std::round(canvas * pixelRatio_ / 2 - centre * zoom_) / pixelRatio_;
    };
    return {shown().width / pixelRatio_ / picture_.width,
            0,
            0,
            shown().height / pixelRatio_ / picture_.height,
            corner(canvas_.width(), centre_.x()),
            corner(canvas_.height(), centre_.y())};
}

QRectF Viewport::visible() const {
    return toWidget().inverted().mapRect(QRectF({}, canvas_)) & QRectF(0, 0, picture_.width, picture_.height);
}

}  // namespace edgewise
