#pragma once

#include "ui/canvas/viewport.h"
#include "ui/preview/preview_request.h"
#include "ui/shoot/sidecar_link.h"
#include "ui/threads/latest_job.h"

namespace edgewise {

/// Prefetches the photos on either side of the open one: it decodes them in the background, and renders a
/// draft of each for the screen.
class ReadAhead {
public:
    /// A decoded photo with its edits, ready to be opened.
    struct LoadedPhoto {
        SavedPhoto photo;
        /// A draft of the whole document, fitted to the view, if one was prepared.
        std::optional<PreviewFrame> frame;
    };

    ~ReadAhead();

    /// Drops all photos but `open` and the `neighbours`, and starts reading the neighbours in order.
    void prepare(const Path& open, const std::vector<Path>& neighbours, const Viewport& view,
                 const SharedProfile& monitor);
    /// Returns the photo, decoding it unless it is cached, and stops reading ahead. Its edits are always read
    /// afresh. Returns nothing if the file is a project. Any thread may call it.
    std::optional<LoadedPhoto> fetch(const Path& file, const std::stop_token& stop);
    bool isIdle() const;

private:
    struct CachedPhoto {
        std::filesystem::file_time_type modified;
        SharedAsset photo;
        std::string checksum;
        /// The hash of the document that `frame` shows.
        Hash frameHash;
        std::optional<PreviewFrame> frame;
    };

    std::optional<CachedPhoto> load(const Path& file, const std::stop_token& stop);
    void readOne(const Path& file, Viewport view, const SharedProfile& monitor, const std::stop_token& stop);

    mutable std::mutex mutex_;
    std::condition_variable_any decoded_;
    std::map<Path, CachedPhoto> cached_;
    /// The file that the background thread is decoding. `fetch` waits for it rather than decode it twice.
    Path decoding_;
    std::stop_source running_;
    bool isIdle_ = true;
    LatestJob reader_;
};

}  // namespace edgewise
