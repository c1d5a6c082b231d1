#include "core/image/runs.h"

#include "core/base/parallel.h"

namespace edgewise {

PixelRun PixelRun::within(Rect part) const {
    part = part & bounds();
    PixelRun run{rgb, part.left, y};
    for (std::span<float>& row : run.rgb) row = row.subspan(part.left - x, part.width());
    return run;
}

PixelRun RunBuffer::blank(Rect bounds) {
    assert(bounds.width() <= kRunLength);
    PixelRun run{.x = bounds.left, .y = bounds.top};
    for (int c = 0; c < 3; ++c) run.rgb[c] = channels_[c].first(bounds.width());
    return run;
}

PixelRun RunBuffer::copyOf(const PixelRun& run) {
    for (int c = 0; c < 3; ++c) std::ranges::copy(run.rgb[c], channels_[c].begin());
    return blank(run.bounds());
}

void forEachRun(Rect region, const std::function<void(Rect)>& body, const std::stop_token& stop) {
    const auto row = [&](int y) {
        for (int x = region.left; x < region.right; x += kRunLength)
            body({x, y, std::min(x + kRunLength, region.right), y + 1});
    };
    parallelRows(region.top, region.bottom, row, stop);
}

RunFunction readerOf(SharedImage rgb) {
    return [rgb = std::move(rgb)](const PixelRun& run) {
        for (int c = 0; c < 3; ++c) std::copy_n(rgb->at(c, run.x, run.y), run.size(), run.rgb[c].begin());
    };
}

Image imageFrom(const RunFunction& read, Rect region, Size frame, const std::stop_token& stop) {
    Image image(region, frame, 3);
    const auto fill = [&](Rect bounds) {
        read(PixelRun{rgbRows(image, bounds.top), region.left, bounds.top}.within(bounds));
    };
    forEachRun(region, fill, stop);
    return image;
}

}  // namespace edgewise
