#include "core/image/gather.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/image/gather.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

void gatherAll(const float* table, std::span<const int> indices, std::initializer_list<float*> outputs) {
    const std::size_t count = outputs.size();
    float* to[kGathered] = {};
    std::ranges::copy(outputs, to);
    std::size_t x = 0;
    for (; x + kLanes <= indices.size(); x += kLanes) {
        VF entries[kGathered];
        loadFours(table, &indices[x], entries);
        for (std::size_t k = 0; k < kGathered; ++k) {
            if (k < count) store(entries[k], to[k] + x);
        }
    }
    for (; x < indices.size(); ++x) {
        for (std::size_t k = 0; k < count; ++k) to[k][x] = table[indices[x] + k];
    }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(gatherAll);

void gather(const float* table, std::span<const int> indices, std::initializer_list<float*> outputs) {
    HWY_DYNAMIC_DISPATCH(gatherAll)(table, indices, outputs);
}

}  // namespace edgewise
#endif
