#include "ui/tools/region_picker.h"

#include <QPainter>

#include "core/document/registry.h"
#include "core/edit/coverage.h"
#include "core/image/opencv_view.h"
#include "core/render/renderer.h"
#include "core/solve/regions/region_tree.h"
#include "ui/tools/overlay.h"

namespace edgewise {

/// The region tree of the photo reduced by `shrink`, and the current cut through it.
struct RegionPicker::Segmentation {
    RegionTree tree;
    int shrink;
    cv::Mat1i labels;
    /// Indexed by label. Each is traced when the pointer first hovers over its region.
    std::vector<QPainterPath> outlines;
    QImage borders;

    Image maskOf(int label) const {
        Image mask({labels.cols, labels.rows}, 1);
        cv::Mat1f view = asMat(mask);
        cv::Mat(labels == label).convertTo(view, CV_32F, 1. / 255);
        return mask;
    }
};

RegionPicker::RegionPicker(Tasks& tasks) : tasks_(tasks) {
    connect(&tasks, &Tasks::ended, this, &RegionPicker::catchUp, Qt::QueuedConnection);
}

RegionPicker::~RegionPicker() = default;

void RegionPicker::follow(const Document& scene, int count, RegionOptions options) {
    if (std::exchange(count_, count) != count) cutTree();
    if (!scene.source) return;
    if (std::exchange(sceneHash_, scene.hash()) != scene.hash()) segmentation_.reset();
    const Hash wanted = scene.hash().add(options.p).add(options.radius);
    if (std::exchange(wanted_, wanted) == wanted) return;
    waiting_ = scene;
    options_ = options;
    catchUp();
}

void RegionPicker::catchUp() {
    if (!waiting_.source || !running_.expired()) return;
    const auto token = std::make_shared<bool>();
    running_ = token;
    tasks_.start(tr("Finding regions"), Tasks::Kind::Auxiliary,
                 [this, token, scene = std::exchange(waiting_, {}), options = options_](
                     const std::stop_token& stop, const Progress&) {
                     const Picture& picture = scene.photo();
                     const int shrink = picture.size().shrinkToFit(RegionTree::kSolvedPixels);
                     RenderCache cache(0);
                     const SharedImage small = Renderer(scene, cache, {stop}).input().scene().whole(shrink);
                     const auto segmentation = std::make_shared<Segmentation>(
                         Segmentation{RegionTree(*small, picture.primaries, options, stop), shrink});
                     return [this, scene, segmentation] {
                         if (scene.hash() == sceneHash_) segmentation_ = segmentation;
                         cutTree();
                     };
                 });
}

void RegionPicker::cutTree() {
    if (!segmentation_) return;
    const cv::Mat1i& labels = segmentation_->labels = segmentation_->tree.labels(count_);
    segmentation_->outlines.assign(count_, {});
    segmentation_->borders = QImage(labels.cols, labels.rows, QImage::Format_ARGB32_Premultiplied);
    for (int y = 0; y < labels.rows; ++y) {
        auto* row = reinterpret_cast<QRgb*>(segmentation_->borders.scanLine(y));
        for (int x = 0; x < labels.cols; ++x) {
            const bool border = labels(y, x) != labels(y, std::max(x - 1, 0)) ||
                                labels(y, x) != labels(std::max(y - 1, 0), x);
            row[x] = border ? 0x78787878 : 0;
        }
    }
    hovered_ = -1;
    Q_EMIT changed();
}

int RegionPicker::labelAt(Point at) const {
    if (!segmentation_) return -1;
    const int x = int(std::floor(at.x / segmentation_->shrink)),
              y = int(std::floor(at.y / segmentation_->shrink));
    return Rect{0, 0, segmentation_->labels.cols, segmentation_->labels.rows}.contains(x, y)
               ? segmentation_->labels(y, x)
               : -1;
}

void RegionPicker::hover(const std::optional<Point>& at) {
    hovered_ = at ? labelAt(*at) : -1;
    if (hovered_ < 0 || !segmentation_->outlines[hovered_].isEmpty()) return;
    for (const auto& loop : traceOutline(segmentation_->maskOf(hovered_), segmentation_->shrink))
        segmentation_->outlines[hovered_].addPath(pathThrough(loop, true));
}

void RegionPicker::pick(Point at, const std::function<void(SelectionPart)>& onPicked) {
    const int label = labelAt(at);
    if (label < 0) return;
    tasks_.start(
        tr("Selecting"), Tasks::Kind::Read,
        [onPicked, mask = share(segmentation_->maskOf(label)), shrink = segmentation_->shrink](
            const std::stop_token&, const Progress&) {
            return std::bind_front(
                onPicked,
                makePart("picture").set("file", assetFromPixels("region.png", *mask)).set("shrink", shrink));
        });
}

void RegionPicker::paint(QPainter& painter, const ScreenMap& sourceToWidget) const {
    if (!segmentation_) return;
    const QImage& borders = segmentation_->borders;
    const double shrink = segmentation_->shrink;
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    sourceToWidget.drawImage(painter, {QPointF(-0.5, -0.5) * shrink, QSizeF(borders.size()) * shrink},
                             borders);
    if (hovered_ < 0) return;
    const QPainterPath outline = sourceToWidget.map(segmentation_->outlines[hovered_]);
    painter.fillPath(outline, QColor(255, 255, 255, 70));
    paintOutline(painter, outline);
}

}  // namespace edgewise
