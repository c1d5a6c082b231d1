#pragma once

#include <tiffio.h>

#include <memory>

#include "core/io/files.h"

namespace edgewise {

/// A libtiff handle on bytes in memory, which collects its own error messages. The bytes must outlive it, and
/// only one thread at a time may use it.
class TiffFile {
public:
    /// Throws Error if the first directory cannot be read.
    explicit TiffFile(std::string_view bytes);
    TiffFile(const TiffFile&) = delete;
    TiffFile& operator=(const TiffFile&) = delete;
    ~TiffFile() = default;

    TIFF* get() const { return tiff_.get(); }
    /// The value of a single-valued tag. If the tag is missing, it is the standard's default, or else
    /// `otherwise`.
    template <class T = std::uint16_t>
    T field(std::uint32_t tag, T otherwise = 0) const {
        TIFFGetFieldDefaulted(get(), tag, &otherwise);
        return otherwise;
    }

    /// Throws Error, with libtiff's last message, if `succeeded` is false or libtiff has met corrupt data.
    void check(bool succeeded) const;

private:
    std::string_view bytes_;
    std::uint64_t position_ = 0;
    std::string lastMessage_;
    bool corrupt_ = false;
    std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_{nullptr, TIFFClose};
};

}  // namespace edgewise
