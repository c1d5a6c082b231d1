#pragma once

#include <libraw/libraw.h>

#include <functional>
#include <memory>
#include <stop_token>
#include <string_view>

namespace edgewise {

/// Runs LibRaw on one file in memory, and turns its failures into exceptions. The bytes must outlive the
/// reader.
class RawReader {
public:
    /// Reads only the header. Returns null if the bytes are not a camera raw file.
    static std::unique_ptr<RawReader> open(std::string_view bytes, std::stop_token stop);

    LibRaw& library() { return library_; }
    libraw_data_t& data() { return library_.imgdata; }

    /// Reads the sensor's numbers into `data().rawdata`, unless it has done so.
    void unpack();
    /// Unpacks them, and demosaics them into `data().image` by the settings in `data().params`. `onMosaic`
    /// may change the values there after white balance and before demosaicing.
    void process(std::function<void()> onMosaic = {});

private:
    RawReader(std::string_view bytes, std::stop_token stop);
    void check(int code) const;

    std::string_view bytes_;
    std::stop_token stop_;
    /// Exposes LibRaw's protected callbacks, and carries `onMosaic` to them.
    struct Library : LibRaw {
        using LibRaw::callbacks;
        std::function<void()> onMosaic;
    } library_;
};

}  // namespace edgewise
