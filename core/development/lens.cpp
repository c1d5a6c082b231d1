#include "core/development/lens.h"

#include "core/image/orientation.h"
#include "core/image/warp.h"

namespace edgewise {
namespace {

/// What the sliders do in the corners at full travel: move them by this share of their distance from the
/// middle, move one colour by this share, and lighten them by these stops.
constexpr double kDistortionRange = 0.15, kFringeRange = 0.002, kVignettingStops = 2;

/// The profile if the step uses it, and else one that corrects nothing.
LensProfile profileInUse(const Step& step, const LensProfile* profile) {
    return profile && step.isOn("lens") ? *profile : LensProfile();
}

/// A distortion about the profile's axis in the upright photo, as yet without a curve.
Distortion aboutAxis(const LensProfile& profile, const Picture& photo) {
    const Affine upright = uprightFromStored(photo.metadata.orientation);
    const Point axis = upright(profile.axis);
    const auto [width, height] = photo.size();
    return {.axis = {axis.x * width, axis.y * height},
            .radius = std::hypot(width, height) / 2,
            .tangential = upright(profile.tangential) - upright.origin};
}

Parameter lensSlider(std::string_view key, std::string_view label, std::string_view help,
                     Parameter::Place place) {
    return {.key = key, .label = label, .help = help, .least = -1, .place = place};
}

}  // namespace

std::vector<Parameter> lensParameters(Parameter::Place sliders) {
    return {
        {.key = "lens",
         .label = "Lens profile",
         .help = "Corrects distortion, colour fringes and vignetting, as the file or Lensfun knows them.",
         .kind = Parameter::Kind::Switch,
         .initial = true,
         .place = Parameter::Place::Canvas},
        lensSlider("distortion", "Distortion", "Above 0 straightens lines that bow outwards.", sliders),
        lensSlider("vignetting", "Vignetting", "Above 0 lightens the corners.", sliders),
        lensSlider("red-fringes", "Red fringes", "Removes red and cyan rims towards the corners.", sliders),
        lensSlider("blue-fringes", "Blue fringes", "Removes blue and yellow rims towards the corners.",
                   sliders)};
}

LensCorrection::LensCorrection(const Step& step, const Picture& photo, const LensProfile* profile) {
    const LensProfile known = profileInUse(step, profile);
    const Distortion about = aboutAxis(known, photo);
    axis_ = about.axis;
    radius_ = about.radius;
    const auto fringe = [&](const RadialCurve& curve, double slider) {
        if (!curve && slider == 0) return Distortion();
        return Distortion{axis_, radius_, RadialCurve::invertible([&](double distance) {
                              return curve(distance) * (1 + kFringeRange * slider);
                          })};
    };
    red_ = fringe(known.red, step["red-fringes"]);
    blue_ = fringe(known.blue, step["blue-fringes"]);
    if (const double stops = kVignettingStops * step["vignetting"]; known.vignetting || stops != 0) {
        constexpr int kSpans = 1024;
        gains_.emplace(
            kSpans, float(RadialCurve::kEnd * RadialCurve::kEnd),
            [&](double squared) { return known.vignetting(std::sqrt(squared)) * std::exp2(stops * squared); },
            0.F);
    }
}

int LensCorrection::reach() const {
    const double shift = std::max(std::abs(red_.scale(1) - 1), std::abs(blue_.scale(1) - 1)) * radius_;
    return hasFringes() ? int(shift) + 4 : 0;
}

Image LensCorrection::withoutFringes(const StepInput& input, Rect region, int shrink) const {
    const Size size = input.size().shrunk(shrink);
    const std::array<PixelMap, 3> maps{
        {{Homography(), red_.shrunk(shrink)}, {}, {Homography(), blue_.shrunk(shrink)}}};
    const SharedImage pixels =
        input.pixels(region | warpSource(maps[0], region, size) | warpSource(maps[2], region, size), shrink);
    Image result(region, size, 3);
    for (int c = 0; c < 3; ++c) warpChannel(*pixels, c, maps[c], result);
    return result;
}

void LensCorrection::undoVignetting(const PixelRun& run, int shrink) const {
    if (!gains_) return;
    const auto perPixel = float(shrink / radius_), left = float((shrink / 2. - axis_.x) / radius_),
               down = float(((run.y + 0.5) * shrink - axis_.y) / radius_);
    RunValues gains;
    for (int x = 0, first = run.x; x < int(run.size()); ++x) {
        const float across = left + perPixel * float(first + x);
        gains[x] = across * across + down * down;
    }
    gains_->applyTo(gains.first(run.size()));
    for (const std::span<float> row : run.rgb) {
        for (std::size_t x = 0; x < row.size(); ++x) row[x] *= gains[x];
    }
}

void addDistortion(const Step& step, const Picture& photo, const LensProfile* profile, Framing& framing) {
    const LensProfile known = profileInUse(step, profile);
    const double bend = kDistortionRange * step["distortion"];
    if (!known.distortion && bend == 0) return;
    Distortion& lens = framing.toSource.lens;
    if (!lens) lens = aboutAxis(known, photo);
    lens.scale = RadialCurve::invertible([&, earlier = lens.scale](double distance) {
        double scale = 1 - bend * distance * distance;
        scale *= known.distortion(distance * scale);
        return scale * earlier(distance * scale);
    });
}

}  // namespace edgewise
