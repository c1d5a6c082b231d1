#include "core/io/files.h"

#include <fcntl.h>
#include <glib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cstdio>
#include <random>
#include <utility>

namespace edgewise {
namespace {

namespace fs = std::filesystem;

/// The limit in bytes for both reading and writing.
constexpr std::int64_t kLargestFile = std::int64_t(8) << 30;

[[noreturn]] void failWithErrno(const Path& file, const std::string& action) {
    throw FileError(file, action + ": " + std::generic_category().message(errno));
}

[[noreturn]] void failAsExisting(const Path& file) {
    throw FileError(file, "already exists", Remedy::ReplaceExisting);
}

/// Owns a POSIX file descriptor, which is negative if opening failed.
class FileDescriptor {
public:
    explicit FileDescriptor(int number) : number_(number) {}
    FileDescriptor(const FileDescriptor&) = delete;
    FileDescriptor& operator=(const FileDescriptor&) = delete;
    ~FileDescriptor() {
        if (number_ >= 0) close(number_);
    }
    int get() const { return number_; }
    int release() { return std::exchange(number_, -1); }

private:
    int number_;
};

void writeAll(const FileDescriptor& output, std::string_view bytes, const Path& name) {
    while (!bytes.empty()) {
        const ssize_t count = write(output.get(), bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) failWithErrno(name, "cannot be written");
        bytes.remove_prefix(std::max<ssize_t>(count, 0));
    }
}

/// The canonical path of the file, or just its absolute path if it does not exist.
Path followLinks(const Path& file) {
    std::error_code ignored;
    const Path real = fs::canonical(file, ignored);
    return real.empty() ? fs::absolute(file) : real;
}

/// Copies the owner, permissions and extended attributes of `old` to the open `file`, each as far as this
/// user may. Extended attributes hold access lists, and a file manager's tags and rating.
void copyAttributes(const Path& old, int file) {
    struct stat status {};
    if (stat(old.c_str(), &status) != 0) return;
    [[maybe_unused]] const bool ownerCopied =
        fchown(file, status.st_uid, status.st_gid) == 0 || fchown(file, uid_t(-1), status.st_gid) == 0;
    fchmod(file, status.st_mode & 0777);

    constexpr std::size_t kLargestAttribute = 65'536;  // Linux's limit, for the list of names too.
    Bytes names(kLargestAttribute, '\0'), value = names;
    names.resize(std::max<ssize_t>(listxattr(old.c_str(), names.data(), names.size()), 0));
    for (std::size_t at = 0; at < names.size(); at = names.find('\0', at) + 1) {
        const ssize_t size = getxattr(old.c_str(), &names[at], value.data(), value.size());
        if (size >= 0) fsetxattr(file, &names[at], value.data(), size, 0);
    }
}

/// Like rename(2), but fails with EEXIST if `to` exists. Where the file system cannot do that atomically, it
/// falls back to a plain rename.
int renameNoReplace(const Path& from, const Path& to) {
    const int result = renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE);
    return result != 0 && (errno == EINVAL || errno == ENOSYS) ? std::rename(from.c_str(), to.c_str())
                                                               : result;
}

}  // namespace

ByteSource ByteSource::of(std::string_view bytes) {
    return {bytes.size(), [bytes](ByteRange range) { return Bytes(bytes.substr(range.start, range.size)); }};
}

ByteSource ByteSource::open(const Path& file) {
    // Without O_NONBLOCK, opening a pipe would wait for a writer.
    const auto input =
        std::make_shared<FileDescriptor>(::open(file.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    struct stat status {};
    if (input->get() < 0 || fstat(input->get(), &status) != 0) failWithErrno(file, "cannot be read");
    if (S_ISDIR(status.st_mode)) throw FileError(file, "is a folder, not a file");
    if (!S_ISREG(status.st_mode)) throw FileError(file, "is not an ordinary file");
    if (status.st_size == 0) throw FileError(file, "is empty");
    if (status.st_size > kLargestFile) throw FileError(file, "is larger than the limit of 8 GB");

    const auto read = [input, file](ByteRange range) {
        Bytes bytes = namingFile(file, [&] { return Bytes(range.size, '\0'); });
        for (std::size_t done = 0; done < bytes.size();) {
            const ssize_t count =
                pread(input->get(), &bytes[done], bytes.size() - done, off_t(range.start + done));
            if (count == 0) throw FileError(file, "changed while it was being read");
            if (count < 0 && errno != EINTR) failWithErrno(file, "cannot be read");
            done += std::max<ssize_t>(count, 0);
        }
        return bytes;
    };
    return {std::uint64_t(status.st_size), read};
}

ByteRange ByteSource::clipped(ByteRange range) const {
    const std::uint64_t start = std::min(range.start, size_);
    return {start, std::min(range.size, size_ - start)};
}

Bytes readFile(const Path& file, std::size_t most) {
    return ByteSource::open(file).read({0, most});
}

bool isWritableFolder(const Path& folder) {
    std::error_code ignored;
    return fs::is_directory(folder, ignored) && access(folder.c_str(), W_OK) == 0;
}

void checkWritable(const Path& file, Existing existing) {
    const Path target = followLinks(file);
    std::error_code ignored;
    const fs::file_status status = fs::status(target, ignored);
    if (fs::is_directory(status)) throw FileError(file, "is a folder, not a file");
    if (fs::exists(status)) {
        if (!fs::is_regular_file(status)) throw FileError(file, "is not an ordinary file");
        if (existing == Existing::Keep) failAsExisting(file);
        if (access(target.c_str(), W_OK) != 0) failWithErrno(file, "cannot be replaced");
    }
    if (!fs::is_directory(target.parent_path(), ignored)) throw FileError(file, "its folder does not exist");
    if (access(target.parent_path().c_str(), W_OK) != 0) failWithErrno(file, "cannot be written");
}

void writeFile(const Path& file, std::string_view bytes, Existing existing) {
    if (std::ssize(bytes) > kLargestFile) throw FileError(file, "would be larger than the limit of 8 GB");
    checkWritable(file, existing);
    const Path target = followLinks(file);
    const Path temporary =
        target.parent_path() / (".edgewise-" + std::to_string(std::random_device()()) + ".part");
    const FileDescriptor output(open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (output.get() < 0) failWithErrno(file, "cannot be written");
    try {
        copyAttributes(target, output.get());
        writeAll(output, bytes, file);
        if (fsync(output.get()) != 0) failWithErrno(file, "cannot be written");
        const int result = existing == Existing::Replace ? std::rename(temporary.c_str(), target.c_str())
                                                         : renameNoReplace(temporary, target);
        if (result != 0 && errno == EEXIST) failAsExisting(file);
        if (result != 0) failWithErrno(file, "cannot be written");
    } catch (...) {
        unlink(temporary.c_str());
        throw;
    }
    const FileDescriptor folder(open(target.parent_path().c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
    if (folder.get() >= 0) fsync(folder.get());  // Makes the rename itself survive a power cut.
}

void appendToFile(const Path& file, std::string_view bytes) {
    const FileDescriptor output(open(file.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
    if (output.get() < 0) failWithErrno(file, "cannot be written");
    writeAll(output, bytes, file);
}

Path userDataFolder() {
    const char* given = std::getenv("XDG_DATA_HOME");  // NOLINT(concurrency-mt-unsafe): nothing sets it.
    return (given && *given == '/' ? Path(given) : Path(g_get_home_dir()) / ".local/share") /
           "edgewise/edgewise";
}

FileLock::FileLock(Path file) : file_(std::move(file)) {
    // The previous holder removes the lock file, so a waiter may find that it has locked a deleted one. It
    // then tries again.
    constexpr int kMostTries = 1000;
    for (int tries = 0; tries < kMostTries; ++tries) {
        FileDescriptor lock(open(file_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666));
        if (lock.get() < 0) failWithErrno(file_, "cannot be locked");
        if (flock(lock.get(), LOCK_EX) != 0) {
            const int cause = errno;
            if (cause == EINTR) continue;
            unlink(file_.c_str());
            errno = cause;
            failWithErrno(file_, "cannot be locked");
        }
        struct stat locked {
        }, named{};
        if (fstat(lock.get(), &locked) == 0 && stat(file_.c_str(), &named) == 0 &&
            locked.st_ino == named.st_ino) {
            descriptor_ = lock.release();
            return;
        }
    }
    throw FileError(file_, "cannot be locked: it keeps changing");
}

FileLock::~FileLock() {
    unlink(file_.c_str());
    close(descriptor_);
}

}  // namespace edgewise
