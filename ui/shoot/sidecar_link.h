#pragma once

#include <QLockFile>
#include <QTimer>

#include "core/storage/saved_edits.h"
#include "ui/panels/widgets.h"
#include "ui/shoot/parked_histories.h"
#include "ui/workspace/workspace.h"

namespace edgewise {

/// A photo as it is on disk, with whatever is kept of its edits.
struct SavedPhoto {
    Path path;
    std::string checksum;
    EditsFile file;
    Document document;
    QString trouble;          ///< Why the edits in `file` are not in the document, if they are not.
    bool hasChanged = false;  ///< The trouble is that they were made for other pixels.
};

/// The message, with the photo and the files beside it by their names alone.
QString withoutFolder(const Error& failure, const Path& photo);

/// For any thread.
SavedPhoto withSavedEdits(const Path& path, const SharedAsset& photo, const std::string& checksum,
                          const std::stop_token& stop);

/// Keeps the open photo's edits in its sidecar, a moment behind the editor, and each photo's history while
/// the window lasts. Whenever it cannot, it says why, and the session counts the work as unsaved.
class SidecarLink : public QObject {
    Q_OBJECT

public:
    explicit SidecarLink(const Workspace& workspace);

    void open(const SavedPhoto& photo);
    /// As it was last read or written. Null unless the open document is a photo's.
    const SavedPhoto* kept() const { return kept_ ? &*kept_ : nullptr; }

    /// Writes what is due, and calls `then` once that has succeeded or failed.
    void flush(const std::function<void()>& then = {});
    /// Takes up what something else has written to the sidecar, and says so unless it `isExpected`.
    void lookAgain(bool isExpected);

Q_SIGNALS:
    void changed(const edgewise::Path& photo);

private:
    /// Work for another thread, which returns the photo's new state.
    using Errand = std::function<SavedPhoto(SavedPhoto)>;

    void leave();
    bool isDue() const;
    void proceed();
    void run(const Errand& errand, const std::function<void(const SavedPhoto&)>& done);
    void write();
    void look();
    void adopt(const SavedPhoto& photo);
    void settle(const SavedPhoto& photo);
    void fail(const std::exception_ptr& failure);
    void block(const QString& message, std::vector<Answer> answers);
    void reportTrouble();
    void putOthersAside();
    void noteOtherWindows();

    Workspace workspace_;
    Session& session_;
    std::optional<SavedPhoto> kept_;
    int sitting_ = 0;  ///< Counts the documents, so that late news of an earlier one is dropped.
    bool busy_ = false, blocked_ = false, failing_ = false, resting_ = false;
    std::optional<bool> lookIsExpected_;  ///< Set while a look is wanted.
    std::vector<std::function<void()>> waiting_;
    QTimer delay_;
    std::vector<Answer> answers_;  ///< The ways out, while it is blocked.
    Path toldOfFolder_;
    std::unique_ptr<QLockFile> claim_;
    ParkedHistories histories_;
};

}  // namespace edgewise
