#include "ui/tools/region_picker.h"

#include <QPainter>

#include "core/document/registry.h"
#include "core/edit/coverage.h"
#include "core/image/opencv_view.h"
#include "core/render/renderer.h"
#include "core/solve/regions/region_tree.h"
#include "ui/tools/overlay.h"

namespace edgewise {

struct RegionPicker::Found {
    RegionTree tree;
    int shrink;
    cv::Mat1i labels;
    std::vector<QPainterPath> outlines;  ///< By label, traced when first lit.
    QImage borders;

    Image maskOf(int label) const {
        Image mask({labels.cols, labels.rows}, 1);
        cv::Mat1f view = asMat(mask);
        cv::Mat(labels == label).convertTo(view, CV_32F, 1. / 255);
        return mask;
    }
};

RegionPicker::RegionPicker(Tasks& tasks) : tasks_(tasks) {}

RegionPicker::~RegionPicker() = default;

void RegionPicker::follow(const Document& scene, int count) {
    if (std::exchange(count_, count) != count) cut();
    if (!scene.source || std::exchange(photo_, scene.hash()) == scene.hash()) return;
    found_.reset();
    tasks_.start(tr("Finding regions"), Tasks::Kind::Aid,
                 [this, scene](const std::stop_token& stop, const Progress&) {
                     const Picture& picture = scene.photo();
                     const int shrink = picture.size().shrinkToFit(RegionTree::kSolvedPixels);
                     RenderCache cache(0);
                     const SharedImage small = Renderer(scene, cache, {stop}).input().scene().whole(shrink);
                     const auto found =
                         std::make_shared<Found>(Found{RegionTree(*small, picture.primaries, stop), shrink});
                     return [this, scene, found] {
                         if (scene.hash() == photo_) found_ = found;
                         cut();
                     };
                 });
}

void RegionPicker::cut() {
    if (!found_) return;
    const cv::Mat1i& labels = found_->labels = found_->tree.labels(count_);
    found_->outlines.assign(count_, {});
    found_->borders = QImage(labels.cols, labels.rows, QImage::Format_ARGB32_Premultiplied);
    for (int y = 0; y < labels.rows; ++y) {
        auto* row = reinterpret_cast<QRgb*>(found_->borders.scanLine(y));
        for (int x = 0; x < labels.cols; ++x) {
            const bool border = labels(y, x) != labels(y, std::max(x - 1, 0)) ||
                                labels(y, x) != labels(std::max(y - 1, 0), x);
            row[x] = border ? 0x78787878 : 0;
        }
    }
    lit_ = -1;
    Q_EMIT changed();
}

int RegionPicker::labelAt(Point at) const {
    if (!found_) return -1;
    const int x = int(std::floor(at.x / found_->shrink)), y = int(std::floor(at.y / found_->shrink));
    return Rect{0, 0, found_->labels.cols, found_->labels.rows}.contains(x, y) ? found_->labels(y, x) : -1;
}

void RegionPicker::hover(const std::optional<Point>& at) {
    lit_ = at ? labelAt(*at) : -1;
    if (lit_ < 0 || !found_->outlines[lit_].isEmpty()) return;
    for (const auto& loop : traceOutline(found_->maskOf(lit_), found_->shrink))
        found_->outlines[lit_].addPath(pathThrough(loop, true));
}

void RegionPicker::pick(Point at, const std::function<void(SelectionPart)>& take) {
    const int label = labelAt(at);
    if (label < 0) return;
    tasks_.start(
        tr("Selecting"), Tasks::Kind::Read,
        [take, mask = share(found_->maskOf(label)), shrink = found_->shrink](const std::stop_token&,
                                                                             const Progress&) {
            return std::bind_front(
                take,
                makePart("picture").set("file", assetFromPixels("region.png", *mask)).set("shrink", shrink));
        });
}

void RegionPicker::paint(QPainter& painter, const QTransform& sourceToWidget) const {
    if (!found_) return;
    painter.save();
    painter.setTransform(QTransform::fromScale(found_->shrink, found_->shrink) * sourceToWidget);
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(QPointF(-0.5, -0.5), found_->borders);
    painter.restore();
    if (lit_ < 0) return;
    const QPainterPath outline = sourceToWidget.map(found_->outlines[lit_]);
    painter.fillPath(outline, QColor(255, 255, 255, 70));
    paintOutline(painter, outline);
}

}  // namespace edgewise
