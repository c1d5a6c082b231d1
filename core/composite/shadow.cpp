// A cut-out is flat, and would cast no shadow to the side. So each run of its silhouette's rows is taken for
// a level disc, which makes legs, trunks and heads round. A disc's shadow is an ellipse on the ground, which
// lies further from the foot, and is softer, the higher the disc is. The contact shadow is that of the lowest
// discs, straight down.

#include "core/composite/shadow.h"

#include <opencv2/imgproc.hpp>

#include "core/composite/sky_paste.h"
#include "core/image/opencv_view.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The silhouette's long side, in cells.
constexpr int kSilhouetteCells = 192;
/// The ground's depth as it shows in the picture, for a camera that looks down by about 20 degrees.
constexpr double kForeshortening = 0.35;
/// No disc is deeper than this share of the object's height, or a bus would be round.
constexpr double kDeepestDisc = 0.4;
/// At full softness, the penumbra's standard deviation as a share of the distance from the ground.
constexpr double kWidestPenumbra = 0.12;
/// What lies within about this share of the object's height of the ground touches it.
constexpr double kContactHeight = 0.025;
/// A full shadow multiplies encoded values by this, which is about three stops.
constexpr float kDarkestShadow = 0.35F;

/// One run of a row of the silhouette, in cells.
struct Disc {
    double x, y, radius;
};

/// The discs from the top down.
std::vector<Disc> discsOf(const Image& silhouette) {
    std::vector<Disc> discs;
    const Rect box = silhouette.bounds();
    for (int y = box.top; y < box.bottom; ++y) {
        for (int x = box.left; x < box.right; ++x) {
            double width = 0, moment = 0;
            for (; x < box.right && silhouette(0, x, y) > 0.2F; ++x) {
                width += silhouette(0, x, y);
                moment += silhouette(0, x, y) * (x + 0.5);
            }
            if (width > 0.5) discs.push_back({moment / width, y + 0.5, width / 2});
        }
    }
    return discs;
}

/// Calls `stamp(x, y, share)` for the cells of `bounds` that an ellipse covers. Its edge is a cell wide.
template <class Stamp>
void forEllipse(Rect bounds, Point centre, Point radii, const Stamp& stamp) {
    const Rect box = enclosing(centre - radii, centre + radii).grown(1) & bounds;
    for (int y = box.top; y < box.bottom; ++y) {
        const double down = std::abs(y + 0.5 - centre.y), inner = std::max(down - 0.5, 0.) / radii.y;
        const double halfWidth = radii.x * std::sqrt(std::max(1 - inner * inner, 0.));
        const float rowShare = within(float(radii.y + 0.5 - down), 0, 1);
        for (int x = box.left; x < box.right; ++x)
            stamp(x, y, within(float(halfWidth + 0.5 - std::abs(x + 0.5 - centre.x)), 0, rowShare));
    }
}

void raiseInEllipse(Image& ground, Point centre, Point radii, float value) {
    forEllipse(ground.bounds(), centre, radii,
               [&](int x, int y, float share) { ground(0, x, y) = greater(ground(0, x, y), share * value); });
}

/// Blurs as far in every direction on the ground.
void softenOnGround(Image& ground, double sigma) {
    constexpr double kLeastSigma = 0.6;  // In cells. It hides their staircase.
    cv::GaussianBlur(asMat(ground), asMat(ground), {}, std::hypot(sigma, kLeastSigma),
                     std::hypot(sigma * kForeshortening, kLeastSigma));
}

}  // namespace

struct Shadows::Grid {
    Image darkness;  ///< From 0 to 1. Null if nothing is selected.
    /// From cells to the photo's pixels, for a paste whose position is 0, 0.
    Point origin;
    double cell = 1;
    double footY = 0, height = 0;  ///< In cells.

    std::size_t bytes() const { return darkness.bytes(); }

    Grid(const Step& paste, Rect sourceBounds, const StepInput& source) {
        const Homography placement = placementOf(paste);
        const Rect placed = placement(sourceBounds);
        cell = double(placed.size().longSide()) / kSilhouetteCells;
        const int margin = shadowReach(paste, kSilhouetteCells);
        origin = Point{double(placed.left), double(placed.top)} - Point{1, 1} * (margin * cell);

        // The source is sampled twice as finely as the cells, so that runs end between them.
        constexpr int kSamples = 2 * kSilhouetteCells;
        const int shrink = divideUp(sourceBounds.size().longSide(), kSamples);
        const Homography toSource = Homography(Affine::scale(cell / 2, cell / 2).then(Affine::shift(origin)))
                                        .then(placement.inverse())
                                        .then(Affine::scale(1. / shrink, 1. / shrink));
        const SharedImage coverage = objectCoverage(paste.selection("region"), source, shrink);
        const Size frame{kSilhouetteCells + 2 * margin, kSilhouetteCells + 2 * margin};
        const Rect own =
            Rect{0, 0, int(std::ceil(placed.width() / cell)), int(std::ceil(placed.height() / cell))}.shifted(
                margin, margin) &
            frame.rect();
        const std::vector<Disc> discs = discsOf(computeImage(Image(own, frame, 1), 1, [&](int, int x, int y) {
            float sum = 0;
            for (const Point corner : cornersOf({2 * x, 2 * y, 2 * x + 1, 2 * y + 1})) {
                const Point at = toSource(corner + Point{0.5, 0.5});
                const int column = int(std::floor(at.x)), row = int(std::floor(at.y));
                if (coverage->bounds().contains(column, row)) sum += (*coverage)(0, column, row) / 4;
            }
            return sum;
        }));
        if (discs.empty()) return;
        footY = discs.back().y;
        height = footY + 1 - discs.front().y;
        paint(paste, discs, frame);
    }

    Point radiiOf(const Disc& disc) const {
        return {disc.radius,
                std::max(kForeshortening * std::min(disc.radius, kDeepestDisc * height / 2), 0.5)};
    }

    /// The place of a disc's shadow, for light that carries each cell of height by `direction`.
    Point fallOf(const Disc& disc, Point direction) const {
        return Point{disc.x, footY} + direction * (footY - disc.y);
    }

    /// Each cell is blurred for the height of the lowest disc that shades it, by a fade between a few blurs.
    Image castShadow(const std::vector<Disc>& discs, Point direction, double penumbra, Image shade) const {
        constexpr int kBlurs = 4;
        Image levels = shade.copy(), cast = shade.copy();
        // A long shadow is stamped more often, or it would be a row of beads.
        const int stamps = 1 + int(direction.length());
        for (auto i = discs.size(); i-- > 0;) {
            const Disc& disc = discs[i];
            const auto level = float(kBlurs * std::sqrt((footY - disc.y) / height));
            for (int stamp = 0; stamp < stamps; ++stamp) {
                const Point centre = fallOf(disc, direction) + direction * (double(stamp) / stamps);
                forEllipse(shade.bounds(), centre, radiiOf(disc), [&](int x, int y, float share) {
                    if (shade(0, x, y) < 0.5F && share > shade(0, x, y)) levels(0, x, y) = level;
                    shade(0, x, y) = greater(shade(0, x, y), share);
                });
            }
        }
        std::array<Image, kBlurs + 1> parts;
        parallelFor(kBlurs + 1, [&](int level) {
            parts[level] = computeImage(shade, 1, [&](int, int x, int y) {
                return shade(0, x, y) * greater(1 - std::abs(levels(0, x, y) - float(level)), 0);
            });
            softenOnGround(parts[level], penumbra * height * square(float(level) / kBlurs));
        });
        for (const Image& part : parts) asMat(cast) += asMat(part);
        return cast;
    }

    /// A dark line where the object touches, and a faint pool under all of it.
    Image contactShadow(const std::vector<Disc>& discs, Image line) const {
        // The pool's darkness, and the share of the height at which a disc adds half of that.
        constexpr double kPool = 0.8, kPoolHeight = 0.3;
        Image pool = line.copy();
        for (const Disc& disc : discs) {
            const double above = (footY - disc.y) / height;
            raiseInEllipse(pool, fallOf(disc, {}), radiiOf(disc), float(kPool / (1 + above / kPoolHeight)));
            if (above < 2 * kContactHeight)
                raiseInEllipse(line, {disc.x, disc.y + 1}, radiiOf(disc) + Point{1, 0.5},
                               smoothStep(2, 0.5F, float(above / kContactHeight)));
        }
        softenOnGround(line, 0.3 * kContactHeight * height);
        softenOnGround(pool, 1.5 * kContactHeight * height);
        return computeImage(line, 1,
                            [&](int, int x, int y) { return 1 - (1 - line(0, x, y)) * (1 - pool(0, x, y)); });
    }

    void paint(const Step& paste, const std::vector<Disc>& discs, Size frame) {
        const float contact = paste.number("contact"), strength = paste.number("shadow");
        const Point direction = strength > 0 ? shadowDirectionOf(paste) : Point();
        const double penumbra =
            kWidestPenumbra * paste["shadow-softness"] * std::hypot(1, direction.length());
        Rect box;
        for (const Disc& disc : discs) {
            for (const Point centre : {fallOf(disc, direction), fallOf(disc, {})})
                box = box | enclosing(centre - radiiOf(disc), centre + radiiOf(disc));
        }
        const int across = int(3 * std::max(penumbra, 2 * kContactHeight) * height) + 6,
                  down = across / 2 + 2;
        box = Rect{box.left - across, box.top - down, box.right + across, box.bottom + down} & frame.rect();
        const Image none = filledImage(box, frame, 1, 0);
        const Image cast = strength > 0 ? castShadow(discs, direction, penumbra, none.copy()) : none.copy();
        const Image touching = contact > 0 ? contactShadow(discs, none.copy()) : none.copy();
        darkness = computeImage(none, 1, [&, inner = box.grown(-1)](int, int x, int y) {
            const float dark =
                1 - (1 - contact * touching(0, x, y)) * (1 - strength * lesser(cast(0, x, y), 1));
            return dark > 1e-4F && inner.contains(x, y) ? dark : 0;
        });
    }
};

Shadows::Shadows(const PasteGeometry& paste, const StepInput& source)
    : offset_{paste.step["x"], paste.step["y"]} {
    if (paste.sourceBounds.empty() || shadowReach(paste.step, 1) == 0) return;
    const Step unmoved = Step(paste.step).set("x", 0).set("y", 0).setAttached({});
    grid_ = source.memoize(source.key().add(unmoved.values().hash()),
                           [&] { return Grid(unmoved, paste.sourceBounds, source); });
    if (!grid_->darkness) grid_.reset();
}

Rect Shadows::bounds() const {
    if (!grid_) return {};
    return Homography(Affine::scale(grid_->cell, grid_->cell).then(Affine::shift(grid_->origin + offset_)))(
        grid_->darkness.bounds());
}

void Shadows::darken(Image& photo, const Image* mask, int shrink) const {
    const Rect part = (bounds() & photo.bounds().enlarged(shrink)).shrunk(shrink) & photo.bounds();
    if (part.empty()) return;
    const Image& grid = grid_->darkness;
    const Rect cells = grid.bounds();
    // The cell before a pixel's centre on one axis, and how far the centre lies towards the next.
    const auto tapOf = [&](int pixel, double origin, int first, int end) {
        const double at =
            std::clamp(((pixel + 0.5) * shrink - origin) / grid_->cell - 0.5, double(first), end - 1.001);
        return std::pair(int(at), float(at - int(at)));
    };
    const Point origin = grid_->origin + offset_;
    std::vector<std::pair<int, float>> columns;
    for (int x = part.left; x < part.right; ++x)
        columns.push_back(tapOf(x, origin.x, cells.left, cells.right));
    parallelRows(part.top, part.bottom, [&](int y) {
        const auto [row, down] = tapOf(y, origin.y, cells.top, cells.bottom);
        std::vector<float> mixed(cells.width()), factors(columns.size());
        for (int i = 0; i < cells.width(); ++i)
            mixed[i] = grid.row(0, row)[i] + down * (grid.row(0, row + 1)[i] - grid.row(0, row)[i]);
        for (int i = 0; i < part.width(); ++i) {
            const float* pair = &mixed[columns[i].first - cells.left];
            const float dark = pair[0] + columns[i].second * (pair[1] - pair[0]);
            factors[i] = 1 - (1 - kDarkestShadow) * dark * (mask ? (*mask)(0, part.left + i, y) : 1);
        }
        for (int c = 0; c < 3; ++c) {
            float* value = photo.at(c, part.left, y);
            for (const float factor : factors) *value++ *= factor;
        }
    });
}

Point shadowDirectionOf(const Step& paste) {
    const Point onGround = Affine::turn(paste["shadow-angle"])(Point{0, -paste["shadow-length"]});
    return {onGround.x, kForeshortening * onGround.y};
}

void setShadowDirection(Step& paste, Point direction) {
    const Point onGround{direction.x, direction.y / kForeshortening};
    paste.setNearest("shadow-angle", std::round(std::atan2(onGround.x, -onGround.y) * 180 / std::numbers::pi))
        .setNearest("shadow-length", std::round(100 * onGround.length()) / 100);
}

int shadowReach(const Step& paste, int longSide) {
    if (!paste.type->parameter("shadow") || isSkyPaste(paste) ||
        (paste["shadow"] == 0 && paste["contact"] == 0))
        return 0;
    const double length = paste["shadow"] > 0 ? paste["shadow-length"] : 0;
    return int(std::min(longSide * (0.5 + length + 3 * kWidestPenumbra * std::hypot(1, length)),
                        kFarthestPoint)) +
           1;
}

}  // namespace edgewise
