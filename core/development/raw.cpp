// From a sensor's light to a picture: the lens's faults and capture sharpening, highlights, white balance and
// exposure, then one tone curve. Nothing is set from the photo's overall brightness, so frames that were
// exposed alike develop alike.

#include "core/development/raw.h"

#include "core/development/highlight_gains.h"
#include "core/development/lens.h"
#include "core/development/raw_curve.h"
#include "core/development/sharpening.h"
#include "core/image/encoding.h"
#include "core/image/orientation.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// A white-balance preset.
struct NamedLight {
    Parameter::Choice name;
    WhiteBalance light;
};

constexpr auto kNamedLights = std::to_array<NamedLight>({{{"daylight", "Daylight"}, {5500, 10}},
                                                         {{"cloudy", "Cloudy"}, {6500, 10}},
                                                         {{"shade", "Shade"}, {7500, 10}},
                                                         {{"tungsten", "Tungsten"}, {2850, 0}},
                                                         {{"fluorescent", "Fluorescent"}, {3800, 21}},
                                                         {{"flash", "Flash"}, {5500, 0}}});

/// What a development does to each run.
struct RawDeveloper {
    LensCorrection lens;
    float sharpening, noise;
    HighlightGains highlights;
    Matrix3 matrix;
    RawCurve curve;

    /// The sensor's light without colour fringes, and with the margin that `develop` reads.
    SharedImage lightOf(const StepInput& sensor, Rect region, int shrink) const {
        region = region.grown(1) & sensor.size().shrunk(shrink).rect();
        if (!lens.hasFringes()) return sensor.pixels(region, shrink);
        return sensor.keep(sensor.key().add(lens.fringeHash()).add(shrink), region,
                           [&](Rect part) { return lens.withoutFringes(sensor, part, shrink); });
    }

    void develop(const Image& light, const PixelRun& run, int shrink) const {
        // Sharpening is too fine to show in a shrunk picture.
        if (shrink == 1 && sharpening > 0) {
            readSharpened(light, sharpening, noise, run);
        } else {
            for (int c = 0; c < 3; ++c)
                std::copy_n(light.at(c, run.x, run.y), run.size(), run.rgb[c].begin());
        }
        highlights.applyTo(run, shrink);
        lens.undoVignetting(run, shrink);
        multiply(matrix, run.rgb);
        curve.applyTo(run.rgb);
        for (const auto row : run.rgb) toEncoded(row);
    }
};

Operation analyseRaw(const Step& step, const StepInput& input) {
    const Picture& photo = input.photo();
    const RawData& raw = photo.raw.value();
    const auto developer = std::make_shared<const RawDeveloper>(RawDeveloper{
        LensCorrection(step, photo, raw.lens.get()), step.number("sharpening"), raw.noise,
        HighlightGains(step, input), developmentMatrix(step, raw, photo), RawCurve(step, raw.isRendered)});
    const auto prepare = [developer](const StepInput& sensor, const RunFunction&, Rect region, int shrink) {
        return [=, light = developer->lightOf(sensor, region, shrink)](const PixelRun& run) {
            vectorised([&] { developer->develop(*light, run, shrink); });
        };
    };
    return {.kind = Operation::Kind::Pointwise,
            .prepare = prepare,
            .fillsRuns = true,
            .reach = developer->lens.reach(),
            .heldBytes = developer->highlights.bytes()};
}

void correctRawFraming(const Step& step, const Picture& photo, Framing& framing) {
    const RawData& raw = photo.raw.value();
    addDistortion(step, photo, raw.lens.get(), framing);
    if (!step.isOn("camera-frame")) return;
    const Affine upright = uprightFromStored(photo.metadata.orientation);
    const Point from = upright(raw.frame[0]), to = upright(raw.frame[1]);
    const auto [width, height] = framing.size;
    const auto whole = [](double share, int length) { return int(std::lround(share * length)); };
    const Rect frame{whole(std::min(from.x, to.x), width), whole(std::min(from.y, to.y), height),
                     whole(std::max(from.x, to.x), width), whole(std::max(from.y, to.y), height)};
    if (frame.empty() || frame == framing.size.rect()) return;
    framing = {frame.size(), framing.toSource.after(Affine::shift({double(frame.left), double(frame.top)}))};
}

std::vector<Parameter::Choice> balanceChoices() {
    std::vector<Parameter::Choice> choices{{"shot", "As shot"}};
    for (const NamedLight& named : kNamedLights) choices.push_back(named.name);
    choices.push_back({"custom", "Custom"});
    return choices;
}

}  // namespace

Step withOnlyGeometry(const Step& development) {
    Step plain(*development.type);
    for (const std::string_view key : {"lens", "distortion", "camera-frame"}) {
        if (development.type->parameter(key)) plain.set(key, development.value(key));
    }
    return plain;
}

RawData asKnownTo(const StepType& development, RawData raw) {
    if (development.version < 3) raw.calibrations.reset();
    return raw;
}

WhiteBalance whiteBalanceOf(const Step& development, const RawData& raw) {
    if (development.is("balance", "shot")) return whiteBalanceFromSensor(raw, raw.white);
    for (const NamedLight& named : kNamedLights) {
        if (development.is("balance", named.name.key)) return named.light;
    }
    return {development["temperature"], development["tint"]};
}

void setWhiteBalance(Step& development, WhiteBalance light) {
    development.set("balance", "custom")
        .setNearest("temperature", light.temperature)
        .setNearest("tint", light.tint);
}

void balanceOnGrey(Step& development, const RawData& raw, Rgb colour) {
    for (int c = 0; c < 3; ++c) colour[c] = greater(colour[c], 1e-5F) * raw.white[c];
    setWhiteBalance(development, whiteBalanceFromSensor(raw, colour));
}

Matrix3 developmentMatrix(const Step& development, const RawData& raw, const Picture& photo) {
    const Rgb white = development.is("balance", "shot") || photo.grey
                          ? raw.white
                          : sensorWhite(raw, whiteBalanceOf(development, raw));
    Rgb gains{};
    for (int c = 0; c < 3; ++c)
        gains[c] = raw.gain * std::exp2(development.number("exposure")) * raw.white[c] / white[c];
    return multiply(primariesUnder(raw, white).conversionTo(photo.primaries), diagonal(gains));
}

StepType rawDevelopment() {
    using enum Parameter::Kind;
    using enum Parameter::Place;
    StepType type{
        .key = "raw",
        .version = 3,
        .label = "Raw",
        .summary = "Develop a raw file",
        .parameters =
            {{.key = "balance",
              .label = "White balance",
              .help = "The light that the photo was taken in.",
              .kind = Choice,
              .choices = balanceChoices(),
              .place = Canvas},
             {.key = "temperature",
              .label = "Temperature",
              .help = "Of the light. A higher one makes the photo warmer.",
              .kind = Whole,
              .least = WhiteBalance::kWarmest,
              .most = WhiteBalance::kCoolest,
              .initial = 5500,
              .unit = "K",
              .logarithmic = true,
              .place = Canvas},
             {.key = "tint",
              .label = "Tint",
              .help = "From green to magenta.",
              .kind = Whole,
              .least = -WhiteBalance::kMostTint,
              .most = WhiteBalance::kMostTint,
              .place = Canvas},
             {.key = "exposure",
              .label = "Exposure",
              .help = "Lighter or darker, in stops, before the tone curve.",
              .least = -5,
              .most = 5,
              .unit = "EV",
              .sliderEnd = 2.5},
             {.key = "contrast",
              .label = "Contrast",
              .help = "The steepness of the tone curve.",
              .least = -1,
              .shownWhen = {"curve", "camera"}},
             {.key = "highlights",
              .label = "Highlights",
              .help = "Below 0, brings back skies and skin that have gone white.",
              .least = -1},
             {.key = "sharpening",
              .label = "Sharpening",
              .help = "Undoes the slight blur of lens and sensor, without rims. Judge it at 100%.",
              .initial = 0.2},
             {.key = "camera-frame",
              .label = "Camera's frame",
              .help = "Cuts to the shape or the digital zoom that was chosen in the camera.",
              .kind = Switch,
              .initial = true,
              .place = Canvas},
             {.key = "curve",
              .label = "Tone curve",
              .help = "Linear keeps the light as it was measured, for a Tone map step or an HDR export.",
              .kind = Choice,
              .choices = {{"camera", "Like a camera"}, {"linear", "Linear"}},
              .place = Advanced}},
        .startsNeutral = true,
        .analyse = analyseRaw,
        .correctFraming = correctRawFraming,
        // Earlier versions left the geometry alone, and a crop was placed on that picture.
        .inherit = [](Step& step, const Step&) {
            step.set({{"lens", false}, {"camera-frame", false}});
        }};
    std::ranges::copy(lensParameters(Advanced), std::back_inserter(type.parameters));
    return type;
}

}  // namespace edgewise
