#include "ui/shoot/shoot.h"

#include <QGuiApplication>
#include <set>

#include "core/io/photo_info.h"
#include "ui/base/listing.h"
#include "ui/base/qt_text.h"

namespace edgewise {

Shoot::Shoot(const Workspace& workspace, Canvas& canvas)
    : session_(workspace.session), canvas_(canvas), sidecarLink_(workspace) {
    connect(&thumbnailer_, &Thumbnailer::resultReady, this, &Shoot::receiveThumbnail);
    connect(&watch_, &FolderWatch::listed, this, &Shoot::followFolder);
    // An export may have replaced earlier results that stand among the photos.
    connect(&workspace.tasks, &Tasks::ended, this, [this](Tasks::Kind kind) {
        if (kind == Tasks::Kind::Write) refresh(photos_);
    });
    connect(&sidecarLink_, &SidecarLink::changed, this, [this](const Path& photo) { refresh({photo}); });
    connect(&canvas, &Canvas::statusChanged, this, &Shoot::readNeighbours);
    connect(&canvas, &Canvas::monitorChanged, this, [this] { refresh(photos_); });
    connect(&session_, &Session::opened, this, [this] {
        embeddedRating_ = session_.isOpen() ? ratingIn(session_.source()->picture.metadata.xmp) : 0;
        rowOf(session_.origin().file) < 0 ? setPhotos({}) : updateRows();
    });
    connect(&session_, &Session::changed, this, [this] {
        if (openRow_ >= 0 && session_.origin().isProject)
            setPhotos({});  // The work has gone on in a project.
        if (openRow_ < 0 || session_.inGesture()) return;
        cellAt(openRow_).facts = facts(openRow_);
        Q_EMIT dataChanged(index(openRow_), index(openRow_));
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

void Shoot::setPhotos(std::vector<Path> photos, const Path& folder) {
    watch_.watch(folder);
    if (photos == all_) return setFilter({});
    beginResetModel();
    photos_ = all_ = std::move(photos);
    filter_ = {};
    cells_.clear();
    thumbnails_.clear();
    openRow_ = lastInView_ = -1;
    thumbnailer_.setRequests({});
    if (photos_.empty()) readAhead_.prepare({}, {}, {}, {});
    endResetModel();
    Q_EMIT rowsChanged();
}

void Shoot::add(const Path& photo) {
    watch_.watch(watch_.folder());
    insertPhoto(all_, photo);
    setFilter({});
}

void Shoot::remove(const std::vector<Path>& photos) {
    const std::set<std::string> gone(photos.begin(), photos.end());
    std::erase_if(all_, [&](const Path& photo) { return gone.contains(photo); });
    updateRows();
}

/// A new file joins once it is finished. The open photo stays, whatever has become of its file.
void Shoot::followFolder(std::vector<Path> photos, const std::vector<Path>& unfinished) {
    const std::set<std::string> known(all_.begin(), all_.end()), listed(photos.begin(), photos.end());
    for (const Path& photo : unfinished) {
        if (!known.contains(photo)) std::erase(photos, photo);
    }
    if (const Path open = session_.origin().file; known.contains(open) && !listed.contains(open))
        insertPhoto(photos, open);
    if (photos == all_) return;
    all_ = std::move(photos);
    updateRows();
}

void Shoot::setFilter(RatingFilter filter) {
    filter_ = filter;
    updateRows();
}

void Shoot::setRatings(const std::vector<std::pair<Path, int>>& ratings) {
    for (const auto& [photo, rating] : ratings) cells_[photo].facts.rating = rating;
    if (openRow_ >= 0) cellAt(openRow_).facts = facts(openRow_);  // Its sidecar may be behind.
    updateRows();
}

void Shoot::updateRows() {
    const Path open = session_.origin().file;
    std::vector<Path> rows;
    std::ranges::copy_if(all_, std::back_inserter(rows), [&](const Path& photo) {
        return filter_.passes(ratingOf(photo)) || photo.native() == open.native();
    });
    if (rows != photos_) {
        Q_EMIT layoutAboutToBeChanged();
        const std::vector<Path> old = std::exchange(photos_, std::move(rows));
        for (const QModelIndex& place : persistentIndexList())
            changePersistentIndex(place, index(rowOf(old[place.row()])));
        lastInView_ = std::min(lastInView_, rowCount() - 1);
        Q_EMIT layoutChanged();
    }
    openRow_ = rowOf(open);
    if (openRow_ >= 0 && !selectionModel_.hasSelection()) choose(openRow_);
    Q_EMIT rowsChanged();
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
    isGoingBack_ = rowOf(loaded.photo.path) < openRow_;
    hasReadAhead_ = false;
    // So a burst can be checked for sharpness at one place.
    const Viewport::View view = openRow_ >= 0 ? canvas_.viewport().view() : Viewport::View();
    sidecarLink_.open(loaded.photo);
    canvas_.setView(view);
    if (loaded.frame) canvas_.showPlaceholder(*loaded.frame);
    if (!selectionModel_.isSelected(index(openRow_))) choose(openRow_);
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
    PhotoFacts facts = cellAt(row).facts;
    if (row == openRow_) facts.rating = session_.document().rating.value_or(embeddedRating_);
    return facts;
}

QImage Shoot::thumbnail(int row) const {
    const QImage* image = thumbnails_[fromPath(photos_[row])];
    return image ? *image : QImage();
}

void Shoot::setRowsInView(int first, int last) {
    firstInView_ = std::max(first, 0);
    lastInView_ = std::min({last, rowCount() - 1, firstInView_ + int(thumbnails_.maxCost()) - 1});
    requestThumbnails();
}

bool Shoot::needsWork(int row) const {
    return !cellAt(row).isFinal || (thumbnail(row).isNull() && !cellAt(row).facts.hasError);
}

bool Shoot::isComplete() const {
    for (int row = firstInView_; row <= lastInView_; ++row) {
        if (needsWork(row)) return false;
    }
    return true;
}

void Shoot::refresh(const std::vector<Path>& photos) {
    for (const Path& photo : photos) cells_[photo] = {cells_[photo].facts};
    requestThumbnails();
}

/// A new list of requests cancels the work under way, so it is sent only if some row is not yet waiting for
/// one.
void Shoot::requestThumbnails() {
    std::vector<int> rows;
    for (int row = firstInView_; row <= lastInView_; ++row) {
        if (needsWork(row)) rows.push_back(row);
    }
    if (std::ranges::all_of(rows, [this](int row) { return cellAt(row).requestId != 0; })) return;
    for (auto& [photo, cell] : cells_) cell.requestId = 0;
    std::vector<Thumbnailer::Request> requests;
    for (const int row : rows) {
        Thumbnailer::Request request{cellAt(row).requestId = ++lastRequestId_, photos_[row],
                                     canvas_.monitorProfile()};
        if (const SavedPhoto* open = sidecarLink_.saved();
            open && open->path == request.photo && session_.isAutosaved())
            request.open = *open;
        requests.insert(request.open ? requests.begin() : requests.end(), std::move(request));
    }
    thumbnailer_.setRequests(std::move(requests));
}

void Shoot::receiveThumbnail(const Thumbnailer::Result& result) {
    const auto cell =
        std::ranges::find(cells_, result.requestId, [](const auto& each) { return each.second.requestId; });
    if (cell == cells_.end()) return;
    const int row = rowOf(cell->first);
    cell->second = {result.facts, result.isFinal ? 0 : result.requestId, result.isFinal};
    if (row < 0) return;
    cell->second.facts = facts(row);
    // An outdated thumbnail is closer to the edited photo than the camera's embedded one, so only a final
    // thumbnail replaces it.
    if (!result.image.isNull() && (result.isFinal || thumbnail(row).isNull()))
        thumbnails_.insert(fromPath(photos_[row]), new QImage(result.image));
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
    if (known.hasJpeg) parts << tr("with its JPEG");
    if (known.rating == kRejected) parts << tr("rejected");
    if (known.rating > 0) parts << tr("rated %1").arg(known.rating);
    if (known.hasError) parts << tr("it or its edits cannot be read");
    return role == Qt::ToolTipRole ? asToolTip(parts.join(", ")) : parts.join(", ");
}

}  // namespace edgewise
