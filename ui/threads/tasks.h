#pragma once

#include <QObject>
#include <future>
#include <list>
#include <thread>

#include "core/io/picture_writer.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// Work that must stay off the GUI thread, such as opening, saving and exporting: a thread for each.
class Tasks : public QObject {
    Q_OBJECT

public:
    /// What to do on the GUI thread once the work has succeeded.
    using Ending = std::function<void()>;
    using Work = std::function<Ending(const std::stop_token&, const Progress&)>;

    enum class Kind {
        Open,      ///< Replaces the document, so a later one cancels an earlier one.
        Read,      ///< Reads for the open document, and is cancelled when another opens.
        Aid,       ///< Prepares something for a tool, whatever opens meanwhile.
        Autosave,  ///< The window waits for it before it closes, and for those below.
        Write,     ///< It waits for earlier saves, whose files it may read.
        Save,      ///< The same, so that an old one never lands last.
    };

    ~Tasks() override;

    /// One without a label is not shown. False if there is no room for it, which `failed` has then said.
    bool start(const QString& label, Kind kind, Work work);
    void cancel(Kind kind);
    void cancelLatest();
    /// Waits for them, and drops their endings.
    void stopAll();

    bool isBusy() const { return !running_.empty(); }
    bool isWriting() const;
    /// Of the latest task that has a label. Progress is negative while it is unknown.
    QString label() const;
    double progress() const;

Q_SIGNALS:
    void changed();
    /// However it went.
    void ended(edgewise::Tasks::Kind kind);
    void failed(const QString& message, edgewise::Tasks::Kind kind);

private:
    struct Task {
        int number;
        QString label;
        Kind kind;
        double progress = -1;
        std::jthread thread;
    };
    void run(int number, const QString& label, Kind kind, const Work& work, const std::stop_token& stop);
    void finish(int number, const Ending& ending);

    Mailbox mailbox_;
    std::shared_future<void> lastSave_;
    std::list<Task> running_;
    int started_ = 0;
};

}  // namespace edgewise
