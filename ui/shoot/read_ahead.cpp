#include "ui/shoot/read_ahead.h"

#include <QScopeGuard>

#include "core/base/background.h"
#include "core/base/parallel.h"
#include "core/io/photo_info.h"
#include "core/storage/archive.h"
#include "ui/preview/frame_painter.h"

namespace edgewise {
namespace {

/// It gives way to the editor, but not so far that someone who waits for it would starve.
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
    std::erase_if(held_, [&](const auto& each) {
        return each.first != open && std::ranges::count(neighbours, each.first) == 0;
    });
    isIdle_ = false;
    reader_.run([=, this, stop = running_.get_token()] {
        for (const Path& file : neighbours) {
            try {
                inBackground(kReadAheadNiceness, [&] { readOne(file, view, monitor, stop); });
            } catch (const std::exception&) {  // Opening the photo will meet the same, and say so.
                continue;
            }
        }
        const std::scoped_lock done(mutex_);
        if (!stop.stop_requested()) isIdle_ = true;
    });
}

std::optional<ReadAhead::Held> ReadAhead::load(const Path& file, const std::stop_token& stop) {
    std::error_code ignored;
    const auto changed = std::filesystem::last_write_time(file, ignored);
    {
        const std::scoped_lock lock(mutex_);
        if (const auto found = held_.find(file); found != held_.end() && found->second.changed == changed)
            return found->second;
    }
    if (isArchive(headOf(file))) return std::nullopt;
    const SharedAsset photo = readPhoto(file, stop);
    const Held held{changed, photo, photoChecksum(photo->bytes)};
    const std::scoped_lock lock(mutex_);
    throwIfStopped(stop);
    return held_[file] = held;
}

void ReadAhead::readOne(const Path& file, Viewport view, const SharedProfile& monitor,
                        const std::stop_token& stop) {
    throwIfStopped(stop);
    const auto announce = [this](const Path& decoding) {
        const std::scoped_lock lock(mutex_);
        decoding_ = decoding;
        decoded_.notify_all();
    };
    const std::optional<Held> held = [&] {
        announce(file);
        const auto done = qScopeGuard([&] { announce({}); });
        return load(file, stop);
    }();
    if (!held) return;
    const Document document = withSavedEdits(file, held->photo, held->checksum, stop).document;
    if (held->shown == document.hash()) return;

    RenderCache cache(0);
    Renderer renderer(document, cache, {stop});
    view.setPicture(renderer.size());
    view.fit();
    const PreviewRequest request{
        .document = document, .visible = view.visible(), .shown = view.shown(), .monitor = monitor};
    PreviewFrame frame = FramePainter().draft({request, document, renderer});
    const std::scoped_lock lock(mutex_);
    if (const auto found = held_.find(file); found != held_.end()) {
        found->second.shown = document.hash();
        found->second.frame = std::move(frame);
    }
}

std::optional<ReadAhead::Ready> ReadAhead::fetch(const Path& file, const std::stop_token& stop) {
    {
        std::unique_lock lock(mutex_);
        decoded_.wait(lock, stop, [&] { return decoding_ != file; });
        running_.request_stop();
        isIdle_ = true;
        // When photos pass faster than the view settles, nothing else would let go of them.
        constexpr std::size_t kMostHeld = 3;
        if (held_.size() >= kMostHeld && !held_.contains(file)) held_.clear();
    }
    const std::optional<Held> held = load(file, stop);
    if (!held) return std::nullopt;
    Ready ready{withSavedEdits(file, held->photo, held->checksum, stop)};
    if (held->shown == ready.photo.document.hash()) ready.frame = held->frame;
    return ready;
}

}  // namespace edgewise
