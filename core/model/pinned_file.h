#pragma once

#include <chrono>
#include <stop_token>

#include "core/io/picture_writer.h"

/// Downloading a file whose content is known in advance. This is the program's only use of the network.
namespace edgewise {

struct PinnedFile {
    std::string url;
    std::uint64_t size = 0;
    std::string sha256;  ///< In lower-case hexadecimal.

    bool matches(std::string_view bytes) const;
};

/// The digest in lower-case hexadecimal.
std::string sha256Of(std::string_view bytes);

struct DownloadOptions {
    Progress progress;
    std::stop_token stop;
    /// How long the server may keep silent.
    std::chrono::seconds patience{30};
};

/// Downloads to `file` with ".part" added, and renames that once it has been checked. If the transfer fails
/// or is cancelled, the part stays, and the next call goes on from its end. Throws Error with the cause.
void download(const PinnedFile& pinned, const Path& file, const DownloadOptions& options);

}  // namespace edgewise
