// A thing before the sky is darker than the sky on both its sides, in every channel: the black top-hat
// transform finds it. The blue between two clouds is darker only in red and green. A cloud's own creases are
// told apart because they come with as many light ones, are short, and do not touch the land.

#include "core/solve/sky/occluders.h"

#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The half width of a wire in pixels, and that of a branch as a share of the photo.
constexpr int kWireRadius = 2;
constexpr float kBranchRadius = 0.012F;
/// A wire is darker than the sky by this, plus this many times the mean height of the light ridges around it.
constexpr float kLeastWireDepth = 0.004F, kWireClutterFactor = 5;
/// One light ridge counts up to this height, and they are averaged with this standard deviation in pixels.
constexpr float kMostClutter = 0.03F, kClutterSigma = 12;
/// A branch takes this share of the sky's grey.
constexpr float kLeastBranchDepth = 0.13F;
/// A piece's strength is the sum over its pixels of what exceeds this many times the threshold.
constexpr float kStrongFrom = 1.5F;
/// Within this many pixels of the land, a piece touches it.
constexpr float kTouching = 3;

/// What a connected piece must have to count.
struct PieceTest {
    float strength;
    float leastPeak;  ///< The least salience of its strongest pixel.
    /// One that does not touch the land must be this long, in pixels, or have a pixel this strong, as a bird
    /// has.
    float length, peak;
};

/// The least of the channels' black top-hats.
Image depthBelowSides(const Image& colours, int radius) {
    std::array<Image, 3> depths;
    parallelFor(3, [&](int c) { depths[c] = morphologyOf(colours, cv::MORPH_BLACKHAT, radius, c); });
    return computeImage(colours, 1, [&](int, int x, int y) {
        return lesser(depths[0](0, x, y), lesser(depths[1](0, x, y), depths[2](0, x, y)));
    });
}

/// Sets `found` to 1 on the pieces of the sky where `salience` exceeds 1, if they pass the test.
void markPieces(Image& found, const Image& salience, const RoughSky& sky, const PieceTest& test) {
    struct Piece {
        float strength = 0, peak = 0;
        bool touches = false;
        Rect box;
    };
    cv::Mat1i labels;
    std::vector<Piece> pieces(
        cv::connectedComponents((asMat(salience) > 1) & (asMat(sky.inside) > 0), labels));
    for (int y = 0; y < labels.rows; ++y) {
        for (int x = 0; x < labels.cols; ++x) {
            if (labels(y, x) == 0) continue;
            Piece& piece = pieces[labels(y, x)];
            piece.strength += greater(salience(0, x, y) - kStrongFrom, 0);
            piece.peak = greater(piece.peak, salience(0, x, y));
            piece.touches = piece.touches || sky.inside(0, x, y) < kTouching;
            piece.box = piece.box | Rect{x, y, x + 1, y + 1};
        }
    }
    forEachPixel(found.bounds(), [&](int x, int y) {
        const Piece& piece = pieces[labels(y, x)];
        if (piece.strength > test.strength && piece.peak > test.leastPeak &&
            (piece.touches || piece.peak > test.peak || float(piece.box.size().longSide()) > test.length))
            found(0, x, y) = 1;
    });
}

/// How many times deeper each pixel is than a wire must be.
Image wireSalience(const RoughSky& sky) {
    const Image &grey = sky.grey, around = gaussianOf(grey, kWireRadius + 0.5),
                light = morphologyOf(grey, cv::MORPH_TOPHAT, kWireRadius),
                depth = depthBelowSides(sky.colours, kWireRadius);
    const Image open =
        computeImage(grey, 1, [&](int, int x, int y) { return float(sky.inside(0, x, y) > kTouching + 1); });
    const Image ridges = computeImage(grey, 1, [&](int, int x, int y) {
        return open(0, x, y) *
               within(2 * (grey(0, x, y) - around(0, x, y)), 0, lesser(light(0, x, y), kMostClutter));
    });
    const Image clutter = gaussianOf(ridges, kClutterSigma), share = gaussianOf(open, kClutterSigma);
    return computeImage(grey, 1, [&](int, int x, int y) {
        return lesser(depth(0, x, y), 2 * (around(0, x, y) - grey(0, x, y))) /
               (kLeastWireDepth + kWireClutterFactor * clutter(0, x, y) / (share(0, x, y) + 1e-3F));
    });
}

}  // namespace

Image findOccluders(const RoughSky& sky) {
    Image found = filledImage(sky.grey.bounds(), sky.grey.frame(), 1, 0);
    markPieces(found, wireSalience(sky), sky,
               {.strength = 20, .leastPeak = 3, .length = sky.pixelsOf(0.06F), .peak = 15});
    const Image depth = depthBelowSides(sky.colours, int(sky.pixelsOf(kBranchRadius)));
    const Image salience = computeImage(depth, 1, [&](int, int x, int y) {
        constexpr float kDarkSky = 0.05F;  // Keeps a night sky's noise from counting.
        return depth(0, x, y) / (depth(0, x, y) + greater(sky.grey(0, x, y), 0) + kDarkSky) /
               kLeastBranchDepth;
    });
    markPieces(found, salience, sky,
               {.strength = square(sky.pixelsOf(0.003F)), .leastPeak = 2.3F, .length = HUGE_VALF, .peak = 4});
    return found;
}

}  // namespace edgewise
