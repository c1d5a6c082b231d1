#include "ui/dialogs/variations_dialog.h"

#include <QGridLayout>
#include <QLabel>
#include <QToolButton>
#include <opencv2/imgproc.hpp>

#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/output/export.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

/// The least amount in a cell's right half. Differences between settings hardly show below it.
constexpr double kShownAmount = 3;

/// The value of p in each column: from keeping every edge to a plain blur, with `current` for the nearest.
std::array<double, 4> normsAround(double current) {
    std::array norms{0.05, 0.8, 1.4, 2.};
    *std::ranges::min_element(norms, {}, [=](double p) { return std::abs(p - current); }) = current;
    return norms;
}

/// The radius in each row. Each is three times the last, and one is `current`.
std::array<int, 3> radiiAround(int current) {
    if (current < 3) return {current, 3 * current, 9 * current};
    if (current > 200) return {current / 9, current / 3, current};
    return {current / 3, current, 3 * current};
}

/// The centre of the part of `visible` that has this size and the most contrast at the scale of `radius`, all
/// in the result's pixels. Edges are where the values of p differ.
QPointF busiestPlace(Renderer& renderer, const QRectF& visible, QSizeF size, int radius) {
    const int shrink = renderer.size().shrinkToFit(200'000);
    const Rect part =
        enclosing({visible.left(), visible.top()}, {visible.right(), visible.bottom()}).shrunk(shrink) &
        renderer.size().shrunk(shrink).rect();
    if (part.empty()) return visible.center();
    const Image grey = greyImage(renderer.render(part, shrink).colour->copy(part));
    const cv::Size window(std::clamp(int(size.width() / shrink), 1, part.width()),
                          std::clamp(int(size.height() / shrink), 1, part.height()));
    // Texture finer than the radius is blurred away, and squaring favours the strongest edges.
    cv::Mat1f near, far, contrast;
    const double sigma = std::max(double(radius) / shrink, 1.);
    cv::GaussianBlur(asMat(grey), near, {}, sigma / 3);
    cv::GaussianBlur(asMat(grey), far, {}, sigma);
    cv::blur((near - far).mul(near - far), contrast, window, {0, 0});
    cv::Point corner;
    cv::minMaxLoc(contrast({{}, contrast.size() - window + cv::Size(1, 1)}), nullptr, nullptr, nullptr,
                  &corner);
    return QPointF(part.left + corner.x + window.width / 2., part.top + corner.y + window.height / 2.) *
           shrink;
}

/// Renders the exact result around `centre` at a zoom of 1 or less, in an image of at most `pixels`. As in
/// the paper's figure 5, the step `id` smooths the left half and sharpens the right.
QImage renderCell(Document document, StepId id, RenderCache& cache, QPointF centre, double zoom, QSize pixels,
                  const SharedProfile& monitor, const std::stop_token& stop) {
    const int edited = document.indexOf(id);
    const Size result = document.framing().size,
               shown = fittedSize(result, int(std::ceil(zoom * result.longSide())));
    const auto start = [](double middle, int length, int room) {
        return std::clamp(int(middle) - length / 2, 0, std::max(room - length, 0));
    };
    const int left = start(centre.x() * zoom, pixels.width(), shown.width),
              top = start(centre.y() * zoom, pixels.height(), shown.height);
    const Rect region = Rect{left, top, left + pixels.width(), top + pixels.height()} & shown.rect();
    const ScreenOptions options{ColourTransform::writing(document.photo().primaries, monitor)};
    QImage image = screenImage(region, Renderer(document, cache, {stop, edited}).hasAlpha());
    Step detail = *document.find(id);
    const double amount = std::max(detail["amount"], kShownAmount);
    for (const Rect half : cutIntoTiles(region, std::min(region.width(), 2), 1)) {
        document.replace(detail.set("amount", half.left == region.left ? 0 : amount));
        Renderer(document, cache, {stop, edited})
            .renderTiles(shown, half, [&](const Pixels& band, Rect rows) {
                paintPixels(band, rows, options, image, region);
            });
    }
    return image;
}

}  // namespace

VariationsDialog::VariationsDialog(QWidget* parent, Session& session, const Step& detail,
                                   const Canvas& canvas)
    : QDialog(parent) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("Variations"));
    const int index = session.document().indexOf(detail.id);
    const std::array norms = normsAround(detail["p"]);
    const std::array radii = radiiAround(detail.whole("radius"));
    const QSize cell((parent->width() - 240) / int(norms.size()),
                     (parent->height() - 172) / int(radii.size()));

    auto* grid = new QGridLayout(this);
    grid->setSpacing(2);
    std::vector<std::pair<QToolButton*, Document>> cells;
    for (int row = 0; row < std::ssize(radii); ++row) {
        grid->addWidget(plainLabel(tr("%1 px").arg(radii[row]), "quiet"), row + 1, 0);
        for (int column = 0; column < std::ssize(norms); ++column) {
            if (row == 0)
                grid->addWidget(plainLabel(tr("p = %1").arg(norms[column], 0, 'g', 3), "quiet"), 0,
                                column + 1, Qt::AlignCenter);
            const std::vector<Setting> settings{{"p", norms[column]}, {"radius", double(radii[row])}};
            auto* button = new QToolButton;
            button->setAccessibleName(tr("p = %1, radius %2").arg(norms[column], 0, 'g', 3).arg(radii[row]));
            button->setProperty("role", "thumbnail");
            button->setCheckable(true);
            button->setChecked(norms[column] == detail["p"] && radii[row] == detail.whole("radius"));
            button->setIconSize(cell);
            button->setFixedSize(cell + QSize(12, 12));
            connect(button, &QToolButton::clicked, this, [this, &session, settings, id = detail.id] {
                session.editStep(id, tr("Variation"), [&](Step& step) { step.set(settings); });
                accept();
            });
            grid->addWidget(button, row + 1, column + 1);
            if (button->isChecked()) button->setFocus();
            Step varied = Step(detail).set(settings);
            varied.enabled = true;
            cells.emplace_back(button, session.document()).second.replace(varied);
        }
    }
    QLabel* note = plainLabel(tr("Each is smoothed on the left and sharpened on the right. The marked one is "
                                 "yours. Click one to take its p and radius."),
                              "quiet");
    grid->addWidget(note, int(radii.size()) + 1, 1, 1, -1);
    connect(&tasks_, &Tasks::failed, note, &QLabel::setText);

    const double ratio = devicePixelRatioF();
    // The middle radius spans a sixteenth of a cell, unless the photo would then be enlarged or not fill it.
    const Size result = session.document().framing().size;
    const double zoom =
        std::min(ratio * std::max({cell.width() / 16. / radii[1], double(cell.width()) / result.width,
                                   double(cell.height()) / result.height}),
                 1.);
    const auto work = [=, this, id = detail.id, visible = canvas.viewport().visible(),
                       current = session.document(), monitor = canvas.monitorProfile(),
                       cache = std::shared_ptr(canvas.newCache())](const std::stop_token& stop,
                                                                   const Progress&) {
        Renderer renderer(current, *cache, {stop, index});
        const QPointF centre = busiestPlace(renderer, visible, QSizeF(cell) * ratio / zoom, radii[1]);
        for (const auto& [button, document] : cells) {
            QImage image = renderCell(document, id, *cache, centre, zoom, cell * ratio, monitor, stop);
            image.setDevicePixelRatio(ratio);
            mailbox_.post([target = button, image] { target->setIcon(QPixmap::fromImage(image)); });
        }
        return Tasks::Completion();
    };
    tasks_.start(tr("Rendering"), Tasks::Kind::Read, work);
}

}  // namespace edgewise
