#include "ui/shoot/shoot.h"

#include <QGuiApplication>
#include <set>

#include "core/io/photo_info.h"
#include "ui/base/qt_text.h"

namespace edgewise {

Shoot::Shoot(const Workspace& workspace, Canvas& canvas)
    : session_(workspace.session), canvas_(canvas), sidecarLink_(workspace) {
    connect(&thumbnailer_, &Thumbnailer::made, this, &Shoot::take);
    // An export may have replaced earlier results that stand among the photos.
    connect(&workspace.tasks, &Tasks::ended, this, [this](Tasks::Kind kind) {
        if (kind == Tasks::Kind::Write) refresh(photos_);
    });
    connect(&sidecarLink_, &SidecarLink::changed, this, [this](const Path& photo) { refresh({photo}); });
    connect(&canvas, &Canvas::statusChanged, this, &Shoot::readNeighbours);
    connect(&canvas, &Canvas::monitorChanged, this, [this] { refresh(photos_); });
    connect(&session_, &Session::opened, this, [this] {
        openRow_ = rowOf(session_.origin().file);
        if (openRow_ < 0) return setPhotos({});
        ownRating_ = ratingIn(session_.source()->picture.metadata.xmp);
    });
    connect(&session_, &Session::changed, this, [this] {
        if (openRow_ >= 0 && session_.origin().isProject)
            setPhotos({});  // The work has gone on in a project.
        if (openRow_ >= 0 && !session_.inGesture()) Q_EMIT dataChanged(index(openRow_), index(openRow_));
    });
    // The photo on the screen stays the chosen one, but the next is still the one after that which failed.
    connect(&workspace.tasks, &Tasks::failed, this, [this] {
        if (openRow_ >= 0 && choice_.selectedIndexes() == QModelIndexList{choice_.currentIndex()})
            choice_.select(index(openRow_), QItemSelectionModel::ClearAndSelect);
    });
    // While another program was in front, it may have synced or edited any of them.
    connect(qApp, &QGuiApplication::applicationStateChanged, this, [this](Qt::ApplicationState state) {
        if (state != Qt::ApplicationActive) return;
        sidecarLink_.reloadIfChanged(false);
        refresh(photos_);
    });
}

void Shoot::setPhotos(std::vector<Path> photos) {
    if (photos == photos_) return;
    beginResetModel();
    photos_ = std::move(photos);
    cells_.assign(photos_.size(), {});
    thumbnails_.clear();
    openRow_ = lastInView_ = -1;
    thumbnailer_.order({});
    if (photos_.empty()) readAhead_.prepare({}, {}, {}, {});
    endResetModel();
}

std::vector<Path> Shoot::chosen() const {
    QModelIndexList rows = choice_.selectedIndexes();
    std::sort(rows.begin(), rows.end());
    std::vector<Path> chosen;
    for (const QModelIndex& row : rows) chosen.push_back(photos_[row.row()]);
    return chosen;
}

int Shoot::rowOf(const Path& photo) const {
    const auto found = std::ranges::find(photos_, photo.native(), &Path::native);
    return found == photos_.end() ? -1 : int(found - photos_.begin());
}

void Shoot::open(const ReadAhead::Ready& ready) {
    const int row = rowOf(ready.photo.path);
    goesBack_ = row < openRow_;
    hasReadAhead_ = false;
    sidecarLink_.open(ready.photo);
    if (ready.frame) canvas_.showMeanwhile(*ready.frame);
    if (!choice_.isSelected(index(row))) choose(row);
}

void Shoot::choose(int row) {
    choice_.setCurrentIndex(index(row), QItemSelectionModel::ClearAndSelect);
}

/// Only once the open photo is on the screen, which comes first.
void Shoot::readNeighbours() {
    if (hasReadAhead_ || openRow_ < 0 || !(canvas_.isCurrent() || canvas_.hasFailed())) return;
    hasReadAhead_ = true;
    std::vector<Path> neighbours;
    for (const int offset : {1, -1}) {
        const int row = openRow_ + (goesBack_ ? -offset : offset);
        if (row >= 0 && row < rowCount()) neighbours.push_back(photos_[row]);
    }
    readAhead_.prepare(photos_[openRow_], neighbours, canvas_.viewport(), canvas_.monitorProfile());
}

PhotoFacts Shoot::facts(int row) const {
    PhotoFacts facts = cells_[row].facts;
    if (row == openRow_) facts.rating = session_.document().rating.value_or(ownRating_);
    return facts;
}

QImage Shoot::thumbnail(int row) const {
    return thumbnails_.contains(row) ? *thumbnails_[row] : QImage();
}

void Shoot::setRowsInView(int first, int last) {
    firstInView_ = std::max(first, 0);
    lastInView_ = std::min({last, rowCount() - 1, firstInView_ + int(thumbnails_.maxCost()) - 1});
    orderThumbnails();
}

bool Shoot::needsWork(int row) const {
    return !cells_[row].isFinal || (!thumbnails_.contains(row) && !cells_[row].facts.hasTrouble);
}

bool Shoot::isComplete() const {
    for (int row = firstInView_; row <= lastInView_; ++row) {
        if (needsWork(row)) return false;
    }
    return true;
}

void Shoot::refresh(const std::vector<Path>& photos) {
    const std::set<std::string> stale(photos.begin(), photos.end());
    for (std::size_t row = 0; row < photos_.size(); ++row) {
        if (stale.contains(photos_[row].native())) cells_[row] = {cells_[row].facts};
    }
    orderThumbnails();
}

/// A new list cancels the work under way, so there is one only if it has something new.
void Shoot::orderThumbnails() {
    std::vector<int> rows;
    for (int row = firstInView_; row <= lastInView_; ++row) {
        if (needsWork(row)) rows.push_back(row);
    }
    if (std::ranges::all_of(rows, [this](int row) { return cells_[row].ticket != 0; })) return;
    for (Cell& cell : cells_) cell.ticket = 0;
    std::vector<Thumbnailer::Order> orders;
    for (const int row : rows) {
        Thumbnailer::Order order{cells_[row].ticket = ++tickets_, photos_[row], canvas_.monitorProfile()};
        if (const SavedPhoto* open = sidecarLink_.saved();
            open && open->path == order.photo && session_.isAutosaved())
            order.open = *open;
        orders.insert(order.open ? orders.begin() : orders.end(), std::move(order));
    }
    thumbnailer_.order(std::move(orders));
}

void Shoot::take(const Thumbnailer::Result& result) {
    const auto cell = std::ranges::find(cells_, result.ticket, &Cell::ticket);
    if (cell == cells_.end()) return;
    const int row = int(cell - cells_.begin());
    *cell = {result.facts, result.isFinal ? 0 : result.ticket, result.isFinal};
    // An outdated picture is nearer the mark than the camera's own.
    if (!result.image.isNull() && (result.isFinal || !thumbnails_.contains(row)))
        thumbnails_.insert(row, new QImage(result.image));
    Q_EMIT dataChanged(index(row), index(row));
}

int Shoot::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : int(photos_.size());
}

QVariant Shoot::data(const QModelIndex& index, int role) const {
    if (role != Qt::ToolTipRole && role != Qt::AccessibleTextRole) return {};
    const PhotoFacts known = facts(index.row());
    QStringList parts{fromPath(photos_[index.row()].filename())};
    if (known.isEdited) parts << tr("edited");
    if (known.rating > 0) parts << tr("rated %1").arg(known.rating);
    if (known.hasTrouble) parts << tr("it or its edits cannot be read");
    return role == Qt::ToolTipRole ? asToolTip(parts.join(", ")) : parts.join(", ");
}

}  // namespace edgewise
