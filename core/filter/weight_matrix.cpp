#include "core/filter/weight_matrix.h"

#include <bit>

#include "core/image/rows.h"

namespace edgewise {

WeightMatrix::WeightMatrix(const Image& guide, FilterOptions options) : options_(std::move(options)) {
    options_.isFine = true;
    guide_ = computeImage(guide, 1, [&, spacing = 1 / knotsPerUnit(options_)](int, int x, int y) {
        return spacing * std::round(guide(0, x, y) / spacing);
    });
}

Image WeightMatrix::times(const Image& values) const {
    return jointSums({values, guide_, greatestMagnitude(values)}, guide_.bounds(), options_);
}

float greatestMagnitude(const Image& values) {
    // For finite floats without their signs, the order is that of their bits. Those compare in vector code.
    auto most = std::bit_cast<std::int32_t>(1e-20F);
    for (int c = 0; c < values.channels(); ++c) {
        for (int y = values.bounds().top; y < values.bounds().bottom; ++y) {
            for (const float value : values.row(c, y))
                most = std::max(most, std::bit_cast<std::int32_t>(std::abs(value)));
        }
    }
    return std::bit_cast<float>(most);
}

}  // namespace edgewise
