#include "core/document/sync.h"

#include "core/document/kept_edits.h"
#include "core/document/transfer.h"
#include "core/io/glance.h"
#include "core/io/raw/raw_decoder.h"

namespace edgewise {
namespace {

/// A photo's kept edits, read in order to be changed. Lengths are fitted when a photo opens, so the common
/// kinds of file need no decoding here.
struct Sitting {
    Sitting(const Path& path, const std::stop_token& stop) : photo(path), seen(findKept(path)) {
        Bytes bytes = readFile(photo);
        const std::string checksum = photoChecksum(bytes);
        isRaw = !isJpeg(bytes) && concerning(photo, [&] { return previewInRaw(bytes, stop); });
        if (!isJpeg(bytes) && !isRaw) decoded = readPhoto(photo, stop, std::move(bytes));
        if (decoded) start = startingSteps(decoded->picture);
        edits = readKeptFor(photo, checksum, seen, stop).value_or(Edits{.steps = start});
        edits.checksum = checksum;
    }

    KeptFile write() const {
        const bool isBlank =
            edits.lookHash() == Edits{.steps = start}.lookHash() && !edits.rating && edits.selection.empty();
        return keep(photo, seen, edits, isBlank ? Worth::Nothing : Worth::Keeping);
    }

    Path photo;
    KeptFile seen;
    bool isRaw = false;
    SharedAsset decoded;
    Steps start;
    Edits edits;
};

void exchangeLook(const Path& photo, const Edits& from, const Edits& to) {
    Sitting sitting(photo, {});
    Edits& edits = sitting.edits;
    // Opening the photo may have fitted them to it since.
    const auto has = [&](const Edits& look) {
        return transferable(edits).lookHash() ==
               transferable(edits.size == Size() ? look : fitted(look, edits.size)).lookHash();
    };
    if (has(to)) return;
    if (!has(from)) throw EditsChanged(photo);
    const Edits look = edits.selection.empty() ? to : fitted(to, edits.size);
    edits.steps = look.steps;
    edits.development = look.development;
    edits.size = look.size;
    sitting.write();
}

}  // namespace

Synced syncTo(const Path& photo, const Edits& incoming, OwnSteps own, const std::stop_token& stop) {
    Sitting sitting(photo, stop);
    Edits& edits = sitting.edits;
    const Edits before = edits;
    if (own == OwnSteps::Go) edits.steps = sitting.start;
    if (edits.steps.empty() && edits.selection.empty()) edits.size = {};
    edits = concerning(photo, [&] { return merged(edits, incoming); });
    // A development is kept with its version, so that the photo keeps its look when the default moves on.
    if (!sitting.isRaw)
        edits.development = nullptr;
    else if (!edits.development && !edits.steps.empty())
        edits.development = std::make_shared<const Step>(registry().developments["raw"]);
    const KeptFile written = sitting.write();
    return {.photo = photo,
            .before = before,
            .after = edits,
            .isBeside = !written.exists() || written.isBeside(photo)};
}

void undoSync(const Synced& sync) {
    exchangeLook(sync.photo, sync.after, sync.before);
}

void redoSync(const Synced& sync) {
    exchangeLook(sync.photo, sync.before, sync.after);
}

int ratePhoto(const Path& photo, int stars, std::optional<int> onlyFrom) {
    Sitting sitting(photo, {});
    const int own = sitting.decoded ? ratingIn(sitting.decoded->picture.metadata.xmp) : ratingOf(photo),
              before = sitting.edits.rating.value_or(own);
    if (onlyFrom && before != onlyFrom) return before;
    sitting.edits.rating = stars == own ? std::nullopt : std::optional(stars);
    sitting.write();
    return before;
}

}  // namespace edgewise
