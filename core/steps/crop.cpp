// The photo is mirrored, turned, straightened, corrected in perspective and then cut. The cut is given as
// shares of the largest upright frame that the corrected photo fills: it never shows a blank corner, and one
// recipe suits photos of any size.

#include "core/steps/crop.h"

namespace edgewise {
namespace {

/// The largest box of this ratio (width over height) that fits the size `available`, centred on `middle` and
/// moved to lie inside `whole`. Only the long side is rounded from `available`, and the short one from that:
/// rounding each edge could miss the ratio by a pixel.
Rect heldToRatio(Point available, Point middle, double ratio, Size whole) {
    const auto nearest = [](double length, int most) {
        return std::clamp(int(std::lround(length)), 1, most);
    };
    const auto sides = [&](double longAvailable, double shortAvailable, double elongation, int longMost,
                           int shortMost) {
        int longSide = nearest(longAvailable, longMost);
        if (std::round(longSide / elongation) > std::round(shortAvailable))
            longSide = nearest(shortAvailable * elongation, longMost);
        return std::pair{longSide, nearest(longSide / elongation, shortMost)};
    };
    int across = 0, down = 0;
    if (ratio >= 1) {
        std::tie(across, down) = sides(available.x, available.y, ratio, whole.width, whole.height);
    } else {
        std::tie(down, across) = sides(available.y, available.x, 1 / ratio, whole.height, whole.width);
    }
    const int left = std::clamp(int(std::lround(middle.x - across / 2.)), 0, whole.width - across);
    const int top = std::clamp(int(std::lround(middle.y - down / 2.)), 0, whole.height - down);
    return {left, top, left + across, top + down};
}

Size turnedSize(const Step& crop, Size photo) {
    return crop.whole("turns") % 2 == 1 ? Size{photo.height, photo.width} : photo;
}

/// An upright frame within the corrected photo.
struct FilledFrame {
    Size size;
    Point middle;  ///< Counted from where the photo's middle lands.
};

/// Tilting makes a trapezium of the photo. The frame has the shape of the rectangle between its corners, so
/// that it keeps the top of a building, and shrinks as far as rolling demands.
FilledFrame frameWithinTilted(CameraAngles angles, Size photo) {
    const Point half{photo.width / 2., photo.height / 2.};
    const Homography toLevel = fromLevelCamera({0, angles.pitch, angles.yaw}, photo).inverse(),
                     toPhoto = fromLevelCamera(angles, photo);
    constexpr Quad kSigns{{{-1, -1}, {1, -1}, {1, 1}, {-1, 1}}};
    const auto cornerOf = [](Point halfSize, Point sign) {
        return Point{halfSize.x * sign.x, halfSize.y * sign.y};
    };
    // How far the rectangle reaches from the middle, up and left and then down and right.
    std::array<Point, 2> reach{half * 2, half * 2};
    for (const Point sign : kSigns) {
        if (toLevel.depth(cornerOf(half, sign)) <= 0) continue;
        const Point at = cornerOf(toLevel(cornerOf(half, sign)), sign);
        double &x = reach[sign.x > 0].x, &y = reach[sign.y > 0].y;
        x = std::clamp(at.x, half.x / 4, x);
        y = std::clamp(at.y, half.y / 4, y);
    }
    const Point middle = (reach[1] - reach[0]) * 0.5, shape = (reach[1] + reach[0]) * 0.5;
    double fitting = 0, tooLarge = std::min(1., kLongestSide / (2 * std::max(shape.x, shape.y)));
    while (tooLarge - fitting > 1e-7) {
        const double scale = (fitting + tooLarge) / 2;
        const bool fits = std::ranges::all_of(kSigns, [&](Point sign) {
            const Point at = toPhoto((middle + cornerOf(shape, sign)) * scale);
            return std::abs(at.x) <= half.x && std::abs(at.y) <= half.y;
        });
        (fits ? fitting : tooLarge) = scale;
    }
    return {{std::max(1, int(2 * shape.x * fitting)), std::max(1, int(2 * shape.y * fitting))},
            middle * fitting};
}

FilledFrame filledFrameOf(const Step& crop, Size photo) {
    const CameraAngles angles = anglesOf(crop);
    const Size turned = turnedSize(crop, photo);
    if (angles.pitch != 0 || angles.yaw != 0) return frameWithinTilted(angles, turned);
    const double width = turned.width, height = turned.height;
    const Point slant = Affine::turn(std::abs(angles.roll)).xAxis;
    const double fit = 1 / (slant.x + slant.y * std::max(width / height, height / width));
    return {{std::max(1, int(width * fit)), std::max(1, int(height * fit))}};
}

/// Crop's `StepType::framing`: the size of the result, and the mapping from its pixels to the photo's.
Framing frameOf(const Step& step, Size photo) {
    const auto [whole, cropped] = cropBoxOf(step, photo);
    const Point corner{cropped.left - whole.width / 2., cropped.top - whole.height / 2.};
    return {cropped.size(), Homography(Affine::shift(corner + filledFrameOf(step, photo).middle))
                                .then(fromLevelCamera(anglesOf(step), turnedSize(step, photo)))
                                .then(Affine::turn(-90 * step["turns"])
                                          .then(Affine::scale(step.isOn("flip") ? -1 : 1, 1))
                                          .then(Affine::shift({photo.width / 2., photo.height / 2.})))};
}

Parameter tiltParameter(std::string_view key, std::string_view label, std::string_view help) {
    return {.key = key,
            .label = label,
            .help = help,
            .least = -CameraAngles::kMostTilt,
            .most = CameraAngles::kMostTilt,
            .unit = "°"};
}

Parameter ratioParameter(std::string_view key) {
    return {.key = key,
            .label = "Ratio",
            .help = "The crop is the largest of this ratio within its edges. 0 leaves its shape free.",
            .most = kLongestSide,
            .place = Parameter::Place::Canvas};
}

Parameter edgeParameter(std::string_view key, double initial) {
    return {.key = key,
            .label = "Edge",
            .help = "Where this edge of the crop lies, as a share of the straightened photo.",
            .initial = initial,
            .place = Parameter::Place::Canvas};
}

}  // namespace

std::vector<Segment> guidesOf(const Step& crop) {
    std::vector<Segment> guides;
    for (const SharedStroke& stroke : crop.strokes("guides")) {
        if (!stroke->samples.empty())
            guides.push_back({stroke->samples.front().at, stroke->samples.back().at});
    }
    return guides;
}

Step& setGuides(Step& crop, const std::vector<Segment>& guides) {
    Strokes strokes;
    for (const auto& [from, to] : guides) strokes.emplace_back(Stroke{.samples = {{from}, {to}}});
    return crop.set("guides", strokes);
}

CameraAngles anglesOf(const Step& crop) {
    return {crop["angle"], crop["vertical"], crop["horizontal"]};
}

Step& setAngles(Step& crop, CameraAngles angles) {
    const auto rounded = [](double degrees) { return std::round(100 * degrees) / 100; };
    return crop.setNearest("angle", rounded(angles.roll))
        .setNearest("vertical", rounded(angles.pitch))
        .setNearest("horizontal", rounded(angles.yaw));
}

double ratioOf(const Step& crop) {
    const double width = crop["ratio-width"], height = crop["ratio-height"];
    return width > 0 && height > 0 ? std::clamp(width / height, 1. / kLongestSide, double(kLongestSide)) : 0;
}

CropBox cropBoxOf(const Step& crop, Size photo) {
    const Size whole = filledFrameOf(crop, photo).size;
    const Point from{crop["left"] * whole.width, crop["top"] * whole.height};
    const Point to{crop["right"] * whole.width, crop["bottom"] * whole.height};
    if (const double ratio = ratioOf(crop); ratio > 0) {
        const Point available{std::abs(to.x - from.x), std::abs(to.y - from.y)};
        return {whole, heldToRatio(available, (from + to) * 0.5, ratio, whole)};
    }
    const auto cut = [](double one, double other, int length) {
        const auto [first, last] = std::minmax({int(std::lround(one)), int(std::lround(other))});
        const int start = std::min(first, length - 1);
        return std::pair{start, start + std::max(last - first, 1)};
    };
    const auto [left, right] = cut(from.x, to.x, whole.width);
    const auto [top, bottom] = cut(from.y, to.y, whole.height);
    return {whole, {left, top, right, bottom}};
}

StepType cropStep() {
    using enum Parameter::Place;
    return {.key = "crop",
            .label = "Crop",
            .group = StepGroup::Frame,
            .summary = "Crop, straighten, correct perspective, turn and flip",
            .parameters = {{.key = "angle",
                            .label = "Straighten",
                            .help = "Turns the photo clockwise.",
                            .least = -CameraAngles::kMostRoll,
                            .most = CameraAngles::kMostRoll,
                            .unit = "°"},
                           tiltParameter("vertical", "Vertical",
                                         "Above 0 widens the top, for buildings that lean back."),
                           tiltParameter("horizontal", "Horizontal",
                                         "Above 0 enlarges the right side, for a wall seen at a slant."),
                           {.key = "guides", .kind = Parameter::Kind::Drawing, .place = Canvas},
                           {.key = "turns",
                            .label = "Quarter turns",
                            .help = "Clockwise quarter turns.",
                            .kind = Parameter::Kind::Whole,
                            .most = 3,
                            .place = Canvas},
                           {.key = "flip",
                            .label = "Mirror",
                            .help = "Swaps left and right, before any turn.",
                            .kind = Parameter::Kind::Switch,
                            .place = Canvas},
                           edgeParameter("left", 0),
                           edgeParameter("top", 0),
                           edgeParameter("right", 1),
                           edgeParameter("bottom", 1),
                           ratioParameter("ratio-width"),
                           ratioParameter("ratio-height")},
            .shorthands = {{"ratio",
                            "WIDTH,HEIGHT",
                            "Hold the crop to a ratio, such as 16,9",
                            {"ratio-width", "ratio-height"}}},
            .framing = frameOf};
}

}  // namespace edgewise
