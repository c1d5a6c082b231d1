#pragma once

#include <vector>

#include "core/io/files.h"

struct zip;

/// Zip files, in memory. Entry names are only ever keys, never paths.
namespace edgewise {

struct ArchiveEntry {
    std::string name;
    std::string_view bytes;
    bool compressed = false;
};

Bytes encodeArchive(const std::vector<ArchiveEntry>& entries);

bool isArchive(std::string_view bytes);

class ArchiveReader {
public:
    /// `bytes` must outlive the reader.
    explicit ArchiveReader(std::string_view bytes);

    /// Checks the entry's checksum. All reads together may unpack to a bounded multiple of the file's size.
    Bytes read(const std::string& name);

private:
    std::unique_ptr<zip, void (*)(zip*)> archive_;
    std::uint64_t allowance_;
};

}  // namespace edgewise
