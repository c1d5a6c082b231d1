#include "ui/shoot/folder_watch.h"

#include "ui/base/listing.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

constexpr std::chrono::seconds kPollInterval(1);

/// Whether the time is so near the present that more may be written. Memory cards keep times to 2 seconds.
bool isRecent(std::filesystem::file_time_type time) {
    return abs(time - std::filesystem::file_time_type::clock::now()) < std::chrono::seconds(2);
}

}  // namespace

FolderWatch::FolderWatch() {
    timer_.callOnTimeout(this, &FolderWatch::poll);
}

void FolderWatch::watch(const Path& folder) {
    folder_ = folder;
    seen_ = {};
    ++generation_;
    folder.empty() ? timer_.stop() : timer_.start(kPollInterval);
}

void FolderWatch::poll() {
    job_.run([this, folder = folder_, seen = seen_, generation = generation_] {
        std::error_code failure;
        const auto time = last_write_time(folder, failure);
        // A card that has been pulled out keeps its photos in the shoot.
        if (failure || time == seen) return;
        try {
            const std::vector<Path> photos = photosAmong({fromPath(folder)});
            std::vector<Path> unfinished;
            std::ranges::copy_if(photos, std::back_inserter(unfinished), [&](const Path& photo) {
                return isRecent(last_write_time(photo, failure));
            });
            mailbox_.post([=, this, isSettled = unfinished.empty() && !isRecent(time)] {
                if (generation != generation_) return;
                if (isSettled) seen_ = time;
                Q_EMIT listed(photos, unfinished);
            });
        } catch (const std::exception&) {
            return;  // The next poll tries again.
        }
    });
}

}  // namespace edgewise
