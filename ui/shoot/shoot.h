#pragma once

#include <QAbstractListModel>
#include <QCache>
#include <QItemSelectionModel>

#include "ui/canvas/canvas.h"
#include "ui/shoot/pending_writes.h"
#include "ui/shoot/read_ahead.h"
#include "ui/shoot/thumbnailer.h"

namespace edgewise {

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

    void setPhotos(std::vector<Path> photos);
    const std::vector<Path>& photos() const { return photos_; }
    /// The chosen photos, in the filmstrip's order.
    std::vector<Path> chosen() const;
    /// Returns -1 if the photo is not in the shoot.
    int rowOf(const Path& photo) const;
    /// The row of the open photo, or -1 if the open document is not in the shoot.
    int openRow() const { return openRow_; }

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

private:
    /// What is known of one row.
    struct Cell {
        PhotoFacts facts;
        /// The thumbnail request that the cell is waiting for, or 0.
        int requestId = 0;
        bool isFinal = false;
    };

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
    std::vector<Path> photos_;
    std::vector<Cell> cells_;
    /// Thumbnails by row. It holds several screens' worth.
    QCache<int, QImage> thumbnails_{120};
    int openRow_ = -1, embeddedRating_ = 0, firstInView_ = 0, lastInView_ = -1, lastRequestId_ = 0;
    bool isGoingBack_ = false, hasReadAhead_ = true;
};

}  // namespace edgewise
