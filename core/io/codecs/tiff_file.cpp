#include "core/io/codecs/tiff_file.h"

#include "core/io/byte_order.h"
#include "core/io/picture_builder.h"

namespace edgewise {

TiffFile::TiffFile(std::string_view bytes) : bytes_(bytes) {
    static constexpr auto kSelf = [](void* handle) -> TiffFile& { return *static_cast<TiffFile*>(handle); };
    static constexpr auto kOnError = [](TIFF*, void* handle, const char*, const char* format,
                                        va_list values) {
        std::array<char, 200> text{};
        std::vsnprintf(text.data(), text.size(), format, values);
        const std::string_view line = text.data();
        kSelf(handle).lastMessage_ = line.starts_with(": ") ? line.substr(2) : line;
        return 1;
    };
    // libtiff's JPEG and fax decoders report corrupt data only as warnings, which are recognised by their
    // text.
    const auto onWarning = [](TIFF* tiff, void* handle, const char* module, const char* format,
                              va_list values) {
        kOnError(tiff, handle, module, format, values);
        for (const char* words : {"remature", "bad Huffman", "instead of RST"})
            kSelf(handle).corrupt_ |= kSelf(handle).lastMessage_.find(words) != std::string::npos;
        return 1;
    };
    const auto read = [](thandle_t handle, void* to, tmsize_t count) {
        TiffFile& self = kSelf(handle);
        const std::size_t copied = slice(self.bytes_, self.position_).copy(static_cast<char*>(to), count);
        self.position_ += copied;
        return tmsize_t(copied);
    };
    const auto seek = [](thandle_t handle, toff_t offset, int from) -> toff_t {
        TiffFile& self = kSelf(handle);
        return self.position_ = offset + (from == SEEK_SET   ? 0
                                          : from == SEEK_CUR ? self.position_
                                                             : self.bytes_.size());
    };
    const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(TIFFOpenOptionsAlloc(),
                                                                                   TIFFOpenOptionsFree);
    if (!options) throw std::bad_alloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), kOnError, this);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), onWarning, this);
    tiff_.reset(TIFFClientOpenExt(
        "", "rm", this, read, [](thandle_t, void*, tmsize_t) { return tmsize_t(-1); }, seek,
        [](thandle_t) { return 0; }, [](thandle_t handle) -> toff_t { return kSelf(handle).bytes_.size(); },
        nullptr, nullptr, options.get()));
    check(tiff_ != nullptr);
}

void TiffFile::check(bool succeeded) const {
    if (!succeeded || corrupt_) failAsDamaged("TIFF", lastMessage_);
}

}  // namespace edgewise
