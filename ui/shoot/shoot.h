#pragma once

#include <QAbstractListModel>
#include <QCache>
#include <QItemSelectionModel>

#include "ui/canvas/canvas.h"
#include "ui/shoot/pending_writes.h"
#include "ui/shoot/read_ahead.h"
#include "ui/shoot/thumbnailer.h"

namespace edgewise {

/// The photos that are being worked through, and which of them are chosen. It reads only those that are in
/// view, and the open one's neighbours.
class Shoot : public QAbstractListModel {
    Q_OBJECT

public:
    Shoot(const Workspace& workspace, Canvas& canvas);

    SidecarLink& sidecarLink() { return sidecarLink_; }
    ReadAhead& readAhead() { return readAhead_; }
    PendingWrites& pendingWrites() { return pendingWrites_; }
    /// Its current row is the photo that was last asked for, which may have failed to open.
    QItemSelectionModel& choice() { return choice_; }

    void setPhotos(std::vector<Path> photos);
    const std::vector<Path>& photos() const { return photos_; }
    /// In the filmstrip's order.
    std::vector<Path> chosen() const;
    /// Both are -1 if there is none.
    int rowOf(const Path& photo) const;
    int openRow() const { return openRow_; }

    /// The photo must be among `photos`.
    void open(const ReadAhead::Ready& ready);
    /// Makes this row the only chosen one.
    void choose(int row);

    PhotoFacts facts(int row) const;
    /// Null until it is made.
    QImage thumbnail(int row) const;
    void setRowsInView(int first, int last);
    /// Whether all that is in view is up to date.
    bool isComplete() const;
    /// Their edits may have changed.
    void refresh(const std::vector<Path>& photos);

    int rowCount(const QModelIndex& parent = {}) const override;
    QVariant data(const QModelIndex& index, int role) const override;

private:
    struct Cell {
        PhotoFacts facts;
        int ticket = 0;  ///< Of the order that it waits for, or 0.
        bool isFinal = false;
    };

    bool needsWork(int row) const;
    void orderThumbnails();
    void take(const Thumbnailer::Result& result);
    void readNeighbours();

    Session& session_;
    Canvas& canvas_;
    SidecarLink sidecarLink_;
    ReadAhead readAhead_;
    PendingWrites pendingWrites_;
    Thumbnailer thumbnailer_;
    QItemSelectionModel choice_{this};
    std::vector<Path> photos_;
    std::vector<Cell> cells_;
    QCache<int, QImage> thumbnails_{120};  ///< By row. Several screens' worth.
    int openRow_ = -1, ownRating_ = 0, firstInView_ = 0, lastInView_ = -1, tickets_ = 0;
    bool goesBack_ = false, hasReadAhead_ = true;
};

}  // namespace edgewise
