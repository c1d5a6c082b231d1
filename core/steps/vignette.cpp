// The Vignette step. It changes exposure by the distance from the middle of the finished, cropped picture.

#include "core/edit/step.h"
#include "core/image/encoding.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The change in the corners at an amount of 1, in stops.
constexpr float kVignetteStops = 3;

struct Vignette {
    /// From source pixels to a frame whose middle is at 0, and whose corners are 1 away from that.
    Homography toFrame;
    float stops;
    float from, to;  ///< The distances between which it fades in.
    float squareness, sparing;

    void applyTo(const PixelRun& run, int shrink) const {
        // Along a row, a homography's numerator and depth each change in equal steps.
        const Point first{0.5 * shrink, (run.y + 0.5) * shrink};
        const Point start = toFrame.numerator(first),
                    pace = toFrame.numerator(first + Point{double(shrink), 0}) - start;
        const auto [u0, v0, du, dv, depth0, depthPace] = std::array{float(start.x),
                                                                    float(start.y),
                                                                    float(pace.x),
                                                                    float(pace.y),
                                                                    float(toFrame.depth(first)),
                                                                    float(toFrame.slope.x * shrink)};
        const Vignette self = *this;  // A copy, so the compiler knows that the rows cannot alias it.
        RunValues gains;
        for (int i = 0; i < int(run.size()); ++i) {
            const auto x = float(run.x + i);
            const float scale = 1 / greater(depth0 + x * depthPace, 1e-3F);
            const float uu = square((u0 + x * du) * scale), vv = square((v0 + x * dv) * scale);
            // From an ellipse towards a superellipse of the fourth order, with the same corners.
            const float round = uu + vv, boxy = std::sqrt(2 * (uu * uu + vv * vv));
            gains[i] = self.stops *
                       smoothStep(self.from, self.to, std::sqrt(round + self.squareness * (boxy - round)));
        }
        fromStops(gains.first(run.size()));
        for (const std::span<float> row : run.rgb) toLinear(row);
        const auto [red, green, blue] = run.rgb;
#pragma GCC ivdep
        for (std::size_t x = 0; x < red.size(); ++x) {
            // With full sparing this is a curve that leaves white where it is.
            const float brightest = within(greater(greater(red[x], green[x]), blue[x]), 0, 1),
                        gain = gains[x] / (1 + (gains[x] - 1) * self.sparing * brightest);
            red[x] *= gain;
            green[x] *= gain;
            blue[x] *= gain;
        }
        for (const std::span<float> row : run.rgb) toEncoded(row);
    }
};

Operation analyseVignette(const Step& step, const StepInput& input) {
    if (step["amount"] == 0) return {};
    const Framing framing = step.framing ? *step.framing : Framing{input.size()};
    // The corners stand for the whole map: a lens's distortion is too slight to show in a vignette.
    Quad corners = cornersOf(framing.size.rect());
    for (Point& corner : corners) corner = framing.toSource(corner);
    const double aspect = std::pow(double(framing.size.width) / framing.size.height,
                                   std::max(step["roundness"], 0.)),
                 y = 1 / std::hypot(aspect, 1.), x = aspect * y;
    const float middle = std::lerp(0.4F, 1.F, step.number("midpoint")),
                reach = std::lerp(0.01F, 0.6F, step.number("feather"));
    const Vignette vignette{.toFrame = Homography(corners, {{{-x, -y}, {x, -y}, {x, y}, {-x, y}}}),
                            .stops = kVignetteStops * step.number("amount"),
                            .from = std::max(middle - reach, 0.F),
                            .to = middle + reach,
                            .squareness = std::max(-step.number("roundness"), 0.F),
                            .sparing = step["amount"] > 0 ? 1 : step.number("highlights")};
    return pointwise([vignette](const PixelRun& run, int shrink) { vignette.applyTo(run, shrink); });
}

}  // namespace

StepType vignetteStep() {
    return {.key = "vignette",
            .label = "Vignette",
            .group = StepGroup::Finishing,
            .summary = "Darken or lighten the edges of the cropped picture",
            .parameters = {{.key = "amount",
                            .label = "Amount",
                            .help = "Below 0 darkens the edges, and above 0 lightens them.",
                            .least = -1,
                            .initial = -0.4},
                           {.key = "midpoint",
                            .label = "Midpoint",
                            .help = "From near the middle to only the corners.",
                            .initial = 0.6},
                           {.key = "feather",
                            .label = "Feather",
                            .help = "From a hard edge to a fade over the whole picture.",
                            .initial = 0.75},
                           {.key = "roundness",
                            .label = "Roundness",
                            .help = "From a rounded rectangle, through the frame's ellipse, to a circle.",
                            .least = -1},
                           {.key = "highlights",
                            .label = "Spare highlights",
                            .help = "When darkening: keeps lamps and bright sky from turning grey.",
                            .initial = 0.5,
                            .place = Parameter::Place::Advanced}},
            .presets = {{"Subtle", {{"amount", -0.22}}},
                        {"Portrait", {{"amount", -0.5}, {"midpoint", 0.4}, {"roundness", 0.6}}},
                        {"Burnt edges",
                         {{"amount", -0.55}, {"midpoint", 0.9}, {"feather", 0.35}, {"roundness", -1}}}},
            .followsCrop = true,
            .analyse = analyseVignette,
            .spread = [](const Step&) { return std::optional(0); }};
}

}  // namespace edgewise
