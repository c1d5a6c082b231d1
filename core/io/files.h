#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "core/base/error.h"

/// Reading, atomic writing and locking of files, with errors that name the file.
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
    /// Wraps bytes in memory without copying them, so they must outlive the source.
    static ByteSource of(std::string_view bytes);
    /// Throws FileError unless `file` is an ordinary file that can be read, is not empty and is at most 8 GB.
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

/// Reads a file, or only its first `most` bytes. Throws FileError as `ByteSource::open` does.
Bytes readFile(const Path& file, std::size_t most = Bytes::npos);

/// What a write does if its file already exists: `Keep` leaves the file alone and throws FileError.
enum class Existing { Keep, Replace };

bool isWritableFolder(const Path& folder);

/// Throws now what `writeFile` would throw later, so that no long work is done in vain.
void checkWritable(const Path& file, Existing existing);

/// Writes a temporary file in the same folder, flushes it, then renames it: a crash or a full disk leaves the
/// old file whole. A replaced file retains its permissions, owner and extended attributes, and a symbolic
/// link still points at it.
void writeFile(const Path& file, std::string_view bytes, Existing existing);

/// Appends to a file, which is created if it is missing. Processes that append at the same time do not
/// overwrite each other.
void appendToFile(const Path& file, std::string_view bytes);

/// The folder under XDG_DATA_HOME where Edgewise stores the user's data. It may not exist yet.
Path userDataFolder();

/// An exclusive lock among threads and processes, held for the object's lifetime. It is flock(2) on a lock
/// file that it creates and removes. That file holds no data, because SMB's locks stop others from reading.
/// It is opened for writing, because NFS locks only such files.
class FileLock {
public:
    /// Blocks until it has the lock. Throws FileError if the file cannot be locked.
    explicit FileLock(Path file);
    FileLock(const FileLock&) = delete;
    FileLock& operator=(const FileLock&) = delete;
    ~FileLock();

private:
    Path file_;
    int descriptor_;
};

}  // namespace edgewise
