#include "ui/shoot/sidecar_link.h"

#include "core/document/transfer.h"
#include "core/io/checksum.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

constexpr auto kTopic = NoticeBar::Topic::Edits;

/// A folder in memory if there is one, because taking a lock on a disk would make the GUI thread wait.
QDir lockFolder() {
    const QFileInfo runtime(qEnvironmentVariable("XDG_RUNTIME_DIR"));
    return runtime.isAbsolute() && runtime.isWritable() ? QDir(runtime.filePath()) : dataFolder("open");
}

/// A history fits only the pixels that it was made on, turned the same way.
ParkedHistories::Key historyKey(const SavedPhoto& photo) {
    return {photo.path, photo.checksum + "-" + std::to_string(photo.document.source->givenOrientation())};
}

SavedPhoto readAgain(const SavedPhoto& photo) {
    return withSavedEdits(photo.path, photo.document.source.file, photo.checksum, {});
}

SavedPhoto writeEdits(SavedPhoto photo) {
    Edits edits = editsOf(photo.document);
    edits.checksum = photo.checksum;
    dropUnusedDevelopment(edits);
    photo.file = saveEdits(photo.path, photo.file, edits,
                           isUnedited(photo.document) ? EditsState::Unedited : EditsState::Edited);
    return photo;
}

}  // namespace

QString withoutFolder(const Error& failure, const Path& photo) {
    return toQt(failure.what()).remove(fromPath(photo.parent_path() / ""));
}

SavedPhoto withSavedEdits(const Path& path, const SharedAsset& photo, const std::string& checksum,
                          const std::stop_token& stop) {
    SavedPhoto saved{path, checksum, findEditsFile(path), unedited(photo)};
    try {
        if (const auto edits = readSavedEditsFor(path, checksum, saved.file, stop))
            saved.document = withEdits(photo, *edits);
    } catch (const FileError& failure) {
        saved.problem = withoutFolder(failure, path);
        saved.pixelsChanged = dynamic_cast<const PhotoChanged*>(&failure) != nullptr;
    }
    return saved;
}

SidecarLink::SidecarLink(const Workspace& workspace) : workspace_(workspace), session_(workspace.session) {
    workspace.autosave.add(*this);
    connect(&session_, &Session::aboutToReplaceDocument, this, &SidecarLink::close);
    connect(&session_, &Session::changed, this, [this] {
        if (saved_ && session_.origin().isProject) close();
    });
}

void SidecarLink::open(const SavedPhoto& photo) {
    close();
    History history = histories_.take(historyKey(photo));
    Document document = photo.document;
    if (const History::State* last = history.currentState(); last && !photo.file.exists()) {
        // The photo has no sidecar, but its history may end with a step that waits for its first stroke.
        if (const Document lastDocument = last->document.withPhoto(document.source.file);
            isUnedited(lastDocument))
            document = lastDocument;
    }
    session_.open(document, {photo.path}, true, std::move(history));
    saved_ = photo;
    saved_->document = session_.document();
    warnIfOpenElsewhere();
    if (!photo.problem.isEmpty()) return reportUnusableEdits();
    markSaved(*saved_);
    // Edits that were made on a read-only card join the photo once it has been copied.
    if (photo.file.exists() && !photo.file.isBeside(photo.path) && canSaveBeside(photo.path)) {
        requested_ = writeJob();
        workspace_.showStatus(
            tr("This photo has the edits that were made on it, or on a copy, in a read-only folder."));
    }
    reloadIfChanged(true);
}

void SidecarLink::close() {
    if (saved_ && session_.history().currentState()) histories_.park(historyKey(*saved_), session_.history());
    saved_.reset();
    openLock_.reset();
    pendingReload_.reset();
    ++generation_;
    requested_.reset();
    isSuspended_ = isFailing_ = false;
    workspace_.notices.withdraw(kTopic);
}

/// The lock serves only this warning. Edits are safe without it, because `saveEdits` refuses to replace a
/// sidecar that has changed since it was read.
void SidecarLink::warnIfOpenElsewhere() {
    std::error_code ignored;
    const std::string place = canonical(saved_->path, ignored);
    openLock_ =
        std::make_unique<OwnerLock>(lockFolder().filePath("edgewise-" + toQt(checksum(place)) + ".lock"));
    if (openLock_->tryLock() || openLock_->error() != QLockFile::LockFailedError) return;
    workspace_.notices.offer(tr("“%1” is open in another window too. Each takes up the other's edits, and "
                                "neither overwrites them.")
                                 .arg(session_.name()),
                             {}, kTopic);
}

void SidecarLink::reloadIfChanged(bool isExpected) {
    if (!saved_ || isSuspended_) return;
    pendingReload_ = isExpected || pendingReload_.value_or(false);
    flush();
}

std::optional<Autosave::Job> SidecarLink::nextJob() {
    if (requested_) return std::exchange(requested_, std::nullopt);
    if (!saved_ || isSuspended_) return std::nullopt;
    if (session_.committedDocument().hash() != saved_->document.hash()) return writeJob();
    if (pendingReload_ && !session_.inGesture())
        return reloadJob(*std::exchange(pendingReload_, std::nullopt));
    return std::nullopt;
}

Autosave::Job SidecarLink::jobFor(const DiskWork& work, const OnSuccess& onSuccess) {
    const auto isCurrent = [this, generation = generation_] { return generation == generation_; };
    return {.work =
                [=, photo = *saved_] {
                    return [=, result = work(photo)] {
                        if (isCurrent()) onSuccess(result);
                    };
                },
            .onFailure =
                [=, this](const std::exception_ptr& failure) {
                    // A failure ends the flush, on which the next photo may be waiting by now.
                    isCurrent() ? reportFailure(failure) : flush();
                }};
}

void SidecarLink::request(Autosave::Job job) {
    if (std::exchange(isAnswered_, true)) return;  // A second click would act on a state that is out of date.
    requested_ = std::move(job);
    flush();
}

Autosave::Job SidecarLink::writeJob() {
    const auto work = [document = session_.committedDocument()](SavedPhoto photo) {
        photo.document = document;
        return writeEdits(std::move(photo));
    };
    return jobFor(work, std::bind_front(&SidecarLink::markSaved, this));
}

Autosave::Job SidecarLink::reloadJob(bool isExpected) {
    const auto work = [](const SavedPhoto& photo) {
        return findEditsFile(photo.path) == photo.file ? photo : readAgain(photo);
    };
    return jobFor(work, [this, isExpected](const SavedPhoto& photo) {
        // If there are edits on both sides, the next write finds that out.
        if (photo.file == saved_->file || session_.document().hash() != saved_->document.hash()) return;
        adopt(photo);
        if (isExpected || isSuspended_) return;
        workspace_.notices.offer(tr("The edits of “%1” have been changed elsewhere, and these are the new "
                                    "ones. Undo brings yours back.")
                                     .arg(session_.name()),
                                 {}, kTopic);
    });
}

void SidecarLink::adopt(const SavedPhoto& photo) {
    if (!photo.problem.isEmpty()) {
        saved_ = photo;
        return reportUnusableEdits();
    }
    session_.edit(tr("Synced or changed elsewhere"), [&](Document& document) { document = photo.document; });
    markSaved(photo);
}

void SidecarLink::markSaved(const SavedPhoto& photo) {
    saved_ = photo;
    saved_->problem.clear();
    if (std::exchange(isFailing_, false) || isSuspended_) workspace_.notices.withdraw(kTopic);
    isSuspended_ = false;
    session_.setAutosaved(true, saved_->document.hash());
    const Path folder = saved_->path.parent_path();
    if (saved_->file.exists() && !saved_->file.isBeside(saved_->path) && !canSaveBeside(saved_->path) &&
        std::exchange(readOnlyFolderReported_, folder) != folder) {
        workspace_.notices.offer(tr("Nothing can be written beside this photo, so its edits are kept in %1.")
                                     .arg(fromPath(saved_->file.path.parent_path())),
                                 {}, kTopic);
    }
    Q_EMIT changed(saved_->path);
}

void SidecarLink::reportFailure(const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const EditsChanged&) {
        suspend(tr("“%1” has been edited elsewhere too, perhaps in another window. Nothing was overwritten, "
                   "and your edits here are not being kept.")
                    .arg(session_.name()),
                {{tr("Take those edits"),
                  [this] {
                      if (saved_) request(jobFor(readAgain, std::bind_front(&SidecarLink::adopt, this)));
                  }},
                 {tr("Keep mine"), [this] { replaceSidecar(); }}});
    } catch (const std::exception& cause) {
        if (isSuspended_)
            return suspend(
                tr("That failed, and your edits are still not being kept. %1").arg(toQt(describe(cause))),
                answers_);
        session_.setAutosaved(false, saved_->document.hash());
        if (std::exchange(isFailing_, true)) return;
        workspace_.notices.showProblem(
            tr("Your edits cannot be kept with the photo, so save a project soon. %1")
                .arg(toQt(describe(cause))),
            kTopic);
    }
}

void SidecarLink::suspend(const QString& message, std::vector<Answer> answers) {
    isSuspended_ = true;
    isAnswered_ = false;
    answers_ = std::move(answers);
    pendingReload_.reset();
    session_.setAutosaved(false, saved_->document.hash());
    workspace_.notices.offer(message, answers_, kTopic);
}

void SidecarLink::reportUnusableEdits() {
    const Answer replace{tr("Put them aside"), [this] { replaceSidecar(); }};
    if (!saved_->pixelsChanged) {
        return suspend(tr("This photo's edits cannot be used. Their file is untouched, and new edits are not "
                          "being kept. %1")
                           .arg(saved_->problem),
                       {replace});
    }
    const auto useAnyway = [](SavedPhoto photo) {
        photo.document = withEdits(photo.document.source.file, readSavedEdits(photo.file));
        photo.problem.clear();
        return writeEdits(std::move(photo));
    };
    suspend(tr("“%1” has changed since its edits were made, so they may no longer fit. Their file is "
               "untouched, and new edits are not being kept.")
                .arg(session_.name()),
            {{tr("Use them anyway"),
              [=, this] {
                  if (saved_) request(jobFor(useAnyway, std::bind_front(&SidecarLink::adopt, this)));
              }},
             replace});
}

void SidecarLink::replaceSidecar() {
    if (!saved_) return;
    const auto backup = std::make_shared<Path>();
    const auto work = [backup, document = session_.committedDocument()](SavedPhoto photo) {
        if (const EditsFile other = findEditsFile(photo.path); other.exists())
            *backup = moveToBackup(photo.path, other);
        photo.file = findEditsFile(photo.path);
        photo.document = document;
        return writeEdits(std::move(photo));
    };
    request(jobFor(work, [this, backup](const SavedPhoto& photo) {
        markSaved(photo);
        if (!backup->empty())
            workspace_.notices.offer(tr("The other edits are safe in %1.").arg(fromPath(*backup)), {});
    }));
}

}  // namespace edgewise
