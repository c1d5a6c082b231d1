#pragma once

#include <QObject>
#include <future>
#include <list>
#include <thread>

#include "core/io/picture_writer.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// Runs work that must stay off the GUI thread, such as opening, saving and exporting, on a thread for each
/// task. Call it from the GUI thread, where its signals are sent too.
class Tasks : public QObject {
    Q_OBJECT

public:
    /// What to do on the GUI thread once the work has succeeded.
    using Completion = std::function<void()>;
    /// Runs on the task's thread. It may throw: `Cancelled` ends it silently, and other exceptions send
    /// `failed`.
    using Work = std::function<Completion(const std::stop_token&, const Progress&)>;

    /// The order matters. From `Autosave` on, a task writes files: the window waits for it before it closes,
    /// and its completion runs even after a cancel.
    enum class Kind {
        Open,  ///< Replaces the document, so a later one cancels an earlier one.
        Read,  ///< Reads for the open document, and is cancelled when another opens.
        /// Prepares data for a tool or the clipboard, and goes on when another document opens.
        Auxiliary,
        /// A background write of the sidecar or the recovery copy.
        Autosave,
        /// Starts only after earlier `Save` tasks, because it may read their files.
        Write,
        /// Starts only after earlier `Save` tasks, so that an old save never overwrites a newer one.
        Save,
    };

    ~Tasks() override;

    /// A task with an empty label is not shown in the status bar. If memory is too short for a thread, this
    /// sends `failed` and returns false.
    bool start(const QString& label, Kind kind, Work work);
    void cancel(Kind kind);
    /// Cancels the latest task that has a label, which is the one that the status bar shows.
    void cancelLatest();
    /// Cancels all tasks, waits for their threads, and drops their completions.
    void stopAll();

    bool isBusy() const { return !running_.empty(); }
    bool isWriting() const;
    /// The label of the latest task that has one, or an empty string.
    QString label() const;
    /// That task's progress from 0 to 1, or a negative number while it is unknown.
    double progress() const;

Q_SIGNALS:
    /// A task has started, made progress or ended.
    void changed();
    /// A task has succeeded, failed or been cancelled.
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
    void finish(int number, const Completion& completion);

    Mailbox mailbox_;
    /// Becomes ready when the latest `Save` task has ended.
    std::shared_future<void> lastSave_;
    std::list<Task> running_;
    /// How many tasks have been started, which gives each its number.
    int started_ = 0;
};

}  // namespace edgewise
