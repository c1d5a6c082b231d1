#pragma once

#include <QObject>
#include <future>
#include <list>
#include <thread>

#include "core/io/picture_writer.h"
#include "ui/session/mailbox.h"

namespace edgewise {

/// Work that must stay off the GUI thread, such as opening, saving and exporting: a thread for each.
class Tasks : public QObject {
    Q_OBJECT

public:
    /// What to do on the GUI thread once the work has succeeded.
    using Ending = std::function<void()>;
    using Work = std::function<Ending(const std::stop_token&, const Progress&)>;

    enum class Kind {
        Open,   ///< Replaces the document, so a later one cancels an earlier one.
        Read,   ///< Reads for the open document, and is cancelled when another opens.
        Aid,    ///< Prepares something for a tool, whatever opens meanwhile.
        Write,  ///< The window waits for it before it closes.
        Save,   ///< The same, and it waits for earlier saves, so that an old one never lands last.
    };

    ~Tasks() override;

    void start(const QString& label, Kind kind, Work work);
    void cancel(Kind kind);
    void cancelLatest();

    bool isBusy() const { return !running_.empty(); }
    bool isWriting() const;
    /// Of the latest task. Progress is negative while it is unknown.
    QString label() const { return isBusy() ? running_.back().label : QString(); }
    double progress() const { return isBusy() ? running_.back().progress : -1; }

Q_SIGNALS:
    void changed();
    void failed(const QString& message);

private:
    struct Task {
        int number;
        QString label;
        Kind kind;
        double progress = -1;
        std::jthread thread;
    };
    void run(int number, const QString& label, const Work& work, const std::stop_token& stop);
    void finish(int number, const Ending& ending);

    Mailbox mailbox_;
    std::shared_future<void> lastSave_;
    std::list<Task> running_;
    int started_ = 0;
};

}  // namespace edgewise
