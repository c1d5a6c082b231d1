#include "core/retired/float_grid.h"

#include <bit>
#include <deque>

#include "core/base/parallel.h"
#include "core/base/vectors.h"
#include "core/filter/grid.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

/// A curve has two tones to a knot, and a denominator and a numerator for each.
constexpr int kTonesPerKnot = 2, kFloatsPerKnot = 2 * kTonesPerKnot;

void addScaled(const float* from, float factor, std::size_t count, float* to) {
    vectorised([=] {
        for (std::size_t i = 0; i < count; ++i) to[i] += factor * from[i];
    });
}

/// Filters one tile. A row of the grid is an array of histograms, or of curves.
class FloatGridFilter {
    using Row = std::vector<float>;

public:
    explicit FloatGridFilter(const TileJob& job)
        : job_(job), grid_(job), perUnit_(knotsPerUnit(job.options)) {
        double least = 0, most = 0;
        cv::minMaxLoc(asMat(job.guide, job.channel)(placeIn(job.guide, grid_.pixels)), &least, &most);
        first_ = int(std::floor(positionOf(float(least))));
        knots_ = int(std::floor(positionOf(float(most)))) - first_ + 2;
        for (int tone = -knots_ * kTonesPerKnot; tone < knots_ * kTonesPerKnot; ++tone) {
            const float change = float(-tone) / kTonesPerKnot / perUnit_,
                        weight = sparseNormWeight(change, job.options.p, job.options.threshold);
            table_.insert(table_.end(), {weight, weight * change});
        }
    }

    void run() const {
        std::deque<Row> window;
        Row above, below;
        for (int node = grid_.nodes.top, y = job_.tile.top, end = grid_.cells.top; node < grid_.nodes.bottom;
             ++node) {
            throwIfStopped(job_.options.stop);
            while (end < std::min(node + grid_.reach + 1, grid_.cells.bottom))
                window.push_back(summedAcross(end++));
            while (end - std::ssize(window) < node - grid_.reach) window.pop_front();
            Row sums(std::size_t(grid_.nodes.width()) * knots_);
            for (int row = end - int(window.size()); const Row& across : window)
                addScaled(across.data(), grid_.taps[std::abs(row++ - node)], sums.size(), sums.data());
            above = std::exchange(below, curvesOf(sums));
            for (; y < job_.tile.bottom && grid_.nodeBefore(y) < node; ++y) makeRow(y, above, below);
        }
    }

private:
    /// A value's position in knots, counted from the value 0.
    float positionOf(float value) const {
        constexpr float kLowest = -8 * 31, kHighest = 64 * 31;
        return within(value * perUnit_, kLowest, kHighest);
    }

    /// Counts one row of cells, and sums it horizontally under the window.
    Row summedAcross(int cellRow) const {
        const Rect part = grid_.cellRow(cellRow);
        const int shift = std::countr_zero(unsigned(grid_.spacing)),
                  firstCell = grid_.nodes.left - grid_.reach;
        Row cells(std::size_t(grid_.nodes.width() + 2 * grid_.reach) * knots_);
        for (int y = part.top; y < part.bottom; ++y) {
            for (int x = part.left; x < part.right; ++x) {
                const float place = positionOf(job_.guide(job_.channel, x, y)), below = std::floor(place),
                            mass = job_.options.mass ? (*job_.options.mass)(0, x, y) : 1;
                const int index =
                    ((x >> shift) - firstCell) * knots_ + std::clamp(int(below) - first_, 0, knots_ - 2);
                cells[index] += mass - (place - below) * mass;
                cells[index + 1] += (place - below) * mass;
            }
        }
        Row sums(std::size_t(grid_.nodes.width()) * knots_);
        for (int i = 0; i <= 2 * grid_.reach; ++i)
            addScaled(&cells[std::size_t(i) * knots_], grid_.taps[std::abs(i - grid_.reach)], sums.size(),
                      sums.data());
        return sums;
    }

    Row curvesOf(const Row& histograms) const {
        const std::size_t knots = knots_, length = kFloatsPerKnot * knots;
        Row curves(kFloatsPerKnot * histograms.size());
        for (std::size_t i = 0; i < histograms.size(); ++i) {
            if (histograms[i] > 0)
                addScaled(&table_[length - i % knots * kFloatsPerKnot], histograms[i], length,
                          &curves[i / knots * length]);
        }
        return curves;
    }

    void makeRow(int y, const Row& above, const Row& below) const {
        const auto mix = [](auto from, auto to, float part) { return from + (to - from) * part; };
        const float down = grid_.fractionAfterNode(y);
        Row row(job_.tile.width());
        for (int x = job_.tile.left; x < job_.tile.right; ++x) {
            const float value = job_.guide(job_.channel, x, y), place = kTonesPerKnot * positionOf(value);
            const int tone =
                std::clamp(int(std::floor(place)) - kTonesPerKnot * first_, 0, kTonesPerKnot * knots_ - 2);
            const auto atNode = [&](int node) {
                const int index = (node - grid_.nodes.left) * knots_ * kFloatsPerKnot + 2 * tone;
                return mix(cv::Vec4f(&above[index]), cv::Vec4f(&below[index]), down);
            };
            const int node = grid_.nodeBefore(x);
            const cv::Vec4f sums = mix(atNode(node), atNode(node + 1), grid_.fractionAfterNode(x));
            const float part = place - std::floor(place), total = mix(sums[0], sums[2], part);
            row[x - job_.tile.left] = value + (total > 0 ? mix(sums[1], sums[3], part) / total : 0);
        }
        job_.emit(job_.channel, y, row.data());
    }

    const TileJob& job_;
    Grid grid_;
    float perUnit_;
    int first_, knots_;
    Row table_;  ///< What one count adds to a curve, for each tone from `knots_` knots below it to as far
                 ///< above.
};

void filterOnFloatGrid(const TileJob& job) {
    FloatGridFilter(job).run();
}

}  // namespace

void useFineGrid(FilterOptions& options) {
    options.isFine = true;
    const int radius = options.radius;
    if (options.window == Window::Box && radius < kGridRadius) return;
    const int side =
        options.window == Window::Soft ? std::max(radius / 4, std::min(radius / 2, 4)) : radius / 8;
    options.grid = {filterOnFloatGrid, int(std::bit_floor(unsigned(std::clamp(side, 1, 64))))};
}

void useFloatGridIfSmall(FilterOptions& options) {
    if (options.window == Window::Soft && options.radius > 1 && gridSpacing(options) < 8)
        options.grid = {filterOnFloatGrid, gridSpacing(options)};
}

}  // namespace edgewise
