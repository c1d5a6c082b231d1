#include "core/image/resample.h"

#include <vector>

#include "core/base/parallel.h"
#include "core/base/vectors.h"
#include "core/image/mixing.h"

namespace edgewise {
namespace {

/// For each output pixel along one axis, the input pixels that it covers and their shares.
class Footprints {
public:
    Footprints(int begin, int end, double step, int limit) {
        for (int i = begin; i < end; ++i) {
            const double from = i * step;
            const double to = std::min((i + 1) * step, double(limit));
            first_.push_back(int(from));
            for (int k = int(from); k < to; ++k) {
                shares_.push_back(float((std::min(to, k + 1.) - std::max(from, double(k))) / (to - from)));
            }
            ends_.push_back(shares_.size());
        }
    }

    int first(std::size_t i) const { return first_[i]; }
    int end() const { return first_.back() + int(shares(first_.size() - 1).size()); }
    std::span<const float> shares(std::size_t i) const {
        return {&shares_[ends_[i]], ends_[i + 1] - ends_[i]};
    }

private:
    std::vector<int> first_;
    std::vector<std::size_t> ends_{0};
    std::vector<float> shares_;
};

/// Fills and returns `result`: a box filter, applied down the columns and then along each row.
Image averageAreas(const Image& image, int factor, Image result, const Image* alpha,
                   const std::stop_token& stop) {
    const Rect region = result.bounds();
    const Footprints across(region.left, region.right, factor, image.frame().width);
    const Footprints down(region.top, region.bottom, factor, image.frame().height);
    const int left = across.first(0);
    const std::size_t length = across.end() - left;

    const auto averageRow = [&](const Image& from, int c, const Image* weights, int y, std::span<float> out) {
        std::vector<float> columns(length);
        int v = down.first(y - region.top);
        for (const float share : down.shares(y - region.top)) {
            const float* row = from.at(c, left, v);
            if (weights) {
                const float* weight = weights->at(0, left, v);
                for (std::size_t x = 0; x < length; ++x) columns[x] += share * row[x] * weight[x];
            } else {
                for (std::size_t x = 0; x < length; ++x) columns[x] += share * row[x];
            }
            ++v;
        }
        std::size_t x = 0;
        // Halving is the commonest case. The last pixel may cover only one column.
        for (const std::size_t pairs = factor == 2 ? length / 2 : 0; x < pairs; ++x)
            out[x] = 0.5F * columns[2 * x] + 0.5F * columns[2 * x + 1];
        for (; x < out.size(); ++x) {
            const float* column = &columns[across.first(x) - left];
            float sum = 0;
            for (const float share : across.shares(x)) sum += share * *column++;
            out[x] = sum;
        }
    };
    const auto makeRow = [&](int y) {
        std::vector<float> coverage(alpha ? region.width() : 0);
        if (alpha) averageRow(*alpha, 0, nullptr, y, coverage);
        for (int c = 0; c < image.channels(); ++c) {
            const auto out = result.row(c, y);
            averageRow(image, c, alpha, y, out);
            for (std::size_t x = 0; x < coverage.size(); ++x) out[x] /= std::max(coverage[x], 1e-12F);
        }
    };
    parallelRows(
        region.top, region.bottom, [&](int y) { vectorised([&] { makeRow(y); }); }, stop);
    return result;
}

/// Linear interpolation along one axis: the two samples around an enlarged pixel's centre, and the fraction
/// of the way from the first to the second at which it lies.
struct LinearTaps {
    int first, second;
    float fraction;

    LinearTaps(int pixel, double factor, int begin, int end) {
        const double place = std::clamp((pixel + 0.5) / factor - 0.5, double(begin), end - 1.);
        first = int(std::floor(place));
        second = std::min(first + 1, end - 1);
        fraction = float(place - first);
    }
};

}  // namespace

Image shrinkImage(const Image& image, int factor, Rect region, const Image* alpha,
                  const std::stop_token& stop) {
    if (factor == 1) return image.copy(region);
    return averageAreas(image, factor, Image(region, image.frame().shrunk(factor), image.channels()), alpha,
                        stop);
}

Image enlargeImage(const Image& image, double factor, Rect region, Size frame) {
    const Rect known = image.bounds();
    std::vector<LinearTaps> across;
    across.reserve(region.width());
    for (int x = region.left; x < region.right; ++x) across.emplace_back(x, factor, known.left, known.right);
    const auto down = [&](int y) { return LinearTaps(y, factor, known.top, known.bottom); };

    // Across first, while the rows are few: only the pass down can take whole vectors.
    Image wide({region.left, down(region.top).first, region.right, down(region.bottom - 1).second + 1},
               {frame.width, image.frame().height}, image.channels());
    parallelRows(wide.bounds().top, wide.bounds().bottom, [&](int y) {
        for (int c = 0; c < image.channels(); ++c) {
            const float* row = image.row(c, y).data();
            float* out = wide.row(c, y).data();
            for (const LinearTaps& x : across) {
                const float first = row[x.first - known.left];
                *out++ = first + x.fraction * (row[x.second - known.left] - first);
            }
        }
    });
    Image result(region, frame, image.channels());
    parallelRows(region.top, region.bottom, [&](int y) {
        const LinearTaps rows = down(y);
        for (int c = 0; c < image.channels(); ++c)
            mixRows(wide.row(c, rows.first).data(), wide.row(c, rows.second).data(), rows.fraction, nullptr,
                    result.row(c, y));
    });
    return result;
}

}  // namespace edgewise
