#pragma once

#include <map>
#include <optional>
#include <set>

#include "core/io/files.h"

namespace edgewise {

/// A log, in the user's data folder, of the files that batches have written, so that a later batch can
/// distinguish results from photos. Files are identified by content: a result may be moved and may have no
/// metadata, but one that another program has changed is no longer recognised.
class ExportLog {
public:
    /// Logs that the file `result` was exported from the photo with this tag. Throws FileError.
    static void record(const Path& result, const std::string& photoTag);
    /// A photo's identifier in the log: a checksum of its file's name and a sample of its pixels.
    static std::string tagOf(const Path& photo);

    /// The tags of the photos that this file was exported from; empty if it is not a known result.
    const std::set<std::string>& sourcesOf(const Path& file) const;

private:
    using SourcesByChecksum = std::map<std::string, std::set<std::string>>;
    /// The log by file size and then by checksum, so that most files need not be read. Loaded when first
    /// needed.
    mutable std::optional<std::map<std::uintmax_t, SourcesByChecksum>> bySize_;
};

}  // namespace edgewise
