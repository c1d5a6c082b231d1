#pragma once

#include <libraw/libraw.h>

#include <memory>
#include <stop_token>
#include <string_view>

namespace edgewise {

/// LibRaw on one file, with its failures as exceptions. The bytes must outlive it.
class RawReader {
public:
    /// Null if the bytes are no camera raw file. Only the header is read.
    static std::unique_ptr<RawReader> open(std::string_view bytes, std::stop_token stop);

    LibRaw& library() { return library_; }
    libraw_data_t& data() { return library_.imgdata; }

    /// Reads the sensor's values, and demosaics them into `data().image` by the settings in `data().params`.
    /// `onMosaic` gets them balanced and not yet demosaiced.
    void process(void (*onMosaic)(libraw_data_t&) = nullptr);

private:
    RawReader(std::string_view bytes, std::stop_token stop);
    void check(int code) const;

    std::string_view bytes_;
    std::stop_token stop_;
    struct Library : LibRaw {
        using LibRaw::callbacks;
        void (*onMosaic)(libraw_data_t&) = nullptr;
    } library_;
};

}  // namespace edgewise
