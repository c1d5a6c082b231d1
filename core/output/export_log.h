#pragma once

#include <map>
#include <optional>
#include <set>

#include "core/io/files.h"

namespace edgewise {

/// Remembers what batches have written, so that a later one can tell its own results from photos. It goes by
/// content, in the user's data folder: a result may be moved and may have no metadata, but one that another
/// program has changed is no longer known.
class ExportLog {
public:
    /// Throws FileError.
    static void record(const Path& result, const Path& photo);
    /// Stands for a photo in the log. It is made of the file's name and a sample of its pixels.
    static std::string tagOf(const Path& photo);

    /// The tags of the photos of which this file is a result; none if it is no result.
    const std::set<std::string>& sourcesOf(const Path& file) const;

private:
    using SourcesByChecksum = std::map<std::string, std::set<std::string>>;
    mutable std::optional<std::map<std::uintmax_t, SourcesByChecksum>> bySize_;  ///< Read when first needed.
};

}  // namespace edgewise
