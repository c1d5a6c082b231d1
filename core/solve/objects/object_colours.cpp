#include "core/solve/objects/object_colours.h"

#include <numeric>

#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

constexpr double kLightnessGain = 0.5, kChromaGain = 2.7;
constexpr std::size_t kKinds = 144;
constexpr float kLikeColour = 0.015F;  // Kinds this far apart share a quarter of their counts,
constexpr float kNearCells = 3;        // and so do cells.
constexpr int kCellsAcross = 12;
constexpr float kLeastShare = 3e-4F;  // Of any kind, on either side: no colour is impossible.

using Colour = cv::Vec4f;

struct Kind {
    std::span<int> pixels;
    Colour mean, scatter;

    Kind(std::span<int> own, const std::vector<Colour>& colours) : pixels(own) {
        cv::Vec4d sum, squares;
        for (const int i : pixels) {
            sum += colours[i];
            squares += colours[i].mul(colours[i]);
        }
        mean = sum / double(pixels.size());
        scatter = squares - sum.mul(sum) / double(pixels.size());
    }
    int widestAxis() const { return int(std::max_element(scatter.val, scatter.val + 4) - scatter.val); }
    float spread() const { return scatter[widestAxis()] / std::sqrt(float(pixels.size())); }
};

/// Splits the kind with the widest spread at its mean, again and again.
std::vector<Kind> sortIntoKinds(const std::vector<Colour>& colours, std::span<int> order) {
    std::vector<Kind> kinds{{order, colours}};
    while (kinds.size() < kKinds) {
        Kind& widest = *std::ranges::max_element(kinds, {}, &Kind::spread);
        const std::span<int> pixels = widest.pixels;
        const auto isLow = [&, axis = widest.widestAxis()](int i) {
            return colours[i][axis] < widest.mean[axis];
        };
        const std::size_t low = std::partition(pixels.begin(), pixels.end(), isLow) - pixels.begin();
        if (low == 0 || low == pixels.size()) break;
        widest = {pixels.first(low), colours};
        kinds.emplace_back(pixels.subspan(low), colours);
    }
    return kinds;
}

/// Weights that fall with the square of `distance(a, b)`, which is itself a square.
template <class Distance>
cv::Mat1f falloff(int count, const Distance& distance) {
    cv::Mat1f weights(count, count);
    for (int a = 0; a < count; ++a) {
        for (int b = 0; b < count; ++b) weights(a, b) = 1 / square(1 + float(distance(a, b)));
    }
    return weights;
}

/// OpenCV's goes through whatever BLAS is installed, and its last bits with it.
cv::Mat1f product(const cv::Mat1f& a, const cv::Mat1f& b) {
    cv::Mat1f result(a.rows, b.cols, 0.F);
    for (int row = 0; row < a.rows; ++row) {
        for (int k = 0; k < a.cols; ++k) {
            const float *from = b[k], weight = a(row, k);
            for (float& sum : std::span(result[row], b.cols)) sum += weight * *from++;
        }
    }
    return result;
}

}  // namespace

Image objectFeatures(const Image& photo, const Primaries& primaries) {
    Image lab = oklabImage(photo, primaries);
    asMat(lab, 0) *= kLightnessGain;
    for (int c = 1; c < 3; ++c) asMat(lab, c).convertTo(asMat(lab, c), CV_32F, kChromaGain, 0.5);
    return lab;
}

ColourKinds::ColourKinds(const Image& features)
    : kinds_(features.height(), features.width()),
      cellSide_(divideUp(features.bounds().size().longSide(), kCellsAcross)),
      cells_(features.bounds().size().shrunk(cellSide_)) {
    std::vector<Colour> colours(kinds_.total());
    for (int c = 0; c < features.channels(); ++c) {
        auto colour = colours.begin();
        for (const float value : asMat(features, c)) (*colour++)[c] = value;
    }
    std::vector<int> order(colours.size());
    std::iota(order.begin(), order.end(), 0);
    const std::vector<Kind> kinds = sortIntoKinds(colours, order);
    for (int kind = 0; kind < std::ssize(kinds); ++kind) {
        for (const int i : kinds[kind].pixels) kinds_(i / kinds_.cols, i % kinds_.cols) = kind;
    }
    likeness_ = falloff(int(kinds.size()), [&](int a, int b) {
        return cv::norm(kinds[a].mean - kinds[b].mean, cv::NORM_L2SQR) / square(kLikeColour);
    });
    for (int kind = 0; kind < likeness_.rows; ++kind) likeness_.row(kind) /= cv::sum(likeness_.row(kind))[0];
    nearness_ = falloff(int(cells_.area()), [&](int a, int b) {
        const cv::Point apart(a % cells_.width - b % cells_.width, a / cells_.width - b / cells_.width);
        return apart.ddot(apart) / square(kNearCells);
    });
}

cv::Mat1f ColourKinds::likelihoods(const Image& weights) const {
    const cv::Mat1f weight = asMat(weights);
    cv::Mat1f counts(nearness_.rows, likeness_.rows, 0.F);
    for (int y = 0; y < weight.rows; ++y) {
        for (int x = 0; x < weight.cols; ++x) counts(cellOf(x, y), kinds_(y, x)) += weight(y, x);
    }
    cv::Mat1f shares = product(nearness_, product(counts, likeness_));
    for (int cell = 0; cell < shares.rows; ++cell) shares.row(cell) /= cv::sum(shares.row(cell))[0] + 1e-9;
    return shares;
}

Image ColourKinds::oddsOf(const Image& inside, const Image& outside) const {
    cv::Mat1f odds;
    cv::log((likelihoods(inside) + kLeastShare) / (likelihoods(outside) + kLeastShare), odds);
    const Rect bounds = inside.bounds();
    return computeImage(inside, 1, [&](int, int x, int y) {
        return odds(cellOf(x - bounds.left, y - bounds.top), kinds_(y - bounds.top, x - bounds.left));
    });
}

}  // namespace edgewise
