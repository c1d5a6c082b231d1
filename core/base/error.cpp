#include "core/base/error.h"

#include <algorithm>
#include <new>
#include <opencv2/core.hpp>

#include "core/base/text.h"

namespace edgewise {

void throwIfOutOfMemory(std::string_view cause) {
    const std::string lower = lowerCase(cause);
    for (const char* words : {"out of memory", "insufficient memory", "bad_alloc", "error creating thread"}) {
        if (lower.find(words) != std::string::npos) throw std::bad_alloc();
    }
}

std::string describe(const std::exception& failure) {
    const auto* fromOpenCv = dynamic_cast<const cv::Exception*>(&failure);
    if (dynamic_cast<const std::bad_alloc*>(&failure) ||
        (fromOpenCv && fromOpenCv->code == cv::Error::StsNoMem)) {
        return "out of memory; close other programs or use a smaller picture";
    }
    std::string line = failure.what();
    std::ranges::replace_if(
        line, [](unsigned char c) { return c < ' '; }, ' ');
    return line;
}

Remedy remedyFor(const std::exception& failure) {
    const auto* error = dynamic_cast<const Error*>(&failure);
    return error ? error->remedy() : Remedy::None;
}

}  // namespace edgewise
