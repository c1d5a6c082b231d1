// Each change reads the photo's edits, modifies them and writes them, and starts again if another writer got
// in between. Undo and redo are three-way merges by step id, so that edits made since the sync survive.

#include "core/storage/sync.h"

#include "core/document/transfer.h"
#include "core/io/file_layout.h"
#include "core/io/metadata/sidecar.h"
#include "core/io/photo_info.h"
#include "core/io/raw/raw_decoder.h"
#include "core/storage/project.h"
#include "core/storage/saved_edits.h"

namespace edgewise {
namespace {

/// One read-modify-write of a photo's saved edits. Lengths are fitted when a photo opens, so JPEG and raw
/// files need no decoding here. Others are decoded to find their starting steps.
struct EditsTransaction {
    EditsTransaction(const Path& path, const std::stop_token& stop) : photo(path), seen(findEditsFile(path)) {
        Bytes bytes = readFile(photo);
        const std::string checksum = photoChecksum(bytes);
        const int stated = layoutOf(ByteSource::of(bytes)).orientation;
        isRaw = !isJpeg(bytes) && namingFile(photo, [&] { return previewInRaw(bytes, stop); });
        if (!isJpeg(bytes) && !isRaw)
            start = startingSteps(readPhoto(photo, stop, std::move(bytes))->picture);
        edits = readSavedEditsFor(photo, checksum, seen, stop).value_or(Edits{.steps = start});
        if (edits.areOnlyARating()) edits.steps = start;
        edits.checksum = checksum;
        givenOrientation = orientationInSidecar(photo);
        if (givenOrientation == stated) givenOrientation = 0;
    }

    EditsFile write() {
        if (!isRaw) {
            edits.development = nullptr;
        } else if (!edits.development) {
            edits.development = std::make_shared<const Step>(registry().developments["raw"]);
        }
        dropUnusedDevelopment(edits);
        const bool isBlank =
            edits.lookHash() == Edits{.steps = start}.lookHash() && !edits.rating && edits.selection.empty();
        return saveEdits(photo, seen, edits, isBlank ? EditsState::Unedited : EditsState::Edited);
    }

    Path photo;
    EditsFile seen;
    bool isRaw = false;
    int givenOrientation = 0;  ///< From an XMP sidecar, if it differs from the file's own; else 0.
    Steps start;               ///< The photo's `startingSteps`.
    Edits edits;
};

/// Calls `change` again whenever it throws EditsChanged, up to a limit.
template <class Change>
auto retrying(const Change& change) {
    constexpr int kMostTries = 100;
    for (int tries = 1;; ++tries) {
        try {
            return change();
        } catch (const EditsChanged&) {
            if (tries == kMostTries) throw;
        }
    }
}

/// A hash of the development, which is the same for a default development as for none.
Hash developmentHash(const Edits& edits) {
    return transferable({.development = edits.development}).lookHash();
}

/// Whether `steps` has this step with the same id, name and settings.
bool containsUnchanged(const Steps& steps, const Step& step) {
    return std::ranges::find(steps, step) != steps.end();
}

/// Whether `steps` has a step with this one's id, whatever its settings.
bool containsId(const Steps& steps, const Step& step) {
    return std::ranges::count(steps, step.id, &Step::id) > 0;
}

/// Whether `now` still agrees with `from` wherever `from` and `to` differ, in steps and in development.
bool isAtState(const Edits& now, const Edits& from, const Edits& to) {
    const auto isThere = [&](const Step& step) {
        return containsUnchanged(to.steps, step) || containsUnchanged(now.steps, step);
    };
    const auto isGone = [&](const Step& step) {
        return containsId(from.steps, step) || !containsId(now.steps, step);
    };
    return std::ranges::all_of(from.steps, isThere) && std::ranges::all_of(to.steps, isGone) &&
           (developmentHash(from) == developmentHash(to) || developmentHash(now) == developmentHash(from));
}

/// A three-way merge with `from` as the base: the steps of `to`, with what was added, edited or removed
/// between `from` and `now`.
Steps rebased(const Steps& now, const Steps& from, const Steps& to) {
    Steps steps;
    for (const Step& step : to) {
        const auto later = std::ranges::find(now, step.id, &Step::id);
        if (!containsUnchanged(from, step)) {
            steps.push_back(step);
        } else if (later != now.end()) {
            steps.push_back(*later);
        }
    }
    auto position = steps.begin();
    for (const Step& step : now) {
        if (const auto same = std::ranges::find(steps, step.id, &Step::id); same != steps.end()) {
            position = same + 1;
        } else if (!containsId(from, step)) {
            position = steps.insert(step.crops() ? steps.end() : position, step) + 1;
        }
    }
    return steps;
}

/// Applies the change from `from` to `to` to the photo's saved edits. Does nothing if it is already applied,
/// and throws FileError if later edits conflict with it.
void applyDifference(const Path& photo, Edits from, Edits to) {
    EditsTransaction transaction(photo, {});
    Edits& edits = transaction.edits;
    // Starting steps get new ids each time.
    if (!transaction.seen.exists() && Edits{from.steps}.lookHash() == edits.lookHash())
        edits.steps = from.steps;
    if (edits.size == Size()) edits.size = to.size;
    // If the photo has been opened since the sync, its edits may have been fitted to its size.
    if (edits.size != Size()) {
        from = fitted(from, edits.size);
        to = fitted(to, edits.size);
    }
    if (isAtState(edits, to, from)) return;
    if (!isAtState(edits, from, to))
        throw FileError(photo, "the steps that the sync touched have been edited since");
    if (!edits.locksOrientation() || to.locksOrientation()) edits.orientation = to.orientation;
    edits.steps = rebased(edits.steps, from.steps, to.steps);
    if (developmentHash(from) != developmentHash(to)) edits.development = to.development;
    transaction.write();
}

/// Clears the values and mask of each step that uses files and is among the photo's `own`. Undo needs only
/// the id and position of such a step if the sync left it alone, and otherwise reads it from the backup.
void releaseFiles(Steps& steps, const Steps& own) {
    for (Step& step : steps) {
        if (filesOf(step).empty() || !containsUnchanged(own, step)) continue;
        step.values() = Values(step.declared());
        step.mask = {};
    }
}

/// `sync.before`, with the steps that the sync changed or removed restored in full from the backup.
Edits editsBefore(const SyncRecord& sync) {
    Edits edits = sync.before;
    if (sync.backup.empty()) return edits;
    const Steps whole = readRecipe(sync.backup).steps;
    for (std::size_t i = 0; i < std::min(whole.size(), edits.steps.size()); ++i) {
        if (!containsUnchanged(sync.after.steps, edits.steps[i])) edits.steps[i] = whole[i];
    }
    return edits;
}

SyncRecord syncOnce(const Path& photo, const Edits& incoming, OwnSteps own, const std::stop_token& stop) {
    EditsTransaction transaction(photo, stop);
    Edits& edits = transaction.edits;
    SyncRecord sync{.photo = photo, .before = edits};
    if (own == OwnSteps::Replace) edits.steps = transaction.start;
    if (edits.steps.empty() && edits.selection.empty()) edits.size = {};
    if (!edits.locksOrientation()) edits.orientation = transaction.givenOrientation;
    // Withheld settings come from the edits before the sync, because Replace has dropped those steps.
    edits = namingFile(photo, [&] {
        return merged(edits,
                      withOwnSettings(forKindOfPhoto(incoming, sync.before, transaction.isRaw), sync.before));
    });
    sync.dropped = namesOfDropped(sync.before.steps, edits.steps);
    if (!sync.dropped.empty()) sync.backup = backUp(photo, transaction.seen);
    const EditsFile written = transaction.write();
    sync.isBeside = !written.exists() || written.isBeside(photo);
    sync.after = edits;
    releaseFiles(sync.after.steps, sync.before.steps);
    // Without a backup, undo needs in full any step that the sync changed.
    releaseFiles(sync.before.steps, sync.backup.empty() ? edits.steps : Steps(sync.before.steps));
    return sync;
}

}  // namespace

SyncRecord syncTo(const Path& photo, const Edits& incoming, OwnSteps own, const std::stop_token& stop) {
    return retrying([&] { return syncOnce(photo, incoming, own, stop); });
}

void undoSync(const SyncRecord& sync) {
    retrying([&] { applyDifference(sync.photo, sync.after, editsBefore(sync)); });
}

void redoSync(const SyncRecord& sync) {
    retrying([&] { applyDifference(sync.photo, editsBefore(sync), sync.after); });
}

int ratePhoto(const Path& photo, int stars, std::optional<int> onlyFrom) {
    const int own = ratingOf(photo);
    return retrying([&] {
        const EditsFile seen = findEditsFile(photo);
        const int before = summarise(seen).rating.value_or(own);
        if (!onlyFrom || before == onlyFrom) saveRating(photo, seen, stars, own);
        return before;
    });
}

}  // namespace edgewise
