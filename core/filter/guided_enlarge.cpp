// Each fine pixel is a weighted mean of the 4 x 4 coarse values around it. A value's weight is a cubic
// B-spline of its distance, divided by (d^2 + kThresholdSquared)^2, where d is the RGB distance between the
// fine pixel and the coarse photo there.

#include "core/filter/guided_enlarge.h"

#include <array>
#include <vector>

#include "core/base/parallel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/filter/guided_enlarge.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

constexpr int kTaps = 4;
/// Colours within about 0.03 in each channel weigh alike. This is that threshold, squared and summed over
/// RGB.
constexpr float kThresholdSquared = 3 * 0.03F * 0.03F;

/// The first of the four coarse pixels around a fine one, and their cubic B-spline weights.
struct Taps {
    int first;
    std::array<float, kTaps> weights;

    /// `ratio` is coarse pixels per fine pixel. The weights sum to 6, which the weighted mean divides out.
    Taps(int pixel, double ratio) {
        const double place = (pixel + 0.5) * ratio - 0.5;
        first = int(std::floor(place)) - 1;
        const auto t = float(place - std::floor(place));
        const float s = 1 - t;
        weights = {s * s * s, 4 - 3 * t * t * (1 + s), 4 - 3 * s * s * (1 + t), t * t * t};
    }
};

/// Enlarges a strip one vector wide, from top to bottom. Gathering coarse values into lanes is the costly
/// part, so the four coarse rows in use are cached once gathered.
template <int kValues>
class EnlargedColumn {
public:
    EnlargedColumn(const CoarsePart& field, int x, double ratio) : field_(field) {
        for (int lane = 0; lane < kLanes; ++lane) {
            const Taps taps(x + lane, ratio);
            for (int i = 0; i < kTaps; ++i) {
                columns_[i][lane] =
                    std::clamp(taps.first + i - field.values.bounds().left, 0, field.values.width() - 1);
                across_[i][lane] = taps.weights[i];
            }
        }
    }

    /// Sets `sums` to the enlarged values of one row of the strip, whose pixels have the colours `colour`.
    HWY_INLINE void make(const Taps& down, const VF (&colour)[3], VF (&sums)[kValues]) {
        VF total = hn::Zero(kF);
        for (VF& sum : sums) sum = total;
        for (int j = 0; j < kTaps; ++j) {
            const Row& row = gathered(down.first + j);
            for (int i = 0; i < kTaps; ++i) {
                VF distance = splat(kThresholdSquared);
                for (int c = 0; c < 3; ++c) {
                    const VF difference = colour[c] - row.taps[i][c];
                    distance = hn::MulAdd(difference, difference, distance);
                }
                const VF weight = load(across_[i]) * splat(down.weights[j]) / (distance * distance);
                total = total + weight;
                for (int c = 0; c < kValues; ++c) sums[c] = hn::MulAdd(weight, row.taps[i][3 + c], sums[c]);
            }
        }
        for (VF& sum : sums) sum = sum / total;
    }

private:
    /// One coarse row in lanes: for each horizontal tap, the photo's RGB and then the field's values.
    struct Row {
        int index = std::numeric_limits<int>::min();
        VF taps[kTaps][3 + kValues];
    };

    HWY_INLINE const Row& gathered(int index) {
        Row& row = rows_[index & (kTaps - 1)];
        if (row.index == index) return row;
        row.index = index;
        const Rect known = field_.values.bounds();
        const int y = std::clamp(index, known.top, known.bottom - 1);
        for (int c = 0; c < 3 + kValues; ++c) {
            const float* from =
                c < 3 ? field_.photo.at(c, known.left, y) : field_.values.at(c - 3, known.left, y);
            for (int i = 0; i < kTaps; ++i) {
                const VI columns = hn::LoadU(kI, columns_[i]);
                const int first = columns_[i][0];
                const bool nearby = columns_[i][kLanes - 1] - first < kLanes;  // Then one shuffle does it.
                row.taps[i][c] = nearby
                                     ? hn::TableLookupLanes(load(from + first),
                                                            hn::IndicesFromVec(kF, columns - splatInt(first)))
                                     : hn::GatherIndex(kF, from, columns);
            }
        }
        return row;
    }

    const CoarsePart& field_;
    std::int32_t columns_[kTaps][kLanes];
    float across_[kTaps][kLanes];
    Row rows_[kTaps];
};

template <int kValues>
void enlargeValues(const CoarsePart& field, const Image& photo, double ratio, int top, int bottom,
                   Image& result) {
    std::vector<Taps> down;
    for (int y = top; y < bottom; ++y) down.emplace_back(y, ratio);
    for (int x = result.bounds().left; x < result.bounds().right; x += kLanes) {
        EnlargedColumn<kValues> column(field, x, ratio);
        for (int y = top; y < bottom; ++y) {
            const VF colour[3] = {load(photo.at(0, x, y)), load(photo.at(1, x, y)), load(photo.at(2, x, y))};
            VF values[kValues];
            column.make(down[y - top], colour, values);
            for (int c = 0; c < kValues; ++c)
                store(values[c], result.at(c, x, y));  // Rows are padded to whole vectors.
        }
    }
}

}  // namespace

void enlargeRows(const CoarsePart& field, const Image& photo, double ratio, int top, int bottom,
                 Image& result) {
    constexpr std::array kByChannels{enlargeValues<1>, enlargeValues<2>, enlargeValues<3>, enlargeValues<4>,
                                     enlargeValues<5>};
    kByChannels.at(result.channels() - 1)(field, photo, ratio, top, bottom, result);
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(enlargeRows);

Image enlargeAlongEdges(const CoarsePart& field, const Image& photo, Rect region, int shrink,
                        const std::stop_token& stop) {
    if (shrink == field.shrink) return field.values.copy(region);
    constexpr int kRows = 8;
    Image result = photo.blank(region, field.values.channels());
    const auto makeRows = [&](int i) {
        const int top = region.top + i * kRows;
        HWY_DYNAMIC_DISPATCH(enlargeRows)
        (field, photo, double(shrink) / field.shrink, top, std::min(top + kRows, region.bottom), result);
    };
    parallelFor(divideUp(region.height(), kRows), makeRows, stop);
    return result;
}

}  // namespace edgewise
#endif
