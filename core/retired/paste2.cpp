// Paste, version 2. "Match the light" takes the colour of what lies around for that of the light, and the
// renderer applies the mask. Version 3 estimates the light itself, and has shadows, skies and attached steps.

#include <numeric>

#include "core/composite/removal.h"
#include "core/edit/released.h"
#include "core/image/encoding.h"
#include "core/image/rows.h"
#include "core/steps/paste.h"

namespace edgewise {
namespace {

/// The most pixels in the small copy.
constexpr std::int64_t kSurroundingPixels = 6'000;
/// The limits of the shifts in tone and in colour, in stops. Surroundings have colours of their own, and a
/// meadow must not turn a face green.
constexpr float kMostStops = 2, kMostColourStops = 0.4F;

/// The illuminant in stops for each channel, with Gaussian weights around the middle of the box. Light shows
/// best on pale things, so this is a mean of fourth powers (Finlayson and Trezzi 2004).
Rgb illuminantAround(const PlaceInPhoto& place, const Primaries& primaries) {
    const int shrink = place.photo.size().shrinkToFit(kSurroundingPixels);
    Image small = place.photo.whole(shrink)->copy();
    convertPrimaries(small, place.photo.photo().primaries, primaries);
    const SharedImage alpha = place.photo.alpha(small.bounds(), shrink);
    const Rect box = place.box;
    const Point middle{(box.left + box.right) / 2., (box.top + box.bottom) / 2.};
    const double reach = box.size().longSide() / 2. + place.photo.size().longSide() / 8.;
    std::array<double, 3> sums{};
    double total = 1e-30;
    for (int y = 0; y < small.height(); ++y) {
        for (int c = 0; c < 3; ++c) toLinear(small.row(c, y));
        for (int x = 0; x < small.width(); ++x) {
            const auto distance = float((Point{x + 0.5, y + 0.5} * shrink - middle).length() / reach);
            const double weight = std::exp(-square(distance)) * (alpha ? (*alpha)(0, x, y) : 1);
            for (int c = 0; c < 3; ++c) sums[c] += weight * square(square(within(small(c, x, y), 0, 1)));
            total += weight;
        }
    }
    Rgb stops;
    for (int c = 0; c < 3; ++c) stops[c] = float(std::log2(sums[c] / total + 1e-12) / 4);
    return stops;
}

Rgb gainsToMatchSurroundings(const PlaceInPhoto& from, const PlaceInPhoto& to, float share) {
    const Primaries& primaries = to.photo.photo().primaries;
    const Rgb oldIlluminant = illuminantAround(from, primaries), luminance = primaries.luminance();
    Rgb shift = illuminantAround(to, primaries);
    for (int c = 0; c < 3; ++c) shift[c] -= oldIlluminant[c];
    const float tone = std::inner_product(shift.begin(), shift.end(), luminance.begin(), 0.F);
    for (float& value : shift)
        value = std::exp2(share *
                          (softlyLimited(tone, kMostStops) + softlyLimited(value - tone, kMostColourStops)));
    return shift;
}

constexpr PasteMethods kPaste2Methods{removalOf, gainsToMatchSurroundings};

}  // namespace

StepType paste2Step() {
    StepType type = releasedStep("paste", 2);
    type.addsColour = type.changesAlpha = type.changesScene = true;
    type.analyse = analysePaste<kPaste2Methods>;
    type.extent = pasteExtent;
    type.missingInput = missingForPaste;
    type.follow = followPaste<kPaste2Methods>;
    type.refit = refitPaste;
    return type;
}

}  // namespace edgewise
