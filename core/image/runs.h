#pragma once

#include <functional>
#include <stop_token>

#include "core/image/primaries.h"

/// Work on short runs of pixels. A run stays in the L1 cache while one function after another changes it, so
/// a chain of them costs one trip through memory.
namespace edgewise {

/// The most pixels in a run.
constexpr int kRunLength = 512;

/// Scratch for one value of each pixel of a run, with the slack that an Image has.
template <class Value = float>
struct alignas(64) RunValues : std::array<Value, kRunLength + Image::kSlack> {
    RunValues() {}  // NOLINT(modernize-use-equals-default): this leaves the values uninitialised.
    std::span<Value> first(std::size_t count) { return {this->data(), count}; }
};

/// Pixels of one row, from (x, y) rightwards.
struct PixelRun {
    RgbRows rgb;
    int x, y;

    std::size_t size() const { return rgb[0].size(); }
    Rect bounds() const { return {x, y, x + int(size()), y + 1}; }
    /// The pixels that lie within `part`, which must hold some.
    PixelRun within(Rect part) const;
};

/// Scratch for the colours of a run.
class RunBuffer {
public:
    /// A run with these bounds, whose pixels are uninitialised.
    PixelRun blank(Rect bounds);
    PixelRun copyOf(const PixelRun& run);

private:
    std::array<RunValues<>, 3> channels_;
};

/// Fills a run or changes it. It is called from several threads at once.
using RunFunction = std::function<void(const PixelRun& run)>;

/// Calls `body` with the bounds of each run of a region, rows in parallel.
void forEachRun(Rect region, const std::function<void(Rect bounds)>& body, const std::stop_token& stop = {});

/// A function that fills runs from an image.
RunFunction readerOf(SharedImage rgb);
/// A region of a picture of the size `frame`, filled by `read`.
Image imageFrom(const RunFunction& read, Rect region, Size frame, const std::stop_token& stop = {});

}  // namespace edgewise
