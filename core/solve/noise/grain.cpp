// Grain is white noise on a lattice, smoothed by a cubic B-spline, which is so nearly a Gaussian that the
// lattice does not show. Each node's noise is a hash of its place. The spline is two nodes wide; finer grain
// has a node at each pixel, and a narrower kernel.

#include "core/solve/noise/grain.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solve/noise/grain.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

/// The lattice of a grain in a shrunk picture.
struct GrainLattice {
    float nodesPerPixel = 1;
    /// With a node at each pixel, the kernel is (side, 1, side). At 1/4 that is the spline's.
    float side = 0.25F;
    /// Turns a sum of nodes of variance 1 into grain of variance 1 at full size.
    float gain;

    GrainLattice(float size, int shrink) {
        // Widths add in squares, and the standard deviation falls as the width grows.
        const float width = std::sqrt(size * size + float(shrink * shrink - 1)),
                    pixels = width / float(shrink);
        if (size > float(2 * shrink)) {
            nodesPerPixel = float(2 * shrink) / size;
        } else if (pixels < 2) {
            // The kernel's width is (1 + 2 side)^2 / (1 + 2 side^2).
            side = (std::sqrt(2 * pixels * (3 - pixels)) - 2) / (4 - 2 * pixels);
        }
        constexpr float kMeanSplineEnergy = 151.F / 315 * 1.5F * 1.5F;
        gain = size / width / (nodesPerPixel < 1 ? kMeanSplineEnergy : 1 + 2 * side * side);
    }

    /// For pixels' coordinates, returns the first of the four nodes that count, and sets their weights.
    HWY_INLINE VI taps(VF pixel, VF (&weights)[4]) const {
        const VF place = hn::MulSub(pixel + splat(0.5F), splat(nodesPerPixel), splat(0.5F));
        const VF node = hn::Floor(place), t = place - node, s = splat(1) - t;
        const auto inner = [](VF u) HWY_ATTR {
            return hn::MulAdd(u * u, hn::MulSub(u, splat(0.75F), splat(1.5F)), splat(1));
        };
        weights[0] = s * s * s * splat(side);
        weights[1] = inner(t);
        weights[2] = inner(s) * splat(4 * side);
        weights[3] = t * t * t * splat(side);
        return wholeNumbers(node) - splatInt(1);
    }
};

/// Four random bytes for each node of a row: two rounds of multiplying and folding.
HWY_INLINE VI grainBits(VI column, int row) {
    const hn::RebindToUnsigned<decltype(kI)> words;
    auto bits = hn::BitCast(words, column) + hn::Set(words, std::uint32_t(row) * 0x9e3779b9U);
    bits = hn::Xor(bits, hn::ShiftRight<16>(bits)) * hn::Set(words, 0x85ebca6bU);
    bits = hn::Xor(bits, hn::ShiftRight<13>(bits)) * hn::Set(words, 0xc2b2ae35U);
    return hn::BitCast(kI, hn::Xor(bits, hn::ShiftRight<16>(bits)));
}

/// One byte of each lane, less the mean of all bytes.
template <int kByte>
HWY_INLINE VF centredByte(VI bits) {
    return hn::ConvertTo(kF, hn::ShiftRight<24>(hn::ShiftLeft<24 - 8 * kByte>(bits))) + splat(0.5F);
}

/// Luminance and two axes of colour, for the nodes under a run.
using GrainNodes = float[3][kRunLength + 4 * Image::kSlack];

/// Smooths the lattice down its columns, for `count` of them from `first` on, at the pixel row `y`.
void sumGrainColumns(const GrainLattice& lattice, int y, int first, int count, GrainNodes& nodes) {
    VF weights[4];
    const int top = hn::GetLane(lattice.taps(splat(float(y)), weights));
    const int from = lattice.side == 0 ? 1 : 0, to = lattice.nodesPerPixel < 1 ? 4 : 3 - from;
    for (int i = 0; i < count; i += kLanes) {
        VF light = splat(0), warm = light, green = light;
        for (int k = from; k < to; ++k) {
            const VI bits = grainBits(hn::Iota(kI, first + i), top + k);
            light = hn::MulAdd(centredByte<0>(bits) + centredByte<3>(bits), weights[k], light);
            warm = hn::MulAdd(centredByte<1>(bits), weights[k], warm);
            green = hn::MulAdd(centredByte<2>(bits), weights[k], green);
        }
        store(light, nodes[0] + i);
        store(warm, nodes[1] + i);
        store(green, nodes[2] + i);
    }
}

}  // namespace

void addGrainToRun(const PixelRun& run, const Grain& grain, int shrink) {
    const GrainLattice lattice(std::max(grain.size, 1.F), shrink);
    const int length = int(run.size());
    VF weights[4];
    const int first = hn::GetLane(lattice.taps(splat(float(run.x)), weights)),
              last = hn::GetLane(lattice.taps(splat(float(run.x + length + kLanes)), weights)) + 3;
    GrainNodes nodes;
    sumGrainColumns(lattice, run.y, first, last + 1 - first, nodes);

    constexpr float kByteDeviation = 73.9F;
    const float unit = lattice.gain / kByteDeviation;
    const VF perLight = splat(unit * grain.luminance * std::sqrt(0.5F)),
             perWarm = splat(unit * grain.colour * std::sqrt(0.75F)),
             perGreen = splat(unit * grain.colour / 2);
    for (int x = 0; x < length; x += kLanes) {
        VF noise[3];
        if (lattice.nodesPerPixel < 1) {
            std::int32_t indices[kLanes];
            hn::StoreU(lattice.taps(hn::Iota(kF, float(run.x + x)), weights) - splatInt(first), kI, indices);
            for (int c = 0; c < 3; ++c) {
                VF four[4];
                loadFours(nodes[c], indices, four);
                noise[c] = hn::MulAdd(four[0], weights[0], four[1] * weights[1]) +
                           hn::MulAdd(four[2], weights[2], four[3] * weights[3]);
            }
        } else {
            for (int c = 0; c < 3; ++c) {
                const float* node = nodes[c] + x;
                noise[c] = hn::MulAdd(load(node) + load(node + 2), splat(lattice.side), load(node + 1));
            }
        }
        const VF light = noise[0] * perLight, warm = noise[1] * perWarm, green = noise[2] * perGreen;
        const VF added[3] = {light + warm - green, light + green + green, light - warm - green};
        const VF rgb[3] = {load(&run.rgb[0][x]), load(&run.rgb[1][x]), load(&run.rgb[2][x])};
        // If grains cover a share v of the film at random, the variance of that share goes as v (1 - v).
        const VF tone = clampedTo((rgb[0] + rgb[1] + rgb[2]) * splat(1.F / 3), 0, 1);
        const VF strength = hn::Sqrt(splat(4) * tone * (splat(1) - tone));
        for (int c = 0; c < 3; ++c) {
            const VF result = hn::MulAdd(added[c], strength, rgb[c]);
            if (x + kLanes <= length) {
                store(result, &run.rgb[c][x]);
            } else {
                float rest[kLanes];
                store(result, rest);
                std::copy_n(rest, length - x, &run.rgb[c][x]);
            }
        }
    }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(addGrainToRun);

void addGrain(const PixelRun& run, const Grain& grain, int shrink) {
    if (grain.luminance != 0 || grain.colour != 0) HWY_DYNAMIC_DISPATCH(addGrainToRun)(run, grain, shrink);
}

}  // namespace edgewise
#endif
