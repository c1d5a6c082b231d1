// The light is estimated on a small copy of each photo, from its lit surfaces, which the sky is not.
//
// Daylight and lamps lie along one line of colours, from blue to orange, so only pixels near that line vote.
// Most of those are warmer than their light (skin, straw, wood, stone) and few are cooler, so the light lies
// at the cool end of the votes and not at their mean. Its strength is that of the palest
// surfaces, with some allowance for sun or shade around the object.

#include "core/composite/light_match.h"

#include <numeric>

#include "core/image/encoding.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The most pixels in the small copy.
constexpr std::int64_t kMeasuredPixels = 12'000;
/// The limits of the shifts, in stops. Each photo's exposure and white balance have already made up for most
/// of the difference between two lights, and real lights differ little in tint.
constexpr float kMostStops = 1.2F, kMostWarmth = 1, kMostTint = 0.12F;
/// Along the line of lights, green moves by this share of red's change and the rest of blue's.
constexpr float kGreenFollowsRed = 0.45F;
/// The standard deviations of a vote's weight, in stops from grey along that line and across it.
constexpr float kWarmthSpread = 0.9F, kTintSpread = 0.2F;
/// The share of the votes that is cooler than the light.
constexpr double kCoolerShare = 0.25;
/// Grey counts as if this share of the lit pixels had voted for it, so that a few votes decide little.
constexpr double kGreyPrior = 0.02;

/// All in stops. Warmth is red over blue, and tint is green's excess over the line of lights.
struct SceneLight {
    float strength, warmth, tint;
};

/// A photo's small copy in linear light. A fourth channel says how surely each pixel is a lit surface.
Image litSurfacesOf(const StepInput& photo, int shrink, const Primaries& primaries) {
    Image colour = photo.whole(shrink)->copy();
    convertPrimaries(colour, photo.photo().primaries, primaries);
    Image lit = colour.blank(4);
    double meanGreen = 1e-6;
    for (int y = 0; y < lit.height(); ++y) {
        for (int c = 0; c < 3; ++c) {
            std::ranges::transform(colour.row(c, y), lit.row(c, y).begin(),
                                   [](float value) { return within(value, 0.01F, 1); });
            toLinear(lit.row(c, y));
        }
        for (const float green : lit.row(1, y)) meanGreen += green / double(lit.bounds().area());
    }
    // The sky hangs from the top of each column, for as long as its blue is brighter than the photo's mean.
    constexpr float kWeightOfSky = 0.02F;
    const SharedImage alpha = photo.alpha(lit.bounds(), shrink);
    for (int x = 0; x < lit.width(); ++x) {
        float sky = 1 - kWeightOfSky;
        for (int y = 0; y < lit.height(); ++y) {
            sky = lesser(sky, smoothStep(0.6F, 1.2F, lit(2, x, y) / float(meanGreen)));
            lit(3, x, y) = (1 - sky) * (alpha ? (*alpha)(0, x, y) : 1);
        }
    }
    return lit;
}

using Votes = std::vector<std::pair<float, double>>;  ///< Each a value and its weight.

/// The value below which this share of the weight lies, or 0 without votes.
float quantileOf(Votes votes, double share) {
    std::ranges::sort(votes);
    double left = 0;
    for (const auto& vote : votes) left += share * vote.second;
    const auto found =
        std::ranges::find_if(votes, [&](const auto& vote) { return (left -= vote.second) < 0; });
    return found == votes.end() ? 0 : found->first;
}

/// The light's colour, which is the same all over the photo.
struct LightColour {
    Image lit;
    float warmth = 0, tint = 0;
    float white = 1;  ///< The level of the palest lit surfaces.

    std::size_t bytes() const { return lit.bytes(); }
};

LightColour lightColourOf(Image lit) {
    constexpr float kClipped = 0.97F;
    Votes warmths, levels;
    double total = 1e-30, brightness = 0, tints = 0;
    for (int y = 0; y < lit.height(); ++y) {
        for (int x = 0; x < lit.width(); ++x) {
            const float red = lit(0, x, y), green = lit(1, x, y), blue = lit(2, x, y);
            levels.emplace_back(std::max({red, green, blue}), lit(3, x, y));
            if (std::max({red, green, blue}) > kClipped) continue;
            const float warmth = std::log2(red / blue),
                        tint = std::log2(green / blue) - kGreenFollowsRed * warmth;
            const double weight =
                green * lit(3, x, y) *
                std::exp(-(square(warmth / kWarmthSpread) + square(tint / kTintSpread)) / 2);
            warmths.emplace_back(warmth, weight);
            total += weight;
            tints += weight * tint;
            brightness += green * lit(3, x, y);
        }
    }
    constexpr double kWhiteQuantile = 0.97;
    const double trust = total / (total + kGreyPrior * brightness);
    return {std::move(lit), float(trust * quantileOf(std::move(warmths), kCoolerShare)),
            float(trust * tints / total), greater(quantileOf(std::move(levels), kWhiteQuantile), 1e-3F)};
}

SceneLight lightAt(const PlaceInPhoto& place, const Primaries& primaries) {
    const int shrink = place.photo.size().shrinkToFit(kMeasuredPixels);
    const auto colour = place.photo.memoize(place.photo.key().add(primaries.luminance()[0]), [&] {
        return lightColourOf(litSurfacesOf(place.photo, shrink, primaries));
    });
    // Light shows best on pale things, so means are of fourth powers (Finlayson and Trezzi 2004). A dark
    // place is as often dark stuff as it is shade, so only this share of its difference counts.
    constexpr float kLocalShare = 0.5F;
    const Image& lit = colour->lit;
    const Rect box = place.box;
    const Point middle{(box.left + box.right) / 2., (box.top + box.bottom) / 2.};
    const double reach = box.size().longSide() / 2. + place.photo.size().longSide() / 8.;
    double sum = 1e-40, total = 1e-30, wholeSum = sum, wholeTotal = total;
    for (int y = 0; y < lit.height(); ++y) {
        for (int x = 0; x < lit.width(); ++x) {
            const Point away = (Point{x + 0.5, y + 0.5} * shrink - middle) * (1 / reach);
            const double weight = lit(3, x, y) * std::exp(-float(away.x * away.x + away.y * away.y));
            const float power = square(square(std::max({lit(0, x, y), lit(1, x, y), lit(2, x, y)})));
            wholeSum += lit(3, x, y) * power;
            wholeTotal += lit(3, x, y);
            sum += weight * power;
            total += weight;
        }
    }
    const auto local = float(std::log2(sum / total * wholeTotal / wholeSum) / 4);
    return {std::log2(colour->white) + kLocalShare * local, colour->warmth, colour->tint};
}

}  // namespace

Rgb gainsOf(float stops, float warmth, float tint, const Primaries& primaries) {
    Rgb gains{std::exp2(warmth), std::exp2(kGreenFollowsRed * warmth + tint), 1};
    const Rgb luminance = primaries.luminance();
    const float scale =
        std::exp2(stops) / std::inner_product(gains.begin(), gains.end(), luminance.begin(), 0.F);
    for (float& gain : gains) gain *= scale;
    return gains;
}

Rgb gainsToMatchLight(const PlaceInPhoto& from, const PlaceInPhoto& to, float share) {
    const Primaries& primaries = to.photo.photo().primaries;
    const SceneLight old = lightAt(from, primaries), now = lightAt(to, primaries);
    return gainsOf(share * softlyLimited(now.strength - old.strength, kMostStops),
                   share * softlyLimited(now.warmth - old.warmth, kMostWarmth),
                   share * softlyLimited(now.tint - old.tint, kMostTint), primaries);
}

}  // namespace edgewise
