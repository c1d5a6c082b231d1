#include "ui/dialogs/variations_dialog.h"

#include <QGridLayout>
#include <QLabel>
#include <QToolButton>

#include "core/output/export.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

/// The value of p in each column.
constexpr std::array kNorms{0.05, 0.4, 1., 1.6};

/// Renders the exact result around `centre` at a zoom of 1 or less, in an image of at most `pixels`. `edited`
/// is the index of the step that differs between cells.
QImage renderCell(const Document& document, int edited, RenderCache& cache, QPointF centre, double zoom,
                  QSize pixels, const SharedProfile& monitor, const std::stop_token& stop) {
    Renderer renderer(document, cache, {stop, edited});
    const Size shown = fittedSize(renderer.size(), int(std::ceil(zoom * renderer.size().longSide())));
    const QPointF middle = centre * zoom;
    const int left = int(middle.x()) - pixels.width() / 2, top = int(middle.y()) - pixels.height() / 2;
    const Rect region = Rect{left, top, left + pixels.width(), top + pixels.height()} & shown.rect();
    QImage image = screenImage(region, renderer.hasAlpha());
    const ScreenOptions options{ColourTransform::writing(document.photo().primaries, monitor)};
    renderer.renderTiles(shown, region, [&](const Pixels& band, Rect rows) {
        paintPixels(band, rows, options, image, region);
    });
    return image;
}

}  // namespace

VariationsDialog::VariationsDialog(QWidget* parent, Session& session, const Step& detail,
                                   const Canvas& canvas)
    : QDialog(parent) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("Variations"));
    const int index = session.document().indexOf(detail.id);
    const int middle = std::clamp(detail.whole("radius"), 5, 100);
    const std::array radii{middle / 4, middle, 4 * middle};
    const QSize cell((parent->width() - 220) / int(kNorms.size()),
                     (parent->height() - 160) / int(radii.size()));

    auto* grid = new QGridLayout(this);
    grid->setSpacing(2);
    std::vector<std::pair<QToolButton*, Document>> cells;
    for (int row = 0; row < std::ssize(radii); ++row) {
        grid->addWidget(plainLabel(tr("%1 px").arg(radii[row]), "quiet"), row + 1, 0);
        for (int column = 0; column < std::ssize(kNorms); ++column) {
            if (row == 0)
                grid->addWidget(plainLabel(tr("p = %1").arg(kNorms[column]), "quiet"), 0, column + 1,
                                Qt::AlignCenter);
            const std::vector<Setting> settings{{"p", kNorms[column]}, {"radius", double(radii[row])}};
            auto* button = new QToolButton;
            button->setAccessibleName(tr("p = %1, radius %2").arg(kNorms[column]).arg(radii[row]));
            button->setIconSize(cell);
            button->setFixedSize(cell + QSize(8, 8));
            connect(button, &QToolButton::clicked, this, [this, &session, settings, id = detail.id] {
                session.editStep(id, tr("Variation"), [&](Step& step) { step.set(settings); });
                accept();
            });
            grid->addWidget(button, row + 1, column + 1);
            cells.emplace_back(button, session.document()).second.steps[index].set(settings).enabled = true;
        }
    }
    QLabel* note = plainLabel(
        tr("Click one to take it. Zoom and pan before opening this to compare another part."), "quiet");
    grid->addWidget(note, int(radii.size()) + 1, 1, 1, -1);
    connect(&tasks_, &Tasks::failed, note, &QLabel::setText);

    const double ratio = devicePixelRatioF();
    // The zoom is the canvas's, raised if need be so that the middle radius spans 10 pixels, and at most 1.
    const double zoom = std::min(std::max(canvas.viewport().zoom(), 10. / middle), 1.);
    const auto work = [=, this, centre = canvas.viewport().visible().center(),
                       monitor = canvas.monitorProfile(), cache = std::shared_ptr(canvas.newCache())](
                          const std::stop_token& stop, const Progress&) {
        for (const auto& [button, document] : cells) {
            QImage image = renderCell(document, index, *cache, centre, zoom, cell * ratio, monitor, stop);
            image.setDevicePixelRatio(ratio);
            mailbox_.post([target = button, image] { target->setIcon(QPixmap::fromImage(image)); });
        }
        return Tasks::Completion();
    };
    tasks_.start(tr("Rendering"), Tasks::Kind::Read, work);
}

}  // namespace edgewise
