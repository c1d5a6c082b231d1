#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "core/base/error.h"

namespace edgewise {

using Path = std::filesystem::path;
using Bytes = std::string;

/// An error that already names its file.
class FileError : public Error {
public:
    FileError(const Path& file, const std::string& cause, Remedy remedy = Remedy::None)
        : Error(file.string() + ": " + cause, remedy) {}
};

/// Runs `work`, and names `file` in any failure that does not name one yet.
template <class Work>
auto namingFile(const Path& file, const Work& work) {
    try {
        return work();
    } catch (const Cancelled&) {
        throw;
    } catch (const FileError&) {
        throw;
    } catch (const std::exception& failure) {
        throw FileError(file, describe(failure), remedyFor(failure));
    }
}

struct ByteRange {
    std::uint64_t start = 0, size = 0;
};

/// Bytes in memory or in a file, of which only the parts that are asked for are read.
class ByteSource {
public:
    /// The bytes must outlive it.
    static ByteSource of(std::string_view bytes);
    /// Throws FileError unless it is an ordinary file that can be read and is not empty.
    static ByteSource open(const Path& file);

    std::uint64_t size() const { return size_; }
    /// The part of the range that exists.
    ByteRange clipped(ByteRange range) const;
    Bytes read(ByteRange range) const { return read_(clipped(range)); }

private:
    ByteSource(std::uint64_t size, std::function<Bytes(ByteRange)> read)
        : size_(size), read_(std::move(read)) {}

    std::uint64_t size_;
    std::function<Bytes(ByteRange)> read_;
};

/// The whole of a file, which must not be empty, or its start.
Bytes readFile(const Path& file, std::size_t most = Bytes::npos);

enum class Existing { Keep, Replace };

bool isWritableFolder(const Path& folder);

/// Throws now what `writeFile` would throw later, so that no long work is done in vain.
void checkWritable(const Path& file, Existing existing);

/// Writes beside the file, flushes, then renames: a crash or a full disk leaves the old file whole.
/// A replaced file keeps its permissions, owner and extended attributes, and a symbolic link keeps pointing
/// at it.
void writeFile(const Path& file, std::string_view bytes, Existing existing);

/// Adds to the end of a file, which is made if it is missing. Processes that add at once lose nothing.
void appendToFile(const Path& file, std::string_view bytes);

/// Where Edgewise keeps the user's data. It may not exist yet.
Path userDataFolder();

/// Excludes other threads and processes for as long as it lives, by a lock file that it makes and removes.
/// The file holds nothing, because SMB's locks keep others from reading, and it is open for writing, because
/// NFS locks no other.
class FileLock {
public:
    /// Waits for its turn. Throws FileError if the file system gives no lock.
    explicit FileLock(Path file);
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;
    ~FileLock();

private:
    Path file_;
    int descriptor_;
};

}  // namespace edgewise
