#pragma once

#include <tiffio.h>

#include <memory>

#include "core/io/files.h"

namespace edgewise {

/// libtiff on bytes in memory, with complaints of its own. One thread at a time may use it.
class TiffFile {
public:
    /// Throws Error if the first directory cannot be read.
    explicit TiffFile(std::string_view bytes);
    TiffFile(const TiffFile&) = delete;
    TiffFile& operator=(const TiffFile&) = delete;
    ~TiffFile() = default;

    TIFF* get() const { return tiff_.get(); }
    /// A tag of one value, or the default that the standard gives it, or else `otherwise`.
    template <class T = std::uint16_t>
    T field(std::uint32_t tag, T otherwise = 0) const {
        TIFFGetFieldDefaulted(get(), tag, &otherwise);
        return otherwise;
    }

    /// Throws Error unless a call has succeeded, and met no corrupt data.
    void check(bool succeeded) const;

private:
    std::string_view bytes_;
    std::uint64_t place_ = 0;
    std::string complaint_;
    bool corrupt_ = false;
    std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_{nullptr, TIFFClose};
};

}  // namespace edgewise
