#include "ui/shoot/shoot.h"

#include <QGuiApplication>
#include <set>

#include "core/io/photo_info.h"
#include "ui/base/qt_text.h"

namespace edgewise {

Shoot::Shoot(const Workspace& workspace, Canvas& canvas)
    : session_(workspace.session), canvas_(canvas), sidecarLink_(workspace) {
    connect(&thumbnailer_, &Thumbnailer::resultReady, this, &Shoot::receiveThumbnail);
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
        embeddedRating_ = ratingIn(session_.source()->picture.metadata.xmp);
    });
    connect(&session_, &Session::changed, this, [this] {
        if (openRow_ >= 0 && session_.origin().isProject)
            setPhotos({});  // The work has gone on in a project.
        if (openRow_ >= 0 && !session_.inGesture()) Q_EMIT dataChanged(index(openRow_), index(openRow_));
    });
    // When a photo fails to open, the one on the screen is chosen again. The current row stays, so that Next
    // goes on from the photo that failed.
    connect(&workspace.tasks, &Tasks::failed, this, [this] {
        if (openRow_ >= 0 &&
            selectionModel_.selectedIndexes() == QModelIndexList{selectionModel_.currentIndex()})
            selectionModel_.select(index(openRow_), QItemSelectionModel::ClearAndSelect);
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
    thumbnailer_.setRequests({});
    if (photos_.empty()) readAhead_.prepare({}, {}, {}, {});
    endResetModel();
}

std::vector<Path> Shoot::chosen() const {
    QModelIndexList rows = selectionModel_.selectedIndexes();
    std::sort(rows.begin(), rows.end());
    std::vector<Path> chosen;
    for (const QModelIndex& row : rows) chosen.push_back(photos_[row.row()]);
    return chosen;
}

int Shoot::rowOf(const Path& photo) const {
    const auto found = std::ranges::find(photos_, photo.native(), &Path::native);
    return found == photos_.end() ? -1 : int(found - photos_.begin());
}

void Shoot::open(const ReadAhead::LoadedPhoto& loaded) {
    const int row = rowOf(loaded.photo.path);
    isGoingBack_ = row < openRow_;
    hasReadAhead_ = false;
    sidecarLink_.open(loaded.photo);
    if (loaded.frame) canvas_.showPlaceholder(*loaded.frame);
    if (!selectionModel_.isSelected(index(row))) choose(row);
}

void Shoot::choose(int row) {
    selectionModel_.setCurrentIndex(index(row), QItemSelectionModel::ClearAndSelect);
}

/// Starts reading ahead, first in the direction of travel. It waits until the open photo is on the screen,
/// which has priority.
void Shoot::readNeighbours() {
    if (hasReadAhead_ || openRow_ < 0 || !(canvas_.isCurrent() || canvas_.hasFailed())) return;
    hasReadAhead_ = true;
    std::vector<Path> neighbours;
    for (const int offset : {1, -1}) {
        const int row = openRow_ + (isGoingBack_ ? -offset : offset);
        if (row >= 0 && row < rowCount()) neighbours.push_back(photos_[row]);
    }
    readAhead_.prepare(photos_[openRow_], neighbours, canvas_.viewport(), canvas_.monitorProfile());
}

PhotoFacts Shoot::facts(int row) const {
    PhotoFacts facts = cells_[row].facts;
    if (row == openRow_) facts.rating = session_.document().rating.value_or(embeddedRating_);
    return facts;
}

QImage Shoot::thumbnail(int row) const {
    return thumbnails_.contains(row) ? *thumbnails_[row] : QImage();
}

void Shoot::setRowsInView(int first, int last) {
    firstInView_ = std::max(first, 0);
    lastInView_ = std::min({last, rowCount() - 1, firstInView_ + int(thumbnails_.maxCost()) - 1});
    requestThumbnails();
}

bool Shoot::needsWork(int row) const {
    return !cells_[row].isFinal || (!thumbnails_.contains(row) && !cells_[row].facts.hasError);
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
    requestThumbnails();
}

/// A new list of requests cancels the work under way, so it is sent only if some row is not yet waiting for
/// one.
void Shoot::requestThumbnails() {
    std::vector<int> rows;
    for (int row = firstInView_; row <= lastInView_; ++row) {
        if (needsWork(row)) rows.push_back(row);
    }
    if (std::ranges::all_of(rows, [this](int row) { return cells_[row].requestId != 0; })) return;
    for (Cell& cell : cells_) cell.requestId = 0;
    std::vector<Thumbnailer::Request> requests;
    for (const int row : rows) {
        Thumbnailer::Request request{cells_[row].requestId = ++lastRequestId_, photos_[row],
                                     canvas_.monitorProfile()};
        if (const SavedPhoto* open = sidecarLink_.saved();
            open && open->path == request.photo && session_.isAutosaved())
            request.open = *open;
        requests.insert(request.open ? requests.begin() : requests.end(), std::move(request));
    }
    thumbnailer_.setRequests(std::move(requests));
}

void Shoot::receiveThumbnail(const Thumbnailer::Result& result) {
    const auto cell = std::ranges::find(cells_, result.requestId, &Cell::requestId);
    if (cell == cells_.end()) return;
    const int row = int(cell - cells_.begin());
    *cell = {result.facts, result.isFinal ? 0 : result.requestId, result.isFinal};
    // An outdated thumbnail is closer to the edited photo than the camera's embedded one, so only a final
    // thumbnail replaces it.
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
    if (known.hasError) parts << tr("it or its edits cannot be read");
    return role == Qt::ToolTipRole ? asToolTip(parts.join(", ")) : parts.join(", ");
}

}  // namespace edgewise
