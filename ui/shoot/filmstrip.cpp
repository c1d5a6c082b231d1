#include "ui/shoot/filmstrip.h"

#include <QKeyEvent>
#include <QPainter>
#include <QPixmapCache>
#include <QScrollBar>
#include <QStyledItemDelegate>
#include <numbers>
#include <ranges>

#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

/// In logical pixels: a cell's size in the strip and in the grid, the height of the file name in it, and the
/// margin inside it.
constexpr QSize kCell(108, 88), kGridCell(186, 162);
constexpr int kCaptionHeight = 16, kCellMargin = 4;

void paintStar(QPainter& painter, QPointF centre) {
    QPolygonF star;
    for (int i = 0; i < 10; ++i) {
        const double angle = i * std::numbers::pi / 5, radius = i % 2 == 0 ? 4.8 : 2.1;
        star << centre + radius * QPointF(std::sin(angle), -std::cos(angle));
    }
    painter.drawPolygon(star);
}

/// Paints one photo's cell: its thumbnail, badges and file name.
class CellPainter : public QStyledItemDelegate {
public:
    CellPainter(QObject* parent, const Shoot& shoot) : QStyledItemDelegate(parent), shoot_(shoot) {}

    QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex&) const override {
        return static_cast<const QListView*>(option.widget)->gridSize();
    }

    void paint(QPainter* painter, const QStyleOptionViewItem& option,
               const QModelIndex& index) const override {
        const int row = index.row();
        const bool isOpen = row == shoot_.openRow(), isChosen = option.state.testFlag(QStyle::State_Selected);
        painter->save();
        painter->setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
        painter->setPen(isOpen ? QPen(QColor(0x5aa9f0), 1.5) : QPen(Qt::NoPen));
        painter->setBrush(QColor(isChosen ? 0x2f4c66 : 0x262626));
        painter->drawRoundedRect(QRectF(option.rect).adjusted(1.5, 1.5, -1.5, -1.5), 4, 4);

        const QRect inside = option.rect.adjusted(kCellMargin + 1, kCellMargin + 1, -kCellMargin - 1, -2);
        const PhotoFacts facts = shoot_.facts(row);

        const QRect picture =
            paintThumbnail(*painter, shoot_.thumbnail(row), inside.adjusted(0, 0, 0, -kCaptionHeight));
        if (facts.rating == kRejected) painter->fillRect(picture, QColor(30, 30, 30, 175));
        paintBadges(*painter, facts, picture);

        QFont small = option.font;
        small.setPixelSize(10);
        painter->setFont(small);
        painter->setPen(QColor(isChosen ? 0xffffff : 0xa2a2a2));
        const QString name = fromPath(shoot_.photos()[row].filename()) + (facts.hasJpeg ? "+JPG" : "");
        painter->drawText(inside.adjusted(0, inside.height() - kCaptionHeight, 0, 0),
                          Qt::AlignCenter | Qt::TextSingleLine,
                          painter->fontMetrics().elidedText(name, Qt::ElideMiddle, inside.width()));
        painter->restore();
    }

private:
    /// Fits the image into `room`, and returns the rectangle that it covers.
    static QRect paintThumbnail(QPainter& painter, const QImage& image, QRect room) {
        if (image.isNull()) return room;
        QRect place({}, image.size().scaled(room.size(), Qt::KeepAspectRatio).expandedTo({1, 1}));
        place.moveCenter(room.center());
        // Painting alone would skip pixels when it reduces this far.
        const QSize pixels = place.size() * painter.device()->devicePixelRatioF();
        const QString key = QString("filmstrip %1 %2").arg(image.cacheKey()).arg(pixels.width());
        QPixmap reduced;
        if (!QPixmapCache::find(key, &reduced)) {
            reduced =
                QPixmap::fromImage(image.scaled(pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation));
            QPixmapCache::insert(key, reduced);
        }
        painter.drawPixmap(place, reduced);
        return place;
    }

    /// Paints the rating, and the badge for edits or for an error.
    static void paintBadges(QPainter& painter, PhotoFacts facts, QRectF picture) {
        const QColor shade(0, 0, 0, 190);
        painter.setPen(Qt::NoPen);
        if (facts.rating > 0) {
            QRectF band(0, picture.bottom() - 14, 10 * facts.rating + 5, 13);
            band.moveLeft(picture.center().x() - band.width() / 2);
            painter.setBrush(shade);
            painter.drawRoundedRect(band, 6, 6);
            painter.setBrush(QColor(0xf5c84c));
            for (int i = 0; i < facts.rating; ++i)
                paintStar(painter, {band.left() + 7.5 + 10 * i, band.center().y() + 0.3});
        }
        if (facts.rating == kRejected) {
            const QRectF mark(picture.center().x() - 8, picture.bottom() - 18, 16, 16);
            painter.setBrush(QColor(0xb5443a));
            painter.drawEllipse(mark);
            themedIcon("close").paint(&painter, mark.toRect().adjusted(1, 1, -1, -1));
        }
        if (!facts.isEdited && !facts.hasError) return;
        const QRectF badge(picture.right() - 17, picture.top() + 2, 15, 15);
        painter.setBrush(facts.hasError ? QColor(0xb5443a) : shade);
        painter.drawRoundedRect(badge, 4, 4);
        painter.setPen(Qt::white);
        if (facts.hasError) return painter.drawText(badge, Qt::AlignCenter, "!");
        themedIcon("edited").paint(&painter, badge.toRect().adjusted(1, 1, -1, -1));
    }

    const Shoot& shoot_;
};

bool onlyChooses(const QInputEvent& event) {
    return event.modifiers().testAnyFlags(Qt::ControlModifier | Qt::ShiftModifier);
}

}  // namespace

Filmstrip::Filmstrip(Shoot& shoot) : shoot_(shoot) {
    setObjectName("filmstrip");
    setAccessibleName(tr("Filmstrip"));
    setModel(&shoot);
    setSelectionModel(&shoot.selectionModel());
    setItemDelegate(new CellPainter(this, shoot));
    setFlow(LeftToRight);
    setUniformItemSizes(true);
    setSelectionMode(ExtendedSelection);
    setFrameShape(NoFrame);
    setAutoScroll(false);
    setHorizontalScrollMode(ScrollPerPixel);
    setVerticalScrollMode(ScrollPerPixel);
    setResizeMode(Adjust);
    setGrid(false);
    // The connection is queued, because the strip may be about to get its size.
    connect(&shoot.selectionModel(), &QItemSelectionModel::currentChanged, this, &Filmstrip::revealCurrent,
            Qt::QueuedConnection);
    connect(&shoot, &Shoot::dataChanged, viewport(), qOverload<>(&QWidget::update));
}

void Filmstrip::setGrid(bool isGrid) {
    setWrapping(isGrid);
    fitCells();
    setHorizontalScrollBarPolicy(isGrid ? Qt::ScrollBarAlwaysOff : Qt::ScrollBarAsNeeded);
    setVerticalScrollBarPolicy(isGrid ? Qt::ScrollBarAlwaysOn : Qt::ScrollBarAlwaysOff);
    setMinimumHeight(kCell.height() + 8);
    setMaximumHeight(isGrid ? QWIDGETSIZE_MAX : minimumHeight());
    QTimer::singleShot(0, this, &Filmstrip::revealCurrent);
}

/// The grid's cells shrink a little, so that whole columns fill the width.
void Filmstrip::fitCells() {
    const int room = width() - verticalScrollBar()->sizeHint().width() - 2,
              cell = room / std::max(divideUp(room, kGridCell.width()), 1);
    setGridSize(isWrapping() ? QSize(cell, cell * kGridCell.height() / kGridCell.width()) : kCell);
}

/// A list would start the range where its own handlers last chose a photo, which plain clicks do not go
/// through.
void Filmstrip::chooseFromOpenPhoto(const QInputEvent& event) {
    if (event.modifiers() != Qt::ShiftModifier || shoot_.openRow() < 0 || !currentIndex().isValid()) return;
    const auto [first, last] = std::minmax({shoot_.openRow(), currentIndex().row()});
    selectionModel()->select({shoot_.index(first), shoot_.index(last)}, QItemSelectionModel::ClearAndSelect);
}

void Filmstrip::contextMenuEvent(QContextMenuEvent* event) {
    const QModelIndex pressed = indexAt(event->pos());
    if (pressed.isValid() && !selectionModel()->isSelected(pressed)) Q_EMIT openRequested(pressed.row());
    Q_EMIT menuRequested(event->globalPos());
}

void Filmstrip::resizeEvent(QResizeEvent* event) {
    fitCells();
    QListView::resizeEvent(event);
}

/// Scrolls the current photo into view. Its neighbours are shown too, unless the pointer is over the strip,
/// where that would move the photo from under it.
void Filmstrip::revealCurrent() {
    const int row = currentIndex().row();
    if (row < 0) return;
    for (const int offset : {-1, 1, 0}) {
        if (offset == 0 || !underMouse())
            scrollTo(shoot_.index(std::clamp(row + offset, 0, shoot_.rowCount() - 1)));
    }
}

/// Claims the Select All shortcut from the Edit menu, so that it chooses all photos while the strip has the
/// focus.
bool Filmstrip::event(QEvent* event) {
    if (event->type() != QEvent::ShortcutOverride ||
        !static_cast<QKeyEvent*>(event)->matches(QKeySequence::SelectAll))
        return QListView::event(event);
    event->accept();
    return true;
}

void Filmstrip::paintEvent(QPaintEvent* event) {
    // Cells follow one another in reading order, so those in view can be found by bisection.
    const auto rows = std::views::iota(0, shoot_.rowCount());
    const auto firstWhere = [&](const auto& holds) {
        return int(std::ranges::partition_point(
                       rows, [&](int row) { return !holds(visualRect(shoot_.index(row))); }) -
                   rows.begin());
    };
    shoot_.setRowsInView(firstWhere([](QRect cell) { return cell.right() >= 0 && cell.bottom() >= 0; }),
                         firstWhere([this](QRect cell) {
                             return cell.left() >= viewport()->width() || cell.top() >= viewport()->height();
                         }) - 1);
    QListView::paintEvent(event);
}

void Filmstrip::mousePressEvent(QMouseEvent* event) {
    const QModelIndex pressed = indexAt(event->position().toPoint());
    if (!pressed.isValid() || event->button() != Qt::LeftButton) return;
    onlyChooses(*event) ? QListView::mousePressEvent(event) : Q_EMIT openRequested(pressed.row());
    chooseFromOpenPhoto(*event);
}

void Filmstrip::mouseDoubleClickEvent(QMouseEvent* event) {
    mousePressEvent(event);
    if (!onlyChooses(*event) && indexAt(event->position().toPoint()).isValid()) Q_EMIT viewRequested();
}

/// Drags are ignored, so that a slip of the hand during a click does not choose a neighbour.
void Filmstrip::mouseMoveEvent(QMouseEvent* event) {
    if (event->buttons() == Qt::NoButton) QListView::mouseMoveEvent(event);
}

void Filmstrip::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter) {
        Q_EMIT viewRequested();
        return;
    }
    const QModelIndex before = currentIndex();
    QListView::keyPressEvent(event);
    if (currentIndex() == before) return;
    onlyChooses(*event) ? chooseFromOpenPhoto(*event) : Q_EMIT openRequested(currentIndex().row());
}

/// Either axis scrolls sideways, by two cells a notch, because most mice have only a vertical wheel.
void Filmstrip::wheelEvent(QWheelEvent* event) {
    if (isWrapping()) return QListView::wheelEvent(event);
    const QPoint turned = event->angleDelta();
    horizontalScrollBar()->setValue(horizontalScrollBar()->value() -
                                    (turned.x() + turned.y()) * 2 * kCell.width() / 120);
}

}  // namespace edgewise
