// The Curves step: a master spline that preserves hue, then a spline for each channel, on encoded values.

#include "core/edit/row_render.h"
#include "core/edit/step.h"
#include "core/image/primaries.h"
#include "core/image/rows.h"
#include "core/image/spline.h"

namespace edgewise {
namespace {

constexpr std::array<std::string_view, 3> kChannelCurves{"red", "green", "blue"};

/// A lookup table of a spline on encoded values. Beyond 0 and 1 it goes on at slope 1, so that a later step
/// can still bring back what lies there.
class CurveTable {
public:
    explicit CurveTable(const Points& points) : isIdentity_(points == Points{{0, 0}, {1, 1}}) {
        const Spline spline(points);
        for (std::size_t i = 0; i < values_.size(); ++i) values_[i] = float(spline(double(i) / kSpans));
    }

    bool isIdentity() const { return isIdentity_; }
    float operator()(float value) const {
        const float inside = within(value, 0, 1), place = inside * kSpans;
        const int index = int(place);
        return values_[index] + (place - float(index)) * (values_[index + 1] - values_[index]) +
               (value - inside);
    }

private:
    static constexpr int kSpans = 1024;
    bool isIdentity_;
    std::array<float, kSpans + 2> values_{};
};

/// The largest and the smallest channel go through the curve, and the third keeps its place between them. So
/// contrast strengthens colour as it does on film, but skin does not turn yellow nor sky cyan.
void applyKeepingHue(const CurveTable& curve, const RgbRows& rows) {
    const auto [red, green, blue] = rows;
#pragma GCC ivdep
    for (std::size_t x = 0; x < red.size(); ++x) {
        const float most = greater(greater(red[x], green[x]), blue[x]),
                    least = lesser(lesser(red[x], green[x]), blue[x]), newLeast = curve(least),
                    gain = (curve(most) - newLeast) / greater(most - least, 1e-9F);
        red[x] = newLeast + gain * (red[x] - least);
        green[x] = newLeast + gain * (green[x] - least);
        blue[x] = newLeast + gain * (blue[x] - least);
    }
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
    Operation operation{
        .findings = {{"histogram", input.memoize(input.key(), [&] { return histogramOf(input); })}}};
    if (step.values() == Values(step.declared())) return operation;
    std::vector<CurveTable> curves;
    curves.reserve(kChannelCurves.size());
    for (const std::string_view key : kChannelCurves) curves.emplace_back(step.points(key));
    const auto applyCurves = [curves, master = CurveTable(step.points("master"))](const RgbRows& rows, int,
                                                                                  int, int) {
        if (!master.isIdentity()) applyKeepingHue(master, rows);
        for (int c = 0; c < 3; ++c) {
            if (curves[c].isIdentity()) continue;
            for (float& value : rows[c]) value = curves[c](value);
        }
    };
    operation.render = renderByRows(applyCurves);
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
            .addsColour = true,
            .unmixes = true,
            .analyse = analyseCurves,
            .spread = [](const Step&) { return std::optional(0); }};
}

}  // namespace edgewise
