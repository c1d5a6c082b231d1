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
ParkedHistories::Key historyKey(const KeptPhoto& photo) {
    return {photo.path, photo.checksum + "-" + std::to_string(photo.document.source->givenOrientation())};
}

KeptPhoto readAgain(const KeptPhoto& photo) {
    return withKeptEdits(photo.path, photo.document.source.file, photo.checksum, {});
}

KeptPhoto writeEdits(KeptPhoto photo) {
    Edits edits = editsOf(photo.document);
    edits.checksum = photo.checksum;
    if (edits.steps.empty() && !transferable(edits).development) edits.development = nullptr;
    photo.file =
        keep(photo.path, photo.file, edits, isUnedited(photo.document) ? Worth::Nothing : Worth::Keeping);
    return photo;
}

}  // namespace

QString withoutFolder(const Error& failure, const Path& photo) {
    return toQt(failure.what()).remove(fromPath(photo.parent_path() / ""));
}

KeptPhoto withKeptEdits(const Path& path, const SharedAsset& photo, const std::string& checksum,
                        const std::stop_token& stop) {
    KeptPhoto kept{path, checksum, findKept(path), unedited(photo)};
    try {
        if (const auto edits = readKeptFor(path, checksum, kept.file, stop))
            kept.document = withEdits(photo, *edits);
    } catch (const FileError& failure) {
        kept.trouble = withoutFolder(failure, path);
        kept.hasChanged = dynamic_cast<const PhotoChanged*>(&failure) != nullptr;
    }
    return kept;
}

Keeper::Keeper(const Workspace& workspace) : workspace_(workspace), session_(workspace.session) {
    delay_.setSingleShot(true);
    connect(&delay_, &QTimer::timeout, this, [this] { flush(); });
    connect(&session_, &Session::leaving, this, &Keeper::leave);
    connect(&session_, &Session::changed, this, [this] {
        if (kept_ && session_.origin().isProject) leave();
        if (!delay_.isActive() && (isDue() || lookIsExpected_)) delay_.start(kKeepDelay);
    });
}

void Keeper::open(const KeptPhoto& photo) {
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
    if (!busy_ && photo.file.exists() && !photo.file.isBeside(photo.path) && canKeepBeside(photo.path))
        write();
    lookAgain(true);
}

void Keeper::leave() {
    if (kept_ && session_.history().present()) histories_.park(historyKey(*kept_), session_.history());
    kept_.reset();
    claim_.reset();
    lookIsExpected_.reset();
    ++sitting_;
    blocked_ = failing_ = resting_ = false;
    workspace_.notices.withdraw(kTopic);
}

/// The lock only tells. What guards the edits is that no write replaces a file which it has not seen.
void Keeper::noteOtherWindows() {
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

bool Keeper::isDue() const {
    return kept_ && !blocked_ && !session_.inGesture() &&
           session_.document().hash() != kept_->document.hash();
}

void Keeper::flush(const std::function<void()>& then) {
    if (then) waiting_.push_back(then);
    resting_ = false;
    proceed();
}

void Keeper::lookAgain(bool isExpected) {
    if (!kept_ || blocked_) return;
    lookIsExpected_ = isExpected || lookIsExpected_.value_or(false);
    proceed();
}

void Keeper::proceed() {
    if (busy_) return;
    if (!waiting_.empty() && session_.inGesture()) session_.abandon();  // It would hide what is due.
    if (isDue() && !resting_) return write();
    if (lookIsExpected_ && !blocked_ && !session_.inGesture() && waiting_.empty()) return look();
    for (const auto& then : std::exchange(waiting_, {})) then();
}

void Keeper::run(const Errand& errand, const std::function<void(const KeptPhoto&)>& done) {
    const auto work = [=, this, photo = *kept_, sitting = sitting_](const std::stop_token&, const Progress&) {
        std::optional<KeptPhoto> result;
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

void Keeper::write() {
    const auto errand = [document = session_.document()](KeptPhoto photo) {
        photo.document = document;
        return writeEdits(std::move(photo));
    };
    run(errand, std::bind_front(&Keeper::settle, this));
}

void Keeper::look() {
    const auto errand = [](const KeptPhoto& photo) {
        return findKept(photo.path) == photo.file ? photo : readAgain(photo);
    };
    run(errand, [this, isExpected = *std::exchange(lookIsExpected_, std::nullopt)](const KeptPhoto& photo) {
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

void Keeper::adopt(const KeptPhoto& photo) {
    if (!photo.trouble.isEmpty()) {
        kept_ = photo;
        return reportTrouble();
    }
    session_.edit(tr("Synced or changed elsewhere"), [&](Document& document) { document = photo.document; });
    settle(photo);
}

/// The sidecar now holds what `photo` says.
void Keeper::settle(const KeptPhoto& photo) {
    kept_ = photo;
    kept_->trouble.clear();
    if (std::exchange(failing_, false) || blocked_) workspace_.notices.withdraw(kTopic);
    blocked_ = false;
    session_.setKept(true, kept_->document.hash());
    const Path folder = kept_->path.parent_path();
    if (kept_->file.exists() && !kept_->file.isBeside(kept_->path) && !canKeepBeside(kept_->path) &&
        std::exchange(toldOfFolder_, folder) != folder) {
        workspace_.notices.offer(tr("Nothing can be written beside this photo, so its edits are kept in %1.")
                                     .arg(fromPath(kept_->file.path.parent_path())),
                                 {}, kTopic);
    }
    Q_EMIT changed(kept_->path);
}

void Keeper::fail(const std::exception_ptr& failure) {
    try {
        std::rethrow_exception(failure);
    } catch (const EditsChanged&) {
        block(tr("“%1” has been edited elsewhere too, perhaps in another window. Nothing was overwritten, "
                 "and your edits here are not being kept.")
                  .arg(session_.name()),
              {{tr("Take those edits"),
                [this] {
                    if (kept_ && !busy_) run(readAgain, std::bind_front(&Keeper::adopt, this));
                }},
               {tr("Keep mine"), [this] { putOthersAside(); }}});
    } catch (const std::exception& cause) {
        if (blocked_)
            return block(
                tr("That failed, and your edits are still not being kept. %1").arg(toQt(describe(cause))),
                answers_);
        resting_ = true;
        delay_.start(kKeepRetry);
        session_.setKept(false, kept_->document.hash());
        if (std::exchange(failing_, true)) return;
        workspace_.notices.showProblem(
            tr("Your edits cannot be kept with the photo, so save a project soon. %1")
                .arg(toQt(describe(cause))),
            kTopic);
    }
}

void Keeper::block(const QString& message, std::vector<Answer> answers) {
    blocked_ = true;
    answers_ = std::move(answers);
    lookIsExpected_.reset();
    session_.setKept(false, kept_->document.hash());
    workspace_.notices.offer(message, answers_, kTopic);
}

void Keeper::reportTrouble() {
    const Answer afresh{tr("Put them aside"), [this] { putOthersAside(); }};
    if (!kept_->hasChanged) {
        return block(tr("This photo's edits cannot be used. Their file is untouched, and new edits are not "
                        "being kept. %1")
                         .arg(kept_->trouble),
                     {afresh});
    }
    const auto useAnyway = [](KeptPhoto photo) {
        photo.document = withEdits(photo.document.source.file, readKept(photo.file));
        photo.trouble.clear();
        return writeEdits(std::move(photo));
    };
    block(tr("“%1” has changed since its edits were made, so they may no longer fit. Their file is "
             "untouched, and new edits are not being kept.")
              .arg(session_.name()),
          {{tr("Use them anyway"),
            [=, this] {
                if (kept_ && !busy_) run(useAnyway, std::bind_front(&Keeper::adopt, this));
            }},
           afresh});
}

void Keeper::putOthersAside() {
    if (!kept_ || busy_) return;
    const auto aside = std::make_shared<Path>();
    const auto errand = [aside, document = session_.document()](KeptPhoto photo) {
        if (const KeptFile other = findKept(photo.path); other.exists()) *aside = setAside(other);
        photo.file = findKept(photo.path);
        photo.document = document;
        return writeEdits(std::move(photo));
    };
    run(errand, [this, aside](const KeptPhoto& photo) {
        settle(photo);
        if (!aside->empty())
            workspace_.notices.offer(tr("The other edits are safe in %1.").arg(fromPath(*aside)), {});
    });
}

}  // namespace edgewise
