#pragma once

#include <vector>

#include "core/io/files.h"

struct zip;

/// Zip files, in memory. Entry names are only ever keys, never paths.
namespace edgewise {

struct ArchiveEntry {
    std::string name;
    std::string_view bytes;
    bool compressed = false;  ///< Whether to deflate it, instead of storing it as it is.
};

Bytes encodeArchive(const std::vector<ArchiveEntry>& entries);

/// Whether the bytes start with a zip file's signature.
bool isArchive(std::string_view bytes);

/// Unpacks entries by name. A damaged archive or a missing entry throws Error.
class ArchiveReader {
public:
    /// `bytes` must outlive the reader.
    explicit ArchiveReader(std::string_view bytes);

    /// Unpacks an entry and verifies its checksum. As a guard against zip bombs, all reads together may
    /// unpack to 256 MB plus four times the archive's size.
    Bytes read(const std::string& name);

private:
    std::unique_ptr<zip, void (*)(zip*)> archive_;
    std::uint64_t allowance_;  ///< How many more bytes may be unpacked.
};

}  // namespace edgewise
