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

/// libjpeg reports corrupt data as a mere warning, and paints on. So each warning is judged by its code.
struct JpegReport : jpeg_error_mgr {
    std::jmp_buf escape{};
    bool inHeader = true, endMissing = false;
    int strayBytes = 0;  ///< Among the pixels' data.

    JpegReport() : jpeg_error_mgr() {
        jpeg_std_error(this);
        error_exit = [](j_common_ptr codec) {
            std::longjmp(static_cast<JpegReport*>(codec->err)->escape, 1);
        };
        emit_message = [](j_common_ptr codec, int level) {
            if (level < 0 && !static_cast<JpegReport*>(codec->err)->tolerate()) codec->err->error_exit(codec);
        };
    }

    bool tolerate() {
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

    /// False if libjpeg gave up. `calls` must hold nothing that has a destructor.
    template <class Calls>
    bool attempt(const Calls& calls) {
        if (setjmp(escape) != 0) return false;
        calls();
        return true;
    }

    std::string cause() {
        if (msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
        std::array<char, JMSG_LENGTH_MAX> text{};
        jpeg_common_struct codec{.err = this};
        format_message(&codec, text.data());
        return text.data();
    }
};

}  // namespace edgewise
