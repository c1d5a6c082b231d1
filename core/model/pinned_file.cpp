#include "core/model/pinned_file.h"

#include <curl/curl.h>
#include <openssl/sha.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <cstdio>

#include "core/base/parallel.h"
#include "core/io/byte_order.h"

namespace edgewise {
namespace {

/// Progress is reported this many times in a whole download.
constexpr std::uint64_t kProgressSteps = 200;

std::string hostOf(const std::string& url) {
    const std::size_t start = url.find("//") == std::string::npos ? 0 : url.find("//") + 2;
    return url.substr(start, url.find('/', start) - start);
}

/// Appends the rest of a pinned file to what is on disk.
class Transfer {
public:
    Transfer(const PinnedFile& pinned, Path part, const DownloadOptions& options)
        : pinned_(pinned),
          options_(options),
          path_(std::move(part)),
          part_(std::fopen(path_.c_str(), "ae"), std::fclose) {
        if (!part_) failToWrite(errno);
        if (flock(fileno(part_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
            throw FileError(path_, "is being downloaded by another Edgewise; wait for that one");
        std::setbuf(part_.get(), nullptr);  // So that a full disk shows at once.
        received_ = lseek(fileno(part_.get()), 0, SEEK_END);
    }

    void finish() {
        if (received_ >= pinned_.size) return;
        CURLcode result = request();
        if (result == CURLE_RANGE_ERROR) {  // The server cannot resume.
            std::filesystem::resize_file(path_, received_ = 0);
            result = request();
        }
        throwIfStopped(options_.stop);
        if (writeError_ != 0) failToWrite(writeError_);
        if (result != CURLE_OK && received_ < pinned_.size) throw Error(causeOf(result));
        if (fsync(fileno(part_.get())) != 0) failToWrite(errno);
    }

private:
    [[noreturn]] void failToWrite(int error) const {
        throw FileError(path_, "cannot be written: " + std::generic_category().message(error));
    }

    std::string causeOf(CURLcode result) const {
        const std::string host = hostOf(pinned_.url),
                          resume = "; try again, and it goes on from " +
                                   std::to_string(100 * received_ / pinned_.size) + "%";
        if (status_ == 0)
            return host + " cannot be reached (" + curl_easy_strerror(result) + "); check the network";
        if (result == CURLE_HTTP_RETURNED_ERROR)
            return host + " refused the download, with status " + std::to_string(status_);
        return "the download from " + host +
               (result == CURLE_OPERATION_TIMEDOUT ? " has stalled" : " was cut off") + resume;
    }

    /// A count other than the one offered ends the transfer.
    static std::size_t write(const char* bytes, std::size_t, std::size_t count, Transfer* self) {
        const std::uint64_t step = self->pinned_.size / kProgressSteps + 1, before = self->received_;
        if (before >= self->pinned_.size) return 0;
        if (std::fwrite(bytes, 1, count, self->part_.get()) != count) {
            self->writeError_ = errno;
            return 0;
        }
        self->received_ += count;
        if (self->options_.progress && self->received_ / step != before / step)
            self->options_.progress(double(self->received_) / double(self->pinned_.size));
        return count;
    }

    static int isStopped(const Transfer* self, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
        return int(self->options_.stop.stop_requested());
    }

    CURLcode request() {
        const std::unique_ptr<CURL, void (*)(CURL*)> curl(curl_easy_init(), curl_easy_cleanup);
        if (!curl) throw std::bad_alloc();
        const auto set = [&](CURLoption option, auto value) { curl_easy_setopt(curl.get(), option, value); };
        set(CURLOPT_URL, pinned_.url.c_str());
        set(CURLOPT_PROTOCOLS_STR, "https,http");
        for (const CURLoption option : {CURLOPT_FOLLOWLOCATION, CURLOPT_FAILONERROR, CURLOPT_NOSIGNAL})
            set(option, 1L);
        set(CURLOPT_MAXREDIRS, 10L);
        set(CURLOPT_LOW_SPEED_LIMIT, 1L);
        for (const CURLoption option : {CURLOPT_CONNECTTIMEOUT, CURLOPT_LOW_SPEED_TIME})
            set(option, long(options_.patience.count()));
        set(CURLOPT_RESUME_FROM_LARGE, curl_off_t(received_));
        set(CURLOPT_WRITEFUNCTION, write);
        set(CURLOPT_XFERINFOFUNCTION, isStopped);
        set(CURLOPT_NOPROGRESS, 0L);
        for (const CURLoption option : {CURLOPT_WRITEDATA, CURLOPT_XFERINFODATA}) set(option, this);
        const CURLcode result = curl_easy_perform(curl.get());
        curl_easy_getinfo(curl.get(), CURLINFO_RESPONSE_CODE, &status_);
        return result;
    }

    const PinnedFile& pinned_;
    const DownloadOptions& options_;
    Path path_;
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> part_;
    std::uint64_t received_ = 0;
    long status_ = 0;  ///< The server's last HTTP status, or 0 if it never answered.
    int writeError_ = 0;
};

}  // namespace

std::string sha256Of(std::string_view bytes) {
    std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
    SHA256(unsignedData(bytes), bytes.size(), digest.data());
    std::string text;
    for (const unsigned char byte : digest) {
        for (const int digit : {byte >> 4, byte & 15}) text += "0123456789abcdef"[digit];
    }
    return text;
}

bool PinnedFile::matches(std::string_view bytes) const {
    return bytes.size() == size && sha256Of(bytes) == sha256;
}

void download(const PinnedFile& pinned, const Path& file, const DownloadOptions& options) {
    std::error_code failure;
    create_directories(file.parent_path(), failure);
    if (failure) throw FileError(file.parent_path(), "cannot be made: " + failure.message());
    const Path part = file.string() + ".part";
    Transfer transfer(pinned, part, options);
    transfer.finish();
    if (file_size(part) != pinned.size || !pinned.matches(readFile(part))) {
        remove(part);
        throw Error("the download from " + hostOf(pinned.url) +
                    " arrived damaged, and was deleted; try again");
    }
    namingFile(file, [&] { rename(part, file); });
}

}  // namespace edgewise
