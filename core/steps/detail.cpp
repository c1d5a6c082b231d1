// The Detail step (section 4.1 of the paper). The sparse norm filter's output is the base layer B, the rest
// of the input is the detail D, and the result is B + amount D. The operation renders B, and the amount
// enters only as its `mix`. `DetailLimits` moves rims, noise or pores from D to B, so that they stay as they
// are.

#include "core/steps/detail.h"

#include "core/base/parallel.h"
#include "core/edit/filter_parameters.h"
#include "core/edit/sampling.h"
#include "core/image/mixing.h"
#include "core/image/rows.h"
#include "core/solve/noise/detail_limits.h"

namespace edgewise {
namespace {

/// Below this radius, in shrunk pixels, a draft uses the box window: the shape no longer shows.
constexpr int kSmallestSoftDraft = 8;
/// The limits of `DetailLimits::radius`, in pixels, without and with a texture gate. They bound the margin.
constexpr int kWidestRim = 200, kWidestGate = 600;

/// What to leave out of the detail layer. Rims and noise are a harm only when detail is strengthened, and
/// pores and features are lost only when it is weakened.
DetailLimits detailLimitsOf(const DetailVariant& variant, const Step& step, const NoiseProfile* noise,
                            int shrink) {
    // Between these radii, in pixels, the texture gate takes over from the limit on each pixel.
    constexpr float kGatedFrom = 12, kGatedAt = 20;
    const bool strengthens = step["amount"] > 1, hasGate = variant.gatesByTexture;
    return {.radius = std::min(draftRadius(step.whole("radius"), shrink), hasGate ? kWidestGate : kWidestRim),
            .shrink = shrink,
            .rims = strengthens && step.isOn("guard"),
            .gated = hasGate ? smoothStep(kGatedFrom, kGatedAt, step.number("radius")) : 0,
            .noise = strengthens && step["noise"] > 0 ? noise : nullptr,
            .noiseScale = step.number("noise"),
            .pores = strengthens ? 0 : step.number("pores"),
            .features = strengthens || !hasGate ? 0 : step.number("features")};
}

/// The noise that reaches the step. It is measured on the original photo, so that no earlier step has to run
/// again for it, and a change before this step stays local. Earlier steps say how much of it they leave.
std::shared_ptr<const NoiseProfile> noiseBefore(const DetailVariant& variant, const StepInput& input) {
    NoiseProfile noise = *noiseProfileOf(input.original());
    const float left = variant.followsDenoise ? square(input.noiseLeft()) : 1;
    for (auto& rings : noise.spectrum) {
        for (float& variance : rings) variance *= left;
    }
    return std::make_shared<const NoiseProfile>(noise);
}

FilterOptions filterOf(const DetailVariant& variant, const Step& step, int shrink) {
    FilterOptions options{.p = step.number("p"),
                          .radius = draftRadius(step.whole("radius"), shrink),
                          .threshold = step.number("threshold")};
    if (step.is("window", "soft") && (shrink == 1 || options.radius >= kSmallestSoftDraft))
        options.window = Window::Soft;
    if (variant.adapt && shrink == 1) variant.adapt(options);
    return options;
}

/// How many pixels around a region the filter's passes and the limits read together.
int marginOf(const FilterOptions& options, int iterations, const DetailLimits& limits) {
    return std::max(filterMargin(options) * iterations + limits.baseMargin(), limits.photoMargin());
}

/// Limits a run of luma's detail, `luma` less `base`, to half the way from the brightest channel to white.
/// Where one is full, as in a sunset, more light only bleaches the colour. `share` fades the limit in.
void spareFullChannels(const Image& photo, const float* luma, int x, int y, float share,
                       std::span<float> base) {
    const float *red = photo.at(0, x, y), *green = photo.at(1, x, y), *blue = photo.at(2, x, y);
    vectorised([=] {
#pragma GCC ivdep
        for (std::size_t i = 0; i < base.size(); ++i) {
            const float room = std::abs(1 - greater(greater(red[i], green[i]), blue[i])) / 2;
            base[i] += share * greater(luma[i] - room - base[i], 0);
        }
    });
}

/// Renders input + mix (B - input), so a `mix` of 1 gives the base layer.
Image renderDetail(const DetailVariant& variant, const Step& step,
                   const std::shared_ptr<const NoiseProfile>& noise, const StepInput& input, Rect region,
                   int shrink, float mix) {
    FilterOptions options = filterOf(variant, step, shrink);
    const int iterations = step.whole("iterations");
    const float share = draftShare(step.whole("radius"), shrink);
    const DetailLimits limits = detailLimitsOf(variant, step, noise.get(), shrink);
    const Rect frame = input.size().shrunk(shrink).rect(),
               window = region.grown(marginOf(options, iterations, limits)) & frame;
    const SharedImage photo = input.pixels(window, shrink);
    const SharedImage alpha = input.alpha(window, shrink);
    options.mass = alpha.get();
    options.stop = input.stop();

    const bool isLuma = step.is("channels", "luma");
    const Image luma = isLuma ? lumaOf(*photo, window, input.photo().primaries) : Image();
    const Image& planes = isLuma ? luma : *photo;
    const auto mixWithInput = [&](int c, int x, int y, std::span<float> base) {
        if (share < 1) mixRows(photo->at(c, x, y), base.data(), share, nullptr, base);
        if (mix != 1) mixRows(photo->at(c, x, y), base.data(), mix, nullptr, base);
    };
    if (!isLuma && !limits.isNeeded())
        return sparseNormFilter(planes, region, options, iterations, mixWithInput);

    Image result = photo->blank(region, 3);
    const auto takeRow = [&](int channel, int x, int y, std::span<float> base) {
        const float* own = planes.at(channel, x, y);
        if (isLuma && limits.rims && limits.gated > 0)
            spareFullChannels(*photo, own, x, y, limits.gated, base);
        for (int c = channel; c <= (isLuma ? 2 : channel); ++c) {
            const float* original = photo->at(c, x, y);
            float* out = result.at(c, x, y);
            vectorised([=] {
#pragma GCC ivdep
                for (std::size_t i = 0; i < base.size(); ++i) out[i] = original[i] + (base[i] - own[i]);
            });
            mixWithInput(c, x, y, {out, base.size()});
        }
    };
    const Image base = sparseNormFilter(planes, region.grown(limits.baseMargin()) & frame, options,
                                        iterations, limits.isNeeded() ? RowHook() : takeRow);
    if (limits.isNeeded()) limitBase(planes, base, region, limits, takeRow);
    return result;
}

std::string_view purposeOfDetail(const Step& step) {
    return step["amount"] == 1                   ? ""
           : step["amount"] < 1                  ? "Smooth"
           : step["radius"] <= kWidestSharpening ? "Sharpen"
                                                 : "Clarity";
}

}  // namespace

std::optional<int> detailSpread(const DetailVariant& variant, const Step& step) {
    const NoiseProfile anyNoise;
    return marginOf(filterOf(variant, step, 1), step.whole("iterations"),
                    detailLimitsOf(variant, step, &anyNoise, 1));
}

void showDifference(Image& result, const Image& input) {
    const Rect region = result.bounds();
    parallelRows(region.top, region.bottom, [&](int y) {
        for (int c = 0; c < 3; ++c) {
            const float* original = input.at(c, region.left, y);
            for (float& value : result.row(c, y)) value = 0.5F + value - *original++;
        }
    });
}

Operation analyseDetail(const DetailVariant& variant, const Step& step, const StepInput& input) {
    if (step["amount"] == 1) return {};
    // From `kGridRadius` on, the filter reads its margins cheaply, so the reach is declared smaller than the
    // radius and tiles stay small.
    const int radius = step.whole("radius");
    const auto noise = step["amount"] > 1 && step["noise"] > 0 ? noiseBefore(variant, input) : nullptr;
    const auto render = std::bind_front(renderDetail, variant, step, noise);
    const bool hasLimits = step.isOn("guard") || step["noise"] > 0 ||
                           detailLimitsOf(variant, Step(step).set("amount", 0), nullptr, 1).isNeeded();
    return {.render = [=](const StepInput& from, Rect region,
                          int shrink) { return render(from, region, shrink, 1); },
            .mix = 1 - step.number("amount"),
            .renderMixed = render,
            .renderKey = Step(step).set("amount", 0).values().hash().add(hasLimits && step["amount"] > 1),
            .reach = (radius < kGridRadius ? radius : radius / 3) * step.whole("iterations")};
}

StepType detailStep() {
    using enum Parameter::Kind;
    using enum Parameter::Place;
    Parameter radius = radiusParameter(10, "The size of the largest detail that is changed.", 400);
    radius.scales = true;
    const auto guarded = [](std::vector<Setting> settings) {
        settings.insert(settings.end(), {{"channels", "luma"}, {"guard", true}, {"noise", 1}});
        return settings;
    };
    StepType type{
        .key = "detail",
        .version = 3,
        .label = "Detail",
        .group = StepGroup::Detail,
        .summary = "Sharpen, add clarity or smooth, and leave edges as they are",
        .parameters =
            {{.key = "amount",
              .label = "Amount",
              .help = "From removing the detail to making it five times as strong.",
              .most = 5,
              .initial = 2,
              .neutral = 1},
             radius,
             normParameter(0.2, Main),
             {.key = "guard",
              .label = "Hold back rims",
              .help = "When strengthening: edges do not overshoot, and plain areas beside them stay plain.",
              .kind = Switch,
              .place = Advanced},
             {.key = "noise",
              .label = "Spare noise",
              .help = "When strengthening: detail below this many times the measured noise gains nothing.",
              .most = 3,
              .place = Advanced},
             {.key = "pores",
              .label = "Keep pores",
              .help = "When smoothing: the share of the finest detail that stays.",
              .place = Advanced},
             {.key = "features",
              .label = "Keep features",
              .help = "When smoothing: how far to spare dense, strong detail such as eyes, nails and hair.",
              .place = Advanced},
             thresholdParameter(0.04),
             {.key = "iterations",
              .label = "Passes",
              .help = "Each further pass flattens the base layer more.",
              .kind = Whole,
              .least = 1,
              .most = 10,
              .initial = 1,
              .place = Advanced},
             {.key = "channels",
              .label = "Work on",
              .help = "Luminance leaves colours and colour noise alone, and is faster.",
              .kind = Choice,
              .choices = {{"rgb", "Each channel"}, {"luma", "Luminance"}},
              .place = Advanced},
             {.key = "window",
              .label = "Window",
              .help = "A soft window leaves no square footprint at large radii.",
              .kind = Choice,
              .choices = {{"box", "Square"}, {"soft", "Soft"}},
              .place = Advanced}},
        .presets =
            {{"Clarity",
              guarded(
                  {{"amount", 2.6}, {"radius", 120}, {"p", 0.2}, {"threshold", 0.085}, {"window", "soft"}})},
             {"Fine sharpen", guarded({{"amount", 2.6}, {"radius", 2}, {"p", 1.2}, {"threshold", 0.06}})},
             {"Soften skin",
              {{"amount", 0.1},
               {"radius", 40},
               {"p", 0.1},
               {"threshold", 0.055},
               {"pores", 0.8},
               {"features", 1},
               {"window", "soft"}}},
             {"Cartoon",
              {{"amount", 0}, {"radius", 16}, {"p", 0.05}, {"threshold", 0.012}, {"iterations", 5}}},
             {"Denoise", {{"amount", 0.1}, {"radius", 3}, {"p", 0.05}}, false}},
        .start = guarded({}),
        .views = {{"Base", "The photo without its detail.", {{"amount", 0}}},
                  {"Detail", "What the amount acts on, three times as strong.", {{"amount", 4}}}},
        .purpose = purposeOfDetail};
    static constexpr DetailVariant kNewest;
    return withDetailFunctions<kNewest>(std::move(type));
}

}  // namespace edgewise
