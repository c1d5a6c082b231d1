// The installed library's entry points. They check their arguments, split the caller's pixels into planes of
// floats, and call the code that Edgewise itself calls.

#include "core/sparsenorm/sparsenorm.h"

#include <cstring>
#include <stdexcept>

#include "core/filter/quantized.h"
#include "core/filter/weight_matrix.h"
#include "core/image/rows.h"

namespace sparsenorm {
namespace {

using edgewise::Image;

void require(bool condition, const char* rule) {
    if (!condition) throw std::invalid_argument(std::string("sparsenorm: ") + rule);
}

/// Calls `use` with white, in the type that has this depth.
template <class Use>
void withWhite(Depth depth, const Use& use) {
    switch (depth) {
        case Depth::U8: return use(std::uint8_t(255));
        case Depth::U16: return use(std::uint16_t(65535));
        case Depth::F32: return use(1.F);
    }
    require(false, "the depth must be U8, U16 or F32");
}

template <class Void>
void check(const View<Void>& view) {
    constexpr int kLongestSide = 1 << 20;
    require(view.pixels, "the pointer to the pixels is null");
    require(std::min({view.width, view.height, view.channels}) >= 1, "a picture needs a pixel and a channel");
    require(std::max(view.width, view.height) <= kLongestSide, "a side is longer than 1,048,576 pixels");
    withWhite(view.depth, [&](auto white) {
        require(view.stride >= sizeof(white) * view.width * view.channels,
                "the stride is shorter than a row");
    });
}

edgewise::FilterOptions checked(const Input& input, const Output& output, const Options& options) {
    check(input);
    check(output);
    require(output.width == input.width && output.height == input.height && output.channels == input.channels,
            "the output must have the input's size and channels");
    require(options.p > 0 && options.p <= 2, "p must be above 0 and at most 2");
    require(options.radius >= 1, "the radius must be at least 1");
    require(options.threshold >= 0.005F && options.threshold <= 1, "the threshold must be from 0.005 to 1");
    return {options.p, std::min(options.radius, std::max(input.width, input.height)), options.threshold};
}

Image planesOf(const Input& view) {
    Image planes({view.width, view.height}, view.channels);
    withWhite(view.depth, [&]<class Sample>(Sample white) {
        edgewise::parallelRows(0, view.height, [&](int y) {
            for (int c = 0; c < view.channels; ++c) {
                const char* from =
                    static_cast<const char*>(view.pixels) + y * view.stride + c * sizeof(Sample);
                for (float& value : planes.row(c, y)) {
                    Sample sample{};
                    std::memcpy(&sample, from, sizeof(Sample));
                    value = std::isfinite(float(sample)) ? float(sample) / white : 0;
                    from += view.channels * sizeof(Sample);
                }
            }
        });
    });
    return planes;
}

/// The kernels have knots for these values at every threshold.
Image withinKnots(Image guide) {
    for (int c = 0; c < guide.channels(); ++c) {
        edgewise::parallelRows(0, guide.height(), [&](int y) {
            require(std::ranges::count_if(guide.row(c, y),
                                          [](float value) { return std::abs(value - 1.5F) > 2; }) == 0,
                    "values that guide the filter must lie from -0.5 to 3.5");
        });
    }
    return guide;
}

Image guideOf(const Input& guide, const Input& input) {
    check(guide);
    require(guide.width == input.width && guide.height == input.height && guide.channels == 1,
            "the guide must have the input's size, and one channel");
    return withinKnots(planesOf(guide));
}

void write(const Image& planes, const Output& view) {
    withWhite(view.depth, [&]<class Sample>(Sample white) {
        edgewise::parallelRows(0, view.height, [&](int y) {
            for (int c = 0; c < view.channels; ++c) {
                char* to = static_cast<char*>(view.pixels) + y * view.stride + c * sizeof(Sample);
                for (const float value : planes.row(c, y)) {
                    const auto sample = Sample(
                        std::is_integral_v<Sample> ? edgewise::within(value, 0, 1) * white + 0.5F : value);
                    std::memcpy(to, &sample, sizeof(Sample));
                    to += view.channels * sizeof(Sample);
                }
            }
        });
    });
}

/// Edgewise keeps freed pixels for reuse. At the end of its life this returns them, as the memory is another
/// program's.
struct SpareRelease {
    SpareRelease() = default;
    SpareRelease(const SpareRelease&) = delete;
    SpareRelease& operator=(const SpareRelease&) = delete;
    ~SpareRelease() { edgewise::releaseSparePixels(); }
};

}  // namespace

void filter(const Input& input, const Output& output, const Options& options) {
    const SpareRelease release;
    const edgewise::FilterOptions valid = checked(input, output, options);
    const Image planes = withinKnots(planesOf(input));
    write(sparseNormFilter(planes, planes.bounds(), valid), output);
}

void jointFilter(const Input& input, const Input& guide, const Output& output, const Options& options) {
    const SpareRelease release;
    const edgewise::FilterOptions valid = checked(input, output, options);
    const Image tones = guideOf(guide, input), planes = planesOf(input);
    write(edgewise::jointFilter({planes, tones, greatestMagnitude(planes)}, planes.bounds(), valid), output);
}

void quantizedFilter(const Input& input, const Output& output, const Options& options) {
    const SpareRelease release;
    const edgewise::FilterOptions valid = checked(input, output, {options.p, options.radius});
    require(options.radius <= edgewise::kLargestQuantizedRadius, "the radius must be at most 50");
    const Image planes = planesOf(input);
    write(edgewise::quantizedFilter(planes, planes.bounds(), valid), output);
}

void multiply(const Input& input, const Input& guide, const Output& output, const Options& options) {
    const SpareRelease release;
    const edgewise::FilterOptions valid = checked(input, output, options);
    require(output.depth == Depth::F32, "a product needs an output of floats");
    const edgewise::WeightMatrix matrix(guideOf(guide, input), valid);
    write(matrix.times(planesOf(input)), output);
}

}  // namespace sparsenorm
