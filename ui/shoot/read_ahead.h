#pragma once

#include "ui/canvas/viewport.h"
#include "ui/preview/preview_request.h"
#include "ui/shoot/sidecar_link.h"
#include "ui/threads/latest_job.h"

namespace edgewise {

/// Holds the photos on either side of the open one, decoded and with a picture for the screen.
class ReadAhead {
public:
    struct Ready {
        SavedPhoto photo;
        std::optional<PreviewFrame> frame;  ///< Of the whole document, fitted to the view.
    };

    ~ReadAhead();

    /// Forgets all but `open` and the `neighbours`, and reads those in order.
    void prepare(const Path& open, const std::vector<Path>& neighbours, const Viewport& view,
                 const SharedProfile& monitor);
    /// For any thread. It reads what is not at hand, and the edits always. Nothing for a project.
    std::optional<Ready> fetch(const Path& file, const std::stop_token& stop);
    bool isIdle() const;

private:
    struct Held {
        std::filesystem::file_time_type changed;
        SharedAsset photo;
        std::string checksum;
        Hash shown;  ///< Of the document in `frame`.
        std::optional<PreviewFrame> frame;
    };

    std::optional<Held> load(const Path& file, const std::stop_token& stop);
    void readOne(const Path& file, Viewport view, const SharedProfile& monitor, const std::stop_token& stop);

    mutable std::mutex mutex_;
    std::condition_variable_any decoded_;
    std::map<Path, Held> held_;
    Path decoding_;
    std::stop_source running_;
    bool isIdle_ = true;
    LatestJob reader_;
};

}  // namespace edgewise
