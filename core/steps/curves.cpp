// The Curves step: a master spline that preserves hue, then a spline for each channel, on encoded values.

#include "core/edit/step.h"
#include "core/image/rows.h"
#include "core/image/spline.h"
#include "core/image/tone_table.h"

namespace edgewise {
namespace {

constexpr std::array<std::string_view, 3> kChannelCurves{"red", "green", "blue"};

/// A spline on encoded values, or nothing for the diagonal. Beyond 0 and 1 it goes on at slope 1, so that a
/// later step can still bring back what lies there.
std::optional<ToneTable> tableOf(const Points& points) {
    if (points == Points{{0, 0}, {1, 1}}) return std::nullopt;
    return ToneTable(1024, 1, Spline(points), 1);
}

/// The input's histogram for the curve editor: one row of counts for each channel, over encoded 0 to 1.
Image histogramOf(const StepInput& input) {
    constexpr int kBins = 128;
    constexpr std::int64_t kCountedPixels = 60'000;  // Enough for hundreds in each bin.
    const SharedImage overview = input.whole(input.size().shrinkToFit(kCountedPixels));
    Image counts = filledImage(Size{kBins, 1}.rect(), {kBins, 1}, 3, 0);
    for (int c = 0; c < 3; ++c) {
        for (int y = overview->bounds().top; y < overview->bounds().bottom; ++y) {
            for (const float value : overview->row(c, y))
                counts(c, int(within(value * kBins, 0, kBins - 1)), 0) += 1;
        }
    }
    return counts;
}

Operation analyseCurves(const Step& step, const StepInput& input) {
    const Findings findings{{"histogram", input.memoize(input.key(), [&] { return histogramOf(input); })}};
    if (step.values() == Values(step.declared())) return {.findings = findings};
    std::array<std::optional<ToneTable>, 3> curves;
    for (int c = 0; c < 3; ++c) curves[c] = tableOf(step.points(kChannelCurves[c]));
    Operation operation =
        pointwise([curves, master = tableOf(step.points("master"))](const PixelRun& run, int) {
            if (master) applyKeepingHue([&](std::span<float> values) { master->applyTo(values); }, run.rgb);
            for (int c = 0; c < 3; ++c) {
                if (const std::optional<ToneTable>& curve = curves[c]) curve->applyTo(run.rgb[c]);
            }
        });
    operation.findings = findings;
    return operation;
}

Parameter curveParameter(std::string_view key, std::string_view label, std::string_view help) {
    return {.key = key, .label = label, .help = help, .kind = Parameter::Kind::Curve};
}

}  // namespace

StepType curvesStep() {
    return {.key = "curves",
            .label = "Curves",
            .summary = "Shape the tones, together or in each channel",
            .parameters = {curveParameter("master", "All", "Tones, without a change of hue."),
                           curveParameter("red", "Red", "Up for red, down for cyan."),
                           curveParameter("green", "Green", "Up for green, down for magenta."),
                           curveParameter("blue", "Blue", "Up for blue, down for yellow.")},
            .presets = {{"More contrast", {{"master", Points{{0, 0}, {0.25, 0.19}, {0.75, 0.81}, {1, 1}}}}},
                        {"Lighter", {{"master", Points{{0, 0}, {0.45, 0.56}, {1, 1}}}}},
                        {"Matte", {{"master", Points{{0, 0.08}, {0.25, 0.23}, {0.75, 0.78}, {1, 0.96}}}}}},
            .startsNeutral = true,
            .addsColour = true,
            .unmixes = true,
            .analyse = analyseCurves,
            .spread = [](const Step&) { return std::optional(0); }};
}

}  // namespace edgewise
