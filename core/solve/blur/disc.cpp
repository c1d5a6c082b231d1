#include "core/solve/blur/disc.h"

#include "core/image/rows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solve/blur/disc.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

void convolveWithDisc(const Image& image, const std::vector<Disc::Boxes>& boxes, int reach, Image& means) {
    constexpr int kVectors = 4, kBlock = kVectors * kLanes;  // So many sums are made at once.
    const Rect region = means.bounds(), read = region.grown(reach) & image.bounds();
    const int pitch =
        divideUp(divideUp(region.width(), kBlock) * kBlock + 2 * reach, kLanes) * kLanes + kLanes;
    // Row h holds the sums over the boxes of height h. What lies beyond the image stays 0.
    const auto columns = zeros<float>(std::size_t(reach + 1) * pitch), nothing = zeros<float>(pitch);
    std::vector<const float*> rows(2 * reach + 1);
    for (int c = 0; c < image.channels(); ++c) {
        for (int y = region.top; y < region.bottom; ++y) {
            for (int v = y - reach; v <= y + reach; ++v)
                rows[v - y + reach] =
                    v >= read.top && v < read.bottom ? image.at(c, read.left, v) : nothing.get();
            for (int x = 0; x < read.width(); x += kLanes) {
                const auto isInside = hn::FirstN(kF, read.width() - x);
                float* to = &columns[read.left - region.left + reach + x];
                VF sum = load(rows[reach] + x);
                store(hn::IfThenElseZero(isInside, sum), to);
                for (int height = 1; height <= reach; ++height) {
                    sum += load(rows[reach - height] + x) + load(rows[reach + height] + x);
                    store(hn::IfThenElseZero(isInside, sum), to += pitch);
                }
            }
            for (int x = 0; x < region.width(); x += kBlock) {
                VF sums[kVectors] = {splat(0), splat(0), splat(0), splat(0)};
                for (const auto [height, across, weight] : boxes) {
                    const float* centre = &columns[height * pitch + reach + x];
#pragma GCC unroll 4
                    for (int i = 0; i < kVectors; ++i, centre += kLanes)
                        sums[i] =
                            hn::MulAdd(load(centre - across) + load(centre + across), splat(weight), sums[i]);
                }
                float rest[kBlock], *out = means.at(c, region.left + x, y);
                const int left = region.width() - x;
                for (int i = 0; i < kVectors; ++i) store(sums[i], (left < kBlock ? rest : out) + i * kLanes);
                if (left < kBlock) std::copy_n(rest, left, out);
            }
        }
    }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(convolveWithDisc);

Disc::Disc(float radius) : reach_(int(std::ceil(radius - 0.5F))) {
    const auto coverage = [=](int x, int y) {
        return within(radius + 0.5F - std::sqrt(float(x * x + y * y)), 0, 1);
    };
    float area = 0;
    for (int height = 0; height <= reach_; ++height) {
        for (int across = 0; across <= reach_; ++across) {
            // The middle column is its own mirror image, and so is counted twice.
            const float weight =
                (coverage(across, height) - coverage(across, height + 1)) * (across == 0 ? 0.5F : 1);
            if (weight > 0) boxes_.push_back({height, across, weight});
            area += weight * float(2 * (2 * height + 1));
        }
    }
    for (Boxes& each : boxes_) each.weight /= area;
}

Image Disc::meansIn(const Image& image, Rect region) const {
    Image means = image.blank(region, image.channels());
    HWY_DYNAMIC_DISPATCH(convolveWithDisc)(image, boxes_, reach_, means);
    return means;
}

}  // namespace edgewise
#endif
