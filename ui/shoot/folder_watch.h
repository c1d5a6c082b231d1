#pragma once

#include <QTimer>

#include "core/io/files.h"
#include "ui/threads/latest_job.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// Reports the photos of a folder as they come and go. It polls the folder's time, which works on network
/// shares too.
class FolderWatch : public QObject {
    Q_OBJECT

public:
    FolderWatch();

    /// Drops any listing that is under way. An empty path stops the watch.
    void watch(const Path& folder);
    const Path& folder() const { return folder_; }

Q_SIGNALS:
    /// `unfinished` are those of the `photos` that may still be being written.
    void listed(const std::vector<edgewise::Path>& photos, const std::vector<edgewise::Path>& unfinished);

private:
    void poll();

    Path folder_;
    /// The folder's time at the last listing that found every file finished.
    std::filesystem::file_time_type seen_;
    int generation_ = 0;
    QTimer timer_;
    Mailbox mailbox_;
    LatestJob job_;
};

}  // namespace edgewise
