#include "core/solve/removal/patch_field.h"

#include <opencv2/imgproc.hpp>

#include "core/image/rows.h"

namespace edgewise {
namespace {

constexpr int kPatch = FillLevel::kPatch, kRowBytes = 4 * kPatch;
/// The weight of a known pixel when patches are compared: the most at which a column's sum fits 16 bits.
constexpr int kKnownConfidence = 16;
/// The weight of a pixel in the hole, and its lower weight in the first rounds, when the guess is only a
/// blur.
constexpr int kHoleConfidence = 4, kFirstConfidence = 1, kLowConfidenceRounds = 2;
/// The share of the difference in mean colour between a patch and its source that the bias corrects.
constexpr float kBiasShare = 0.95F;
/// The share of the squared error removed by the bias that is deducted from the cost.
constexpr float kBiasDiscount = 0.8F;
/// Added to each cost, in squared bytes: the noise of a perfect match.
constexpr float kLeastCost = 4;
/// The share by which a cost grows for each pixel between a patch and its source.
constexpr float kCostPerPixel = 0.005F;
/// A patch's vote weighs 1 + kRimWeight * (its known share)^2. Lines continue into the hole only if the
/// patches on the rim outvote the rest.
constexpr float kRimWeight = 20;

/// Random places for the search. It is seeded by a patch's place and the round, so that results do not depend
/// on the order in which threads work.
class RandomPlaces {
public:
    RandomPlaces(int column, int row, int round, int seed)
        : state_((std::uint64_t(seed) << 54) + (std::uint64_t(round) << 48) + (std::uint64_t(row) << 24) +
                 std::uint64_t(column)) {}

    /// A point with x and y from 0 to under the width and height of `size`.
    cv::Point within(cv::Size size) {
        const std::uint64_t z = splitMix64(state_ += kGoldenGamma);
        return {int(((z >> 32) * size.width) >> 32), int((((z >> 8) & 0xffffff) * size.height) >> 24)};
    }
    cv::Point around(cv::Point centre, int reach) {
        return centre + within({2 * reach + 1, 2 * reach + 1}) - cv::Point(reach, reach);
    }

private:
    std::uint64_t state_;
};

}  // namespace

/// One patch over the hole, ready to be compared with many.
class PatchField::Target {
public:
    Target(const PatchField& field, cv::Point corner) : field_(field), corner_(corner) {
        int total = 0;
        for (int y = 0; y < kPatch; ++y) {
            std::copy_n(field.level_.pixels.ptr(corner.y + y, corner.x), kRowBytes, values_[y].begin());
            const std::uint8_t* confidence = &field.confidence_(corner.y + y, corner.x);
            for (int i = 0; i < kRowBytes; ++i) weights_[y][i] = confidence[i / 4];
            for (int x = 0; x < kPatch; ++x) total += confidence[x];
        }
        perWeight_ = 1 / float(total);
    }

    /// Replaces `best` by `source` if that is a valid source with a lower cost.
    void consider(cv::Point source, Match& best) const {
        if (!field_.isSource(source) || (source == best.source && best.cost < INFINITY)) return;
        int squares = 0;
        std::array<std::int16_t, kRowBytes> sums{};
        for (int y = 0; y < kPatch; ++y) {
            const std::uint8_t* other = field_.level_.pixels.ptr(source.y + y, source.x);
#pragma GCC unroll 1
            for (int i = 0; i < kRowBytes; ++i) {
                const auto difference = std::int16_t(values_[y][i] - other[i]);
                const auto weighted = std::int16_t(difference * weights_[y][i]);
                squares += weighted * difference;
                sums[i] = std::int16_t(sums[i] + weighted);
            }
        }
        std::array<int, 4> totals{};
        for (int x = 0; x < kPatch; ++x) {
            for (int c = 0; c < 4; ++c) totals[c] += sums[4 * x + c];
        }
        // Light changes across a photo, so a patch may be made a little lighter or darker, at little cost.
        float cost = float(squares) * perWeight_;
        std::array<float, 3> bias{};
        for (int c = 0; c < 3; ++c) {
            const float mean = float(totals[c]) * perWeight_;
            bias[c] = within(mean * kBiasShare, -field_.level_.mostBias, field_.level_.mostBias);
            cost -= kBiasDiscount * bias[c] * (2 * mean - bias[c]);
        }
        // Near sources are preferred, because they share the hole's focus and perspective.
        const cv::Point displacement = source - corner_;
        cost = (cost + kLeastCost) * (1 + kCostPerPixel * std::sqrt(float(displacement.ddot(displacement))));
        cost += field_.level_.heightCost * float(std::abs(displacement.y));
        if (cost < best.cost) best = {source, cost, bias, best.voteWeight};
    }

private:
    const PatchField& field_;
    cv::Point corner_;
    std::array<std::array<std::int16_t, kRowBytes>, kPatch> values_{}, weights_{};
    float perWeight_;
};

PatchField::PatchField(FillLevel level, Rect box, int stride, const Offsets& coarser, std::stop_token stop)
    : level_(std::move(level)),
      box_(box.shifted(-level_.bounds.left, -level_.bounds.top)),
      grid_(Rect{std::max(box_.left - kPatch + 1, 0), std::max(box_.top - kPatch + 1, 0), box_.right,
                 box_.bottom}
                .shrunk(stride)),
      stride_(stride),
      stop_(std::move(stop)),
      confidence_(level_.known & kKnownConfidence),
      matches_(grid_.area()) {
    confidence_.setTo(coarser.toSource.empty() ? kFirstConfidence : kHoleConfidence, level_.hole);
    initialise(coarser);
    if (!coarser.toSource.empty()) voteOnLevel();
}

cv::Point PatchField::cornerOf(int column, int row) const {
    return {std::min((grid_.left + column) * stride_, level_.pixels.cols - kPatch),
            std::min((grid_.top + row) * stride_, level_.pixels.rows - kPatch)};
}

bool PatchField::isSource(cv::Point corner) const {
    return cv::Rect({}, level_.validSources.size()).contains(corner) && level_.validSources(corner) != 0;
}

void PatchField::initialise(const Offsets& coarser) {
    cv::Point fallback;
    cv::minMaxLoc(level_.validSources, nullptr, nullptr, nullptr, &fallback);
    const cv::Point origin(level_.bounds.left, level_.bounds.top);
    const auto initialiseRow = [&](int row) {
        for (int column = 0; column < grid_.width(); ++column) {
            const cv::Point corner = cornerOf(column, row);
            int inHole = 0, known = 0;
            for (int y = corner.y; y < corner.y + kPatch; ++y) {
                for (int x = corner.x; x < corner.x + kPatch; ++x) {
                    inHole |= level_.hole(y, x);
                    known += level_.known(y, x) & 1;
                }
            }
            if (inHole == 0) continue;
            Match& match = at(column, row);
            match.voteWeight = 1 + kRimWeight * square(float(known) / (kPatch * kPatch));
            const Target target(*this, corner);
            if (!coarser.toSource.empty()) {
                // The coarser patch with the same centre.
                const cv::Point parent =
                    ((origin + corner) / 2 - cv::Point(kPatch, kPatch) / 4) / coarser.stride;
                const cv::Vec2i offset =
                    coarser.toSource(std::clamp(parent.y - coarser.grid.top, 0, coarser.grid.height() - 1),
                                     std::clamp(parent.x - coarser.grid.left, 0, coarser.grid.width() - 1));
                target.consider(corner + 2 * cv::Point(offset), match);
            }
            RandomPlaces generator(column, row, 0, level_.seed);
            for (int reach = kPatch; match.cost == INFINITY && reach < 2 * level_.bounds.size().longSide();
                 reach += reach / 4)
                target.consider(generator.around(corner, reach), match);
            if (match.cost == INFINITY) target.consider(fallback, match);
        }
    };
    parallelRows(0, grid_.height(), initialiseRow, stop_);
}

void PatchField::improve(int reach) {
    ++round_;
    search(reach);
    voteOnLevel();
    if (round_ == kLowConfidenceRounds) confidence_.setTo(kHoleConfidence, level_.hole);
}

void PatchField::search(int reach) {
    constexpr int kBandRows = 8;
    const int columns = grid_.width(), rows = grid_.height(), step = round_ % 2 == 0 ? 1 : -1;
    // A band reads its neighbouring bands' matches from this copy, since other threads are changing them.
    std::vector<cv::Point> previousSources(matches_.size());
    std::ranges::transform(matches_, previousSources.begin(), &Match::source);
    const auto searchBand = [&](int band) {
        const int top = band * kBandRows, bottom = std::min(top + kBandRows, rows);
        for (int row = step > 0 ? top : bottom - 1; row >= top && row < bottom; row += step) {
            for (int column = step > 0 ? 0 : columns - 1; column >= 0 && column < columns; column += step) {
                Match& match = at(column, row);
                if (match.voteWeight == 0) continue;
                const cv::Point corner = cornerOf(column, row);
                const Target target(*this, corner);
                match.cost = INFINITY;
                target.consider(match.source, match);
                for (const auto& [u, v] :
                     {std::pair{column - 1, row}, {column + 1, row}, {column, row - 1}, {column, row + 1}}) {
                    if (u < 0 || u >= columns || v < 0 || v >= rows) continue;
                    const cv::Point source = v >= top && v < bottom
                                                 ? at(u, v).source
                                                 : previousSources[std::size_t(v) * columns + u];
                    target.consider(source + corner - cornerOf(u, v), match);
                }
                RandomPlaces generator(column, row, round_, level_.seed);
                target.consider(generator.around(corner, 2 * kPatch), match);
                for (int around = reach; around > 0; around /= 2)
                    target.consider(generator.around(match.source, around), match);
            }
        }
    };
    parallelFor(divideUp(rows, kBandRows), searchBand, stop_);
}

template <class Add>
void PatchField::forEachVote(int y, int selectivity, const Add& add) const {
    // A patch's weight falls towards its sides, so that they do not show.
    constexpr std::array<float, kPatch> kFade{1, 3, 5, 6, 6, 5, 3, 1};
    for (int row = std::max((y - kPatch + 1) / stride_ - grid_.top, 0); row < grid_.height(); ++row) {
        const int down = y - cornerOf(0, row).y;
        if (down < 0) break;
        for (int column = 0; down < kPatch && column < grid_.width(); ++column) {
            const Match& match = matches_[std::size_t(row) * grid_.width() + column];
            if (match.voteWeight == 0) continue;
            constexpr float kUsualCost = 100;  // Keeps the powers within the range of floats.
            float weight = kUsualCost / match.cost;
            for (int i = 0; i < selectivity; ++i) weight *= weight;
            std::array<float, kPatch> weights{};
            for (int x = 0; x < kPatch; ++x) weights[x] = weight * match.voteWeight * kFade[down] * kFade[x];
            add(cornerOf(column, row).x, match.source + cv::Point(0, down), match.bias, weights);
        }
    }
}

void PatchField::voteOnLevel() {
    const int left = cornerOf(0, 0).x, width = cornerOf(grid_.width() - 1, 0).x + kPatch - left;
    const auto voteOnRow = [&](int y) {
        std::vector<float> sums(std::size_t(4) * width), totals(width);
        forEachVote(y, 1, [&](int x, cv::Point source, std::array<float, 3> bias, const auto& weights) {
            const std::uint8_t* from = level_.pixels.ptr(source.y, source.x);
            const std::array<float, 4> added{bias[0], bias[1], bias[2], 0};
            float* __restrict to = &sums[std::size_t(4) * (x - left)];
            std::array<float, kRowBytes> values{};
            std::copy_n(from, kRowBytes, values.begin());
            for (int i = 0; i < kPatch; ++i) {
                for (int c = 0; c < 4; ++c) to[4 * i + c] += weights[i] * (values[4 * i + c] + added[c]);
            }
            for (int i = 0; i < kPatch; ++i) totals[x - left + i] += weights[i];
        });
        for (int x = box_.left; x < box_.right; ++x) {
            if (level_.hole(y, x) == 0) continue;
            const float share = 1 / totals[x - left];
            for (int c = 0; c < 4; ++c)
                level_.pixels(y, x)[c] =
                    std::uint8_t(within(sums[4 * (x - left) + c] * share + 0.5F, 0, 255));
        }
    };
    parallelRows(box_.top, box_.bottom, voteOnRow, stop_);
}

Image PatchField::votes(const Image& photo, int selectivity) const {
    const int left = cornerOf(0, 0).x, width = cornerOf(grid_.width() - 1, 0).x + kPatch - left;
    const cv::Point origin(level_.bounds.left, level_.bounds.top);
    Image result = photo.copy(box_.shifted(origin.x, origin.y));
    const auto voteOnRow = [&](int y) {
        std::vector<float> sums(std::size_t(3) * width), totals(width);
        forEachVote(y, selectivity,
                    [&](int x, cv::Point source, std::array<float, 3> bias, const auto& weights) {
                        for (int c = 0; c < 3; ++c) {
                            const float* from = photo.at(c, origin.x + source.x, origin.y + source.y);
                            const float added = bias[c] / level_.perUnit;
                            float* __restrict to = &sums[std::size_t(c) * width + x - left];
                            for (int i = 0; i < kPatch; ++i) to[i] += weights[i] * (from[i] + added);
                        }
                        for (int i = 0; i < kPatch; ++i) totals[x - left + i] += weights[i];
                    });
        for (int c = 0; c < 3; ++c) {
            for (int x = box_.left; x < box_.right; ++x) {
                if (totals[x - left] > 0)
                    result(c, origin.x + x, origin.y + y) = sums[c * width + x - left] / totals[x - left];
            }
        }
    };
    parallelRows(box_.top, box_.bottom, voteOnRow, stop_);
    return result;
}

Offsets PatchField::offsets() const {
    Offsets found{grid_.shifted(level_.bounds.left / stride_, level_.bounds.top / stride_), stride_,
                  cv::Mat2i(grid_.height(), grid_.width(), cv::Vec2i())};
    for (int row = 0; row < grid_.height(); ++row) {
        for (int column = 0; column < grid_.width(); ++column) {
            const Match& match = matches_[std::size_t(row) * grid_.width() + column];
            if (match.voteWeight > 0) found.toSource(row, column) = match.source - cornerOf(column, row);
        }
    }
    return found;
}

}  // namespace edgewise
