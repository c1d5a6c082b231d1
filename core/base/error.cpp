#include "core/base/error.h"

#include <algorithm>
#include <new>
#include <opencv2/core.hpp>

namespace edgewise {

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

}  // namespace edgewise
