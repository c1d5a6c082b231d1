#pragma once

#include <QAbstractListModel>
#include <QCache>
#include <QItemSelectionModel>
#include <unordered_map>

#include "ui/canvas/canvas.h"
#include "ui/shoot/folder_watch.h"
#include "ui/shoot/pending_writes.h"
#include "ui/shoot/read_ahead.h"
#include "ui/shoot/thumbnailer.h"

namespace edgewise {

/// A range of ratings, with both ends included.
struct RatingFilter {
    int least = kRejected, most = kMostStars;

    bool passes(int rating) const { return rating >= least && rating <= most; }
    bool operator==(const RatingFilter&) const = default;
};

/// The list model of the photos that are being worked through, and which of them are chosen in the filmstrip.
/// It reads only the photos that are in view, and the open one's neighbours.
class Shoot : public QAbstractListModel {
    Q_OBJECT

public:
    Shoot(const Workspace& workspace, Canvas& canvas);

    SidecarLink& sidecarLink() { return sidecarLink_; }
    ReadAhead& readAhead() { return readAhead_; }
    PendingWrites& pendingWrites() { return pendingWrites_; }
    /// Holds the chosen rows. Its current row is the photo that was last asked for, which may have failed to
    /// open.
    QItemSelectionModel& selectionModel() { return selectionModel_; }

    /// Starts another shoot. If the photos are those of a `folder`, it follows as they come and go.
    void setPhotos(std::vector<Path> photos, const Path& folder = {});
    /// Adds a photo, and lifts the filter.
    void add(const Path& photo);
    void remove(const std::vector<Path>& photos);
    const std::vector<Path>& all() const { return all_; }
    /// The rows: the photos that pass the filter, and the open one.
    const std::vector<Path>& photos() const { return photos_; }
    RatingFilter filter() const { return filter_; }
    void setFilter(RatingFilter filter);
    /// A rating is known once it has been given here, or its photo has been in view. Until then it is 0.
    int ratingOf(const Path& photo) const { return cells_[photo].facts.rating; }
    void setRatings(const std::vector<std::pair<Path, int>>& ratings);
    /// The rating in the open photo's own metadata.
    int embeddedRating() const { return embeddedRating_; }
    /// The chosen photos, in the filmstrip's order.
    std::vector<Path> chosen() const;
    /// Returns -1 if the photo is not in the shoot.
    int rowOf(const Path& photo) const;
    /// The row of the open photo, or -1 if the open document is not in the shoot.
    int openRow() const { return openRow_; }
    /// The next row or, at the end, the one before. Negative if there is no other.
    int rowBesideOpen() const { return openRow_ + (openRow_ + 1 < rowCount() ? 1 : -1); }

    /// Opens a photo in the session. It must be among `photos`.
    void open(const ReadAhead::LoadedPhoto& loaded);
    /// Makes this row the only chosen one.
    void choose(int row);

    PhotoFacts facts(int row) const;
    /// Returns a null image until the thumbnail has been made.
    QImage thumbnail(int row) const;
    /// Requests the thumbnails that these rows lack. Both ends are included.
    void setRowsInView(int first, int last);
    /// Whether the thumbnails of all rows in view are up to date.
    bool isComplete() const;
    /// Marks the thumbnails and facts of these photos as stale, as when their edits may have changed.
    void refresh(const std::vector<Path>& photos);

    int rowCount(const QModelIndex& parent = {}) const override;
    QVariant data(const QModelIndex& index, int role) const override;

Q_SIGNALS:
    /// The rows or the filter may have changed.
    void rowsChanged();

private:
    /// What is known of one photo.
    struct Cell {
        PhotoFacts facts;
        /// The thumbnail request that the cell is waiting for, or 0.
        int requestId = 0;
        bool isFinal = false;
    };

    Cell& cellAt(int row) const { return cells_[photos_[row]]; }
    void followFolder(std::vector<Path> photos, const std::vector<Path>& unfinished);
    /// Brings the rows in line with `all_` and the filter. The photos that stay remain chosen.
    void updateRows();
    bool needsWork(int row) const;
    void requestThumbnails();
    void receiveThumbnail(const Thumbnailer::Result& result);
    void readNeighbours();

    Session& session_;
    Canvas& canvas_;
    SidecarLink sidecarLink_;
    ReadAhead readAhead_;
    PendingWrites pendingWrites_;
    Thumbnailer thumbnailer_;
    QItemSelectionModel selectionModel_{this};
    FolderWatch watch_;
    std::vector<Path> all_, photos_;
    RatingFilter filter_;
    mutable std::unordered_map<std::string, Cell> cells_;  ///< By path. A lookup adds an empty one.
    /// By path. It holds the grid of a large screen.
    QCache<QString, QImage> thumbnails_{300};
    int openRow_ = -1, embeddedRating_ = 0, firstInView_ = 0, lastInView_ = -1, lastRequestId_ = 0;
    bool isGoingBack_ = false, hasReadAhead_ = true;
};

}  // namespace edgewise
