#pragma once

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdio>
#include <string>

// clang-format off: each needs those before it.
#include <jerror.h>
#include <jpeglib.h>
// clang-format on

namespace edgewise {

/// The libjpeg error manager for both decoding and encoding. libjpeg reports corrupt data as a mere warning
/// and carries on, so this treats every warning as an error unless its code is known to be harmless.
struct JpegReport : jpeg_error_mgr {
    std::jmp_buf jumpBuffer{};  ///< Where an error returns to, inside `attempt`.
    /// The decoder clears `inHeader` once it has read the header. `endMissing` is set if the data ran out
    /// before the end-of-image marker.
    bool inHeader = true, endMissing = false;
    int strayBytes = 0;  ///< Bytes that libjpeg skipped after the header.

    JpegReport() : jpeg_error_mgr() {
        jpeg_std_error(this);
        error_exit = [](j_common_ptr codec) {
            std::longjmp(static_cast<JpegReport*>(codec->err)->jumpBuffer, 1);
        };
        emit_message = [](j_common_ptr codec, int level) {
            if (level < 0 && !static_cast<JpegReport*>(codec->err)->acceptWarning())
                codec->err->error_exit(codec);
        };
    }

    /// Records the current warning, and returns whether libjpeg may go on.
    bool acceptWarning() {
        switch (msg_code) {
            case JWRN_JPEG_EOF: return endMissing = true;  // If data is missing too, another warning follows.
            case JWRN_EXTRANEOUS_DATA:
                strayBytes += inHeader ? 0 : std::min(msg_parm.i[0], 1000);
                return true;
            case JWRN_NOT_SEQUENTIAL:
            case JWRN_JFIF_MAJOR:
            case JWRN_ADOBE_XFORM:
            case JWRN_BOGUS_ICC: return true;
            default: return false;
        }
    }

    /// Runs libjpeg calls, and returns false if they fail. A failure leaves by longjmp, so `calls` must hold
    /// nothing that has a destructor.
    template <class Calls>
    bool attempt(const Calls& calls) {
        if (setjmp(jumpBuffer) != 0) return false;
        calls();
        return true;
    }

    /// The text of the last error. Throws std::bad_alloc if the error was lack of memory.
    std::string cause() {
        if (msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
        std::array<char, JMSG_LENGTH_MAX> text{};
        jpeg_common_struct codec{.err = this};
        format_message(&codec, text.data());
        return text.data();
    }
};

}  // namespace edgewise
