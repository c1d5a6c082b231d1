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

/// A photo's kept edits, read in order to be changed. Lengths are fitted when a photo opens, so the common
/// kinds of file need no decoding here.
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
    int givenOrientation = 0;
    Steps start;
    Edits edits;
};

/// Reads, changes and writes again for as long as other writers get in between.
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

/// The same for the default as for none.
Hash developed(const Edits& edits) {
    return transferable({.development = edits.development}).lookHash();
}

bool holds(const Steps& steps, const Step& step) {
    return std::ranges::find(steps, step) != steps.end();
}

/// In any state.
bool knows(const Steps& steps, const Step& step) {
    return std::ranges::count(steps, step.id, &Step::id) > 0;
}

/// Whether `now` still has all that sets `from` apart from `to`, and nothing of the opposite.
bool standsAt(const Edits& now, const Edits& from, const Edits& to) {
    const auto isThere = [&](const Step& step) { return holds(to.steps, step) || holds(now.steps, step); };
    const auto isGone = [&](const Step& step) { return knows(from.steps, step) || !knows(now.steps, step); };
    return std::ranges::all_of(from.steps, isThere) && std::ranges::all_of(to.steps, isGone) &&
           (developed(from) == developed(to) || developed(now) == developed(from));
}

/// The steps of `to`, with what was added, edited or removed between `from` and `now`.
Steps rebased(const Steps& now, const Steps& from, const Steps& to) {
    Steps steps;
    for (const Step& step : to) {
        const auto later = std::ranges::find(now, step.id, &Step::id);
        if (!holds(from, step)) {
            steps.push_back(step);
        } else if (later != now.end()) {
            steps.push_back(*later);
        }
    }
    auto place = steps.begin();
    for (const Step& step : now) {
        if (const auto same = std::ranges::find(steps, step.id, &Step::id); same != steps.end()) {
            place = same + 1;
        } else if (!knows(from, step)) {
            place = steps.insert(step.crops() ? steps.end() : place, step) + 1;
        }
    }
    return steps;
}

void exchangeLook(const Path& photo, Edits from, Edits to) {
    EditsTransaction sitting(photo, {});
    Edits& edits = sitting.edits;
    // Starting steps get new ids each time.
    if (!sitting.seen.exists() && Edits{from.steps}.lookHash() == edits.lookHash()) edits.steps = from.steps;
    if (edits.size == Size()) edits.size = to.size;
    // Opening the photo may have fitted them to it since.
    if (edits.size != Size()) {
        from = fitted(from, edits.size);
        to = fitted(to, edits.size);
    }
    if (standsAt(edits, to, from)) return;
    if (!standsAt(edits, from, to))
        throw FileError(photo, "the steps that the sync touched have been edited since");
    if (!edits.fixOrientation() || to.fixOrientation()) edits.orientation = to.orientation;
    edits.steps = rebased(edits.steps, from.steps, to.steps);
    if (developed(from) != developed(to)) edits.development = to.development;
    sitting.write();
}

/// Empties the steps of `own` that have files. Undo needs only the id and place of one that the sync left
/// alone, and takes the others from the backup.
void releaseFiles(Steps& steps, const Steps& own) {
    for (Step& step : steps) {
        if (filesOf(step).empty() || !holds(own, step)) continue;
        step.values() = Values(step.declared());
        step.mask = {};
    }
}

Edits editsBefore(const Synced& sync) {
    Edits edits = sync.before;
    if (sync.backup.empty()) return edits;
    const Steps whole = readRecipe(sync.backup).steps;
    for (std::size_t i = 0; i < std::min(whole.size(), edits.steps.size()); ++i) {
        if (!holds(sync.after.steps, edits.steps[i])) edits.steps[i] = whole[i];
    }
    return edits;
}

Synced syncOnce(const Path& photo, const Edits& incoming, OwnSteps own, const std::stop_token& stop) {
    EditsTransaction sitting(photo, stop);
    Edits& edits = sitting.edits;
    Synced sync{.photo = photo, .before = edits};
    if (own == OwnSteps::Go) edits.steps = sitting.start;
    if (edits.steps.empty() && edits.selection.empty()) edits.size = {};
    if (!edits.fixOrientation()) edits.orientation = sitting.givenOrientation;
    edits = namingFile(photo, [&] { return merged(edits, incoming); });
    sync.dropped = namesOfDropped(sync.before.steps, edits.steps);
    if (!sync.dropped.empty()) sync.backup = backUp(photo, sitting.seen);
    const EditsFile written = sitting.write();
    sync.isBeside = !written.exists() || written.isBeside(photo);
    sync.after = edits;
    const Steps ownSteps = sync.before.steps;
    for (Edits* each : {&sync.before, &sync.after}) releaseFiles(each->steps, ownSteps);
    return sync;
}

}  // namespace

Synced syncTo(const Path& photo, const Edits& incoming, OwnSteps own, const std::stop_token& stop) {
    return retrying([&] { return syncOnce(photo, incoming, own, stop); });
}

void undoSync(const Synced& sync) {
    retrying([&] { exchangeLook(sync.photo, sync.after, editsBefore(sync)); });
}

void redoSync(const Synced& sync) {
    retrying([&] { exchangeLook(sync.photo, editsBefore(sync), sync.after); });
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
