#include "core/io/raw/sensor_layout.h"

#include "core/image/orientation.h"
#include "core/image/rows.h"

namespace edgewise {

Rect uprightRect(Rect rect, Size stored, int orientation) {
    const Size upright = uprightSize(stored, orientation);
    const auto mapped = [&](double x, double y) {
        const Point at = uprightFromStored(orientation)(Point{x / stored.width, y / stored.height});
        return std::pair(int(std::lround(at.x * upright.width)), int(std::lround(at.y * upright.height)));
    };
    const auto [x0, y0] = mapped(rect.left, rect.top);
    const auto [x1, y1] = mapped(rect.right, rect.bottom);
    return {std::min(x0, x1), std::min(y0, y1), std::max(x0, x1), std::max(y0, y1)};
}

SensorLayout SensorLayout::turned(int orientation) const {
    return {uprightSize(size, orientation), uprightRect(crop, size, orientation),
            uprightRect(active, size, orientation),
            shading ? share(edgewise::turned(*shading, orientation)) : nullptr};
}

void SensorLayout::undoShading(Image& part, int shrink) const {
    if (!shading) return;
    const Image& grid = *shading;
    const auto onGrid = [&](int pixel, int offset, int length) {
        const float place = (float(pixel) + 0.5F) * float(shrink) + float(offset);
        return within(place / float(length), 0, 0.9999F) * float(grid.width() - 1);
    };
    const Rect region = part.bounds();
    std::vector<float> columns;
    for (int x = region.left; x < region.right; ++x)
        columns.push_back(onGrid(x, crop.left - active.left, active.width()));
    parallelRows(region.top, region.bottom, [&](int y) {
        const float v = onGrid(y, crop.top - active.top, active.height());
        std::vector<float> gains(grid.width());
        for (int c = 0; c < 3; ++c) {
            for (int i = int(columns.front()); i <= int(columns.back()) + 1; ++i)
                gains[i] = std::lerp(grid(c, i, int(v)), grid(c, i, int(v) + 1), v - std::floor(v));
            float* value = part.row(c, y).data();
            for (const float u : columns)
                *value++ *= gains[int(u)] + (u - float(int(u))) * (gains[int(u) + 1] - gains[int(u)]);
        }
    });
}

}  // namespace edgewise
