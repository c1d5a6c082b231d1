#pragma once

#include <QCoreApplication>

#include "ui/shoot/shoot.h"

namespace edgewise {

/// Changes the files of photos that are not open, in the background, and reports how that went.
class PhotoChanger {
    Q_DECLARE_TR_FUNCTIONS(PhotoChanger)

public:
    using Change = std::function<void(std::size_t index, const std::stop_token&)>;

    PhotoChanger(const Workspace& workspace, Shoot& shoot) : workspace_(workspace), shoot_(shoot) {}

    /// Calls `change` with each photo's index on another thread, after that photo's earlier changes.
    /// `summary` words the final message from the number of successes; without it, only errors are reported.
    void change(const QString& label, const std::function<QString(int)>& summary,
                const std::vector<Path>& photos, const Change& change,
                const std::function<void()>& then = {});

private:
    Workspace workspace_;
    Shoot& shoot_;
    Mailbox mailbox_;
};

}  // namespace edgewise
