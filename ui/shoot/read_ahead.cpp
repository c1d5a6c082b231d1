#include "ui/shoot/read_ahead.h"

#include <QScopeGuard>

#include "core/base/background.h"
#include "core/base/parallel.h"
#include "core/io/photo_info.h"
#include "core/storage/archive.h"
#include "ui/preview/frame_painter.h"

namespace edgewise {
namespace {

/// Reading ahead gives way to the editor, but not so far that a `fetch` that waits for it would starve.
constexpr int kReadAheadNiceness = 5;

}  // namespace

ReadAhead::~ReadAhead() {
    running_.request_stop();
}

bool ReadAhead::isIdle() const {
    const std::scoped_lock lock(mutex_);
    return isIdle_;
}

void ReadAhead::prepare(const Path& open, const std::vector<Path>& neighbours, const Viewport& view,
                        const SharedProfile& monitor) {
    const std::scoped_lock lock(mutex_);
    std::exchange(running_, {}).request_stop();
    std::erase_if(cached_, [&](const auto& each) {
        return each.first != open && std::ranges::count(neighbours, each.first) == 0;
    });
    isIdle_ = false;
    reader_.run([=, this, stop = running_.get_token()] {
        for (const Path& file : neighbours) {
            try {
                inBackground(kReadAheadNiceness, [&] { readOne(file, view, monitor, stop); });
            } catch (const std::exception&) {  // Opening the photo will report the same failure.
                continue;
            }
        }
        const std::scoped_lock done(mutex_);
        if (!stop.stop_requested()) isIdle_ = true;
    });
}

std::optional<ReadAhead::CachedPhoto> ReadAhead::load(const Path& file, const std::stop_token& stop) {
    std::error_code ignored;
    const auto modified = std::filesystem::last_write_time(file, ignored);
    {
        const std::scoped_lock lock(mutex_);
        if (const auto found = cached_.find(file);
            found != cached_.end() && found->second.modified == modified)
            return found->second;
    }
    if (isArchive(readFileHead(file))) return std::nullopt;
    const SharedAsset photo = readPhoto(file, stop);
    const CachedPhoto cached{modified, photo, photoChecksum(photo->bytes)};
    const std::scoped_lock lock(mutex_);
    throwIfStopped(stop);
    return cached_[file] = cached;
}

void ReadAhead::readOne(const Path& file, Viewport view, const SharedProfile& monitor,
                        const std::stop_token& stop) {
    throwIfStopped(stop);
    const auto setDecoding = [this](const Path& decoding) {
        const std::scoped_lock lock(mutex_);
        decoding_ = decoding;
        decoded_.notify_all();
    };
    const std::optional<CachedPhoto> cached = [&] {
        setDecoding(file);
        const auto done = qScopeGuard([&] { setDecoding({}); });
        return load(file, stop);
    }();
    if (!cached) return;
    const Document document = withSavedEdits(file, cached->photo, cached->checksum, stop).document;
    if (cached->frameHash == document.hash()) return;

    RenderCache cache(0);
    Renderer renderer(document, cache, {stop});
    view.setPicture(renderer.size());
    view.fit();
    const PreviewRequest request{
        .document = document, .visible = view.visible(), .shown = view.shown(), .monitor = monitor};
    PreviewFrame frame = FramePainter().draft({request, document, renderer});
    const std::scoped_lock lock(mutex_);
    if (const auto found = cached_.find(file); found != cached_.end()) {
        found->second.frameHash = document.hash();
        found->second.frame = std::move(frame);
    }
}

std::optional<ReadAhead::LoadedPhoto> ReadAhead::fetch(const Path& file, const std::stop_token& stop) {
    {
        std::unique_lock lock(mutex_);
        decoded_.wait(lock, stop, [&] { return decoding_ != file; });
        running_.request_stop();
        isIdle_ = true;
        // When photos are opened faster than they can be shown, `prepare` is never called to drop the old
        // ones.
        constexpr std::size_t kMostPhotos = 3;
        if (cached_.size() >= kMostPhotos && !cached_.contains(file)) cached_.clear();
    }
    const std::optional<CachedPhoto> cached = load(file, stop);
    if (!cached) return std::nullopt;
    LoadedPhoto loaded{withSavedEdits(file, cached->photo, cached->checksum, stop)};
    if (cached->frameHash == loaded.photo.document.hash()) loaded.frame = cached->frame;
    return loaded;
}

}  // namespace edgewise
