#include "ui/shoot/sidecar_link.h"

#include "core/document/transfer.h"
#include "core/io/checksum.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

constexpr std::chrono::milliseconds kKeepDelay(300), kKeepRetry(3000);
constexpr auto kTopic = NoticeBar::Topic::Edits;

/// In memory if possible, because taking a lock waits for the disk.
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
    if (edits.steps.empty() && !transferable(edits).development) edits.development = nullptr;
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
    SavedPhoto kept{path, checksum, findEditsFile(path), unedited(photo)};
    try {
        if (const auto edits = readSavedEditsFor(path, checksum, kept.file, stop))
            kept.document = withEdits(photo, *edits);
    } catch (const FileError& failure) {
        kept.trouble = withoutFolder(failure, path);
        kept.hasChanged = dynamic_cast<const PhotoChanged*>(&failure) != nullptr;
    }
    return kept;
}

SidecarLink::SidecarLink(const Workspace& workspace) : workspace_(workspace), session_(workspace.session) {
    delay_.setSingleShot(true);
    connect(&delay_, &QTimer::timeout, this, [this] { flush(); });
    connect(&session_, &Session::leaving, this, &SidecarLink::leave);
    connect(&session_, &Session::changed, this, [this] {
        if (kept_ && session_.origin().isProject) leave();
        if (!delay_.isActive() && (isDue() || lookIsExpected_)) delay_.start(kKeepDelay);
    });
}

void SidecarLink::open(const SavedPhoto& photo) {
    leave();
    History history = histories_.take(historyKey(photo));
    Document document = photo.document;
    if (const History::State* last = history.present(); last && !photo.file.exists()) {
        // Nothing was worth keeping, but there may be a step that waits for its first stroke.
        if (const Document left = last->document.withPhoto(document.source.file); isUnedited(left))
            document = left;
    }
    session_.open(document, {photo.path}, true, std::move(history));
    kept_ = photo;
    kept_->document = session_.document();
    noteOtherWindows();
    if (!photo.trouble.isEmpty()) return reportTrouble();
    settle(*kept_);
    // Edits that were made on a read-only card join the photo once it has been copied.
    if (!busy_ && photo.file.exists() && !photo.file.isBeside(photo.path) && canSaveBeside(photo.path))
        write();
    lookAgain(true);
}

void SidecarLink::leave() {
    if (kept_ && session_.history().present()) histories_.park(historyKey(*kept_), session_.history());
    kept_.reset();
    claim_.reset();
    lookIsExpected_.reset();
    ++sitting_;
    blocked_ = failing_ = resting_ = false;
    workspace_.notices.withdraw(kTopic);
}

/// The lock only tells. What guards the edits is that no write replaces a file which it has not seen.
void SidecarLink::noteOtherWindows() {
    std::error_code ignored;
    const std::string place = canonical(kept_->path, ignored);
    claim_ =
        std::make_unique<QLockFile>(lockFolder().filePath("edgewise-" + toQt(checksum(place)) + ".lock"));
    claim_->setStaleLockTime(0);  // Stale only if its process has gone.
    if (claim_->tryLock() || claim_->error() != QLockFile::LockFailedError) return;
    workspace_.notices.offer(tr("“%1” is open in another window too. Each takes up the other's edits, and "
                                "neither overwrites them.")
                                 .arg(session_.name()),
                             {}, kTopic);
}

bool SidecarLink::isDue() const {
    return kept_ && !blocked_ && !session_.inGesture() &&
           session_.document().hash() != kept_->document.hash();
}

void SidecarLink::flush(const std::function<void()>& then) {
    if (then) waiting_.push_back(then);
    resting_ = false;
    proceed();
}

void SidecarLink::lookAgain(bool isExpected) {
    if (!kept_ || blocked_) return;
    lookIsExpected_ = isExpected || lookIsExpected_.value_or(false);
    proceed();
}

void SidecarLink::proceed() {
    if (busy_) return;
    if (!waiting_.empty() && session_.inGesture()) session_.abandon();  // It would hide what is due.
    if (isDue() && !resting_) return write();
    if (lookIsExpected_ && !blocked_ && !session_.inGesture() && waiting_.empty()) return look();
    for (const auto& then : std::exchange(waiting_, {})) then();
}

void SidecarLink::run(const Errand& errand, const std::function<void(const SavedPhoto&)>& done) {
    const auto work = [=, this, photo = *kept_, sitting = sitting_](const std::stop_token&, const Progress&) {
        std::optional<SavedPhoto> result;
        std::exception_ptr failure;
        try {
            result = errand(photo);
        } catch (const std::exception&) {
            failure = std::current_exception();
        }
        return [=, this] {
            busy_ = false;
            if (sitting == sitting_) result ? done(*result) : fail(failure);
            proceed();
        };
    };
    busy_ = true;
    if (workspace_.tasks.start({}, Tasks::Kind::Keep, work)) return;
    busy_ = false;
    fail(std::make_exception_ptr(std::bad_alloc()));
    proceed();
}

void SidecarLink::write() {
    const auto errand = [document = session_.document()](SavedPhoto photo) {
        photo.document = document;
        return writeEdits(std::move(photo));
    };
    run(errand, std::bind_front(&SidecarLink::settle, this));
}

void SidecarLink::look() {
    const auto errand = [](const SavedPhoto& photo) {
        return findEditsFile(photo.path) == photo.file ? photo : readAgain(photo);
    };
    run(errand, [this, isExpected = *std::exchange(lookIsExpected_, std::nullopt)](const SavedPhoto& photo) {
        // If there are edits on both sides, the next write finds that out.
        if (photo.file == kept_->file || session_.document().hash() != kept_->document.hash()) return;
        adopt(photo);
        if (isExpected || blocked_) return;
        workspace_.notices.offer(tr("The edits of “%1” have been changed elsewhere, and these are the new "
                                    "ones. Undo brings yours back.")
                                     .arg(session_.name()),
                                 {}, kTopic);
    });
}

void SidecarLink::adopt(const SavedPhoto& photo) {
    if (!photo.trouble.isEmpty()) {
        kept_ = photo;
        return reportTrouble();
    }
    session_.edit(tr("Synced or changed elsewhere"), [&](Document& document) { document = photo.document; });
    settle(photo);
}

/// The sidecar now holds what `photo` says.
void SidecarLink::settle(const SavedPhoto& photo) {
    kept_ = photo;
    kept_->trouble.clear();
    if (std::exchange(failing_, false) || blocked_) workspace_.notices.withdraw(kTopic);
    blocked_ = false;
    session_.setAutosaved(true, kept_->document.hash());
    const Path folder = kept_->path.parent_path();
    if (kept_->file.exists() && !kept_->file.isBeside(kept_->path) && !canSaveBeside(kept_->path) &&
        std::exchange(toldOfFolder_, folder) != folder) {
        workspace_.notices.offer(tr("Nothing can be written beside this photo, so its edits are kept in %1.")
                                     .arg(fromPath(kept_->file.path.parent_path())),
                                 {}, kTopic);
    }
    Q_EMIT changed(kept_->path);
}

void SidecarLink::fail(const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const EditsChanged&) {
        block(tr("“%1” has been edited elsewhere too, perhaps in another window. Nothing was overwritten, "
                 "and your edits here are not being kept.")
                  .arg(session_.name()),
              {{tr("Take those edits"),
                [this] {
                    if (kept_ && !busy_) run(readAgain, std::bind_front(&SidecarLink::adopt, this));
                }},
               {tr("Keep mine"), [this] { putOthersAside(); }}});
    } catch (const std::exception& cause) {
        if (blocked_)
            return block(
                tr("That failed, and your edits are still not being kept. %1").arg(toQt(describe(cause))),
                answers_);
        resting_ = true;
        delay_.start(kKeepRetry);
        session_.setAutosaved(false, kept_->document.hash());
        if (std::exchange(failing_, true)) return;
        workspace_.notices.showProblem(
            tr("Your edits cannot be kept with the photo, so save a project soon. %1")
                .arg(toQt(describe(cause))),
            kTopic);
    }
}

void SidecarLink::block(const QString& message, std::vector<Answer> answers) {
    blocked_ = true;
    answers_ = std::move(answers);
    lookIsExpected_.reset();
    session_.setAutosaved(false, kept_->document.hash());
    workspace_.notices.offer(message, answers_, kTopic);
}

void SidecarLink::reportTrouble() {
    const Answer afresh{tr("Put them aside"), [this] { putOthersAside(); }};
    if (!kept_->hasChanged) {
        return block(tr("This photo's edits cannot be used. Their file is untouched, and new edits are not "
                        "being kept. %1")
                         .arg(kept_->trouble),
                     {afresh});
    }
    const auto useAnyway = [](SavedPhoto photo) {
        photo.document = withEdits(photo.document.source.file, readSavedEdits(photo.file));
        photo.trouble.clear();
        return writeEdits(std::move(photo));
    };
    block(tr("“%1” has changed since its edits were made, so they may no longer fit. Their file is "
             "untouched, and new edits are not being kept.")
              .arg(session_.name()),
          {{tr("Use them anyway"),
            [=, this] {
                if (kept_ && !busy_) run(useAnyway, std::bind_front(&SidecarLink::adopt, this));
            }},
           afresh});
}

void SidecarLink::putOthersAside() {
    if (!kept_ || busy_) return;
    const auto aside = std::make_shared<Path>();
    const auto errand = [aside, document = session_.document()](SavedPhoto photo) {
        if (const EditsFile other = findEditsFile(photo.path); other.exists()) *aside = renameToBackup(other);
        photo.file = findEditsFile(photo.path);
        photo.document = document;
        return writeEdits(std::move(photo));
    };
    run(errand, [this, aside](const SavedPhoto& photo) {
        settle(photo);
        if (!aside->empty())
            workspace_.notices.offer(tr("The other edits are safe in %1.").arg(fromPath(*aside)), {});
    });
}

}  // namespace edgewise
