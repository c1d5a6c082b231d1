// Merges an exposure bracket. Small copies of the frames are used to align them, to calibrate the camera's
// response and the exposures, and to find what has moved. The full-size frames are then warped, converted to
// linear light and blended, a strip at a time.

#include "core/solve/merge/bracket.h"

#include <numeric>

#include "core/image/encoding.h"
#include "core/image/resample.h"
#include "core/image/warp.h"
#include "core/solve/merge/alignment.h"
#include "core/solve/merge/blend.h"
#include "core/solve/merge/calibration.h"
#include "core/solve/merge/ghosts.h"

namespace edgewise {
namespace {

constexpr int kMergedRows = 64;        // The height of a strip.
constexpr double kSameExposure = 0.1;  // Frames that span fewer stops than this have one exposure.

Error nothingToMerge() {
    return Error("the photos all have the same exposure, so there is nothing to merge");
}

/// Subtracts the black level, and rescales so that white stays at 1.
void removeBlack(Image& levels, const Rgb& black) {
    if (black == Rgb{}) return;
    levels = computeImage(levels, 3,
                          [&](int c, int x, int y) { return (levels(c, x, y) - black[c]) / (1 - black[c]); });
}

/// A frame's working state during the merge. Its "levels" are encoded values in channels that all frames
/// share and that clip at 1: a raw file's sensor before any white balance, or else the reference's primaries.
struct Shot {
    const Asset* photo;
    std::optional<double> statedStops;  ///< log2 of the given exposure, if there is one.
    Matrix3 toLevels{};                 ///< From the picture's linear RGB to the shared channels.
    Image small;                        ///< The levels, shrunk and then aligned to the reference.
    Affine fromReference;               ///< Maps the reference's shrunk pixels to this frame's.
};

/// Converts some of the shot's own pixels, which for a raw file are linear, to levels.
Image levelsOf(const Shot& shot, Image pixels) {
    if (!shot.photo->picture.raw) {
        transformLight(pixels, shot.toLevels);
        return pixels;
    }
    parallelRows(pixels.bounds().top, pixels.bounds().bottom, [&](int y) {
        multiply(shot.toLevels, rgbRows(pixels, y));
        for (const auto row : rgbRows(pixels, y)) toEncoded(row);
    });
    return pixels;
}

/// Sets each shot's `toLevels`. Returns the matrix from the shared channels back to the reference's linear
/// RGB.
Matrix3 chooseLevels(std::vector<Shot>& shots, const Picture& reference) {
    float saturation = 1;
    for (const Shot& shot : shots)
        saturation = std::min(saturation, shot.photo->picture.raw.value_or(RawData()).saturation);
    const auto toLevels = [&](const Picture& picture) {
        if (!picture.raw) return picture.primaries.conversionTo(reference.primaries);
        const auto [red, green, blue] = picture.raw->white;
        return diagonal({red / saturation, green / saturation, blue / saturation});
    };
    for (Shot& shot : shots) shot.toLevels = toLevels(shot.photo->picture);
    if (!reference.raw) return diagonal({1, 1, 1});
    const float gain = reference.raw->gain;
    return multiply(reference.raw->primaries.conversionTo(reference.primaries),
                    multiply(diagonal({gain, gain, gain}), inverse(toLevels(reference))));
}

/// Sets each shot's `small` and `fromReference`. A shot is matched with its neighbour in exposure, which
/// looks most like it, and the transforms are chained outwards from the reference.
void alignShots(std::vector<Shot>& shots, int reference, int shrink, const std::stop_token& stop) {
    for (Shot& shot : shots) {
        const StoredImage& whole = shot.photo->picture.colour;
        shot.small = levelsOf(shot, whole.shrunk(shrink, whole.size().shrunk(shrink).rect(), nullptr, stop));
    }
    for (const int direction : {-1, 1}) {
        for (int i = reference + direction; i >= 0 && i < std::ssize(shots); i += direction) {
            throwIfStopped(stop);
            shots[i].fromReference = shots[i - direction].fromReference.then(
                findAlignment(shots[i - direction].small, shots[i].small));
        }
    }
    for (Shot& shot : shots)
        shot.small = warpImage(shot.small, shot.fromReference, shot.small.bounds(), shot.small.frame());
}

/// Finds the response and the exposures. Stated exposures that do not fit the pixels are dropped, with a
/// warning. Throws Error if an exposure cannot be found, or if all are the same.
Calibration calibrateShots(const std::vector<Shot>& shots, bool isLinear, Warnings& warnings) {
    std::vector<LevelPairs> pairs;
    StatedStops stated{shots.front().statedStops};
    for (std::size_t i = 1; i < shots.size(); ++i) {
        pairs.push_back(matchLevels(shots[i - 1].small, shots[i].small));
        stated.push_back(shots[i].statedStops);
        if (!pairs.back().empty() || (stated[i - 1] && stated[i])) continue;
        throw FileError(
            shots[i].photo->name,
            "shares no tones with " + shots[i - 1].photo->name + ", so its exposure cannot be measured",
            Remedy::GiveExposureTimes);
    }
    const bool isStated = std::ranges::all_of(stated, [](const auto& stops) { return stops.has_value(); });
    if (std::ranges::none_of(pairs, &LevelPairs::empty) && !areStopsPlausible(pairs, stated)) {
        warnings.emplace_back(
            "the exposure times do not fit the photos, so the steps between them were measured");
        std::ranges::fill(stated, std::nullopt);
    }
    Calibration found = calibrate(pairs, stated, isLinear);
    if (!isStated && found.stops.back() < kSameExposure) throw nothingToMerge();
    return found;
}

/// Returns two channels: the agreement, and a feathered mask of the area that the shot covers. Both are 0
/// outside that area.
Image maskedToShot(const Image& agreement, const Affine& fromReference) {
    constexpr double kFeather = 4;  // Pixels of the small copy.
    return computeImage(agreement, 2, [&](int c, int x, int y) {
        const Point own{x + 0.5, y + 0.5}, at = fromReference(own),
                                           size{double(agreement.width()), double(agreement.height())};
        // Only a side on which the shot falls short of the picture is feathered.
        const auto share = [&](double inShot, double inPicture) {
            return inShot / std::min(inPicture, kFeather);
        };
        const double inside =
            std::min({share(at.x, own.x), share(at.y, own.y), share(size.x - at.x, size.x - own.x),
                      share(size.y - at.y, size.y - own.y)});
        return smoothStep(0.25F, 1, float(inside)) * (c == 0 ? agreement(0, x, y) : 1);
    });
}

/// The indices of the frames, darkest first. Throws Error if their sizes differ, or if all state the same
/// exposure.
std::vector<int> orderOf(const Bracket& bracket) {
    std::vector<SharedAsset> photos;
    for (const auto& [photo, exposure] : bracket.frames) {
        requireSameSize(*photo, bracket.frames.front().photo->picture.size());
        photos.push_back(photo);
    }
    const auto [least, most] = std::ranges::minmax(bracket.frames, {}, &Bracket::Frame::exposure);
    if (least.exposure > 0 && least.exposure == most.exposure) throw nothingToMerge();
    return darkestFirst(photos);
}

}  // namespace

std::vector<double> exposuresFrom(const std::vector<CameraSettings>& settings) {
    const auto allHave = [&](double CameraSettings::*member) {
        return std::ranges::all_of(settings, [&](const CameraSettings& each) { return each.*member > 0; });
    };
    const bool byAperture = allHave(&CameraSettings::aperture), byIso = allHave(&CameraSettings::iso);
    std::vector<double> exposures;
    exposures.reserve(settings.size());
    for (const auto& [seconds, aperture, iso] : settings)
        exposures.push_back(seconds * (byIso ? iso : 1) / (byAperture ? aperture * aperture : 1));
    if (std::ranges::adjacent_find(exposures, std::not_equal_to()) == exposures.end())
        std::ranges::fill(exposures, 0);
    return exposures;
}

std::vector<int> darkestFirst(const std::vector<SharedAsset>& photos) {
    std::vector<double> sums;
    for (const SharedAsset& photo : photos) {
        const auto [width, height] = photo->picture.size().shrunk(2);
        double& sum = sums.emplace_back();
        for (int y = 0; y < height; y += divideUp(height, 256)) {
            const Image row = photo->picture.colour.shrunk(2, {0, y, width, y + 1});
            sum = std::accumulate(row.row(1, y).begin(), row.row(1, y).end(), sum);
        }
    }
    std::vector<int> order(photos.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](int i) { return sums[i]; });
    return order;
}

Picture mergeBracket(const Bracket& bracket, const std::stop_token& stop) {
    std::vector<Shot> shots;
    int reference = int(bracket.frames.size() / 2);
    Warnings warnings;
    for (const int i : orderOf(bracket)) {
        const auto& [photo, exposure] = bracket.frames[i];
        if (i == bracket.reference) reference = int(shots.size());
        shots.push_back({photo.get(), exposure > 0 ? std::optional(std::log2(exposure)) : std::nullopt});
        for (const std::string& warning : photo->picture.warnings)
            warnings.push_back(photo->name + ": " + warning);
    }
    const Picture& referencePicture = shots[reference].photo->picture;
    const Size size = referencePicture.size();
    const int shrink = size.shrinkToFit(kAlignedPixels);
    const Matrix3 fromLevels = chooseLevels(shots, referencePicture);
    alignShots(shots, reference, shrink, stop);
    const bool isLinear = referencePicture.raw || referencePicture.depth == 32;
    const Rgb black = isLinear ? Rgb{} : findBlack(shots[0].small, shots[1].small);
    for (Shot& shot : shots) removeBlack(shot.small, black);
    const Calibration camera = calibrateShots(shots, isLinear, warnings);
    const auto lightOf = [&](std::size_t i, Image levels) {
        return FrameLight(std::move(levels), camera.response,
                          float(std::exp2(camera.stops[i] - camera.stops[reference])));
    };

    std::vector<Image> agreement;
    if (bracket.removesGhosts) {
        std::vector<FrameLight> frames;
        for (std::size_t i = 0; i < shots.size(); ++i)
            frames.push_back(lightOf(i, std::move(shots[i].small)));
        agreement = findAgreement(frames, reference);
    } else {
        for (const Shot& shot : shots)
            agreement.push_back(filledImage(shot.small.bounds(), shot.small.frame(), 1, 1));
    }
    for (std::size_t i = 0; i < shots.size(); ++i)
        agreement[i] = maskedToShot(agreement[i], shots[i].fromReference);

    Image merged(size, 3);
    const std::vector<Rect> strips = cutIntoTiles(size.rect(), 1, divideUp(size.height, kMergedRows));
    const auto mergeStrip = [&](int strip) {
        std::vector<FrameLight> frames;
        std::vector<Image> shares;
        for (std::size_t i = 0; i < shots.size(); ++i) {
            const Affine fromReference = Affine::scale(1. / shrink, 1. / shrink)
                                             .then(shots[i].fromReference)
                                             .then(Affine::scale(shrink, shrink));
            const Rect read = warpSource(fromReference, strips[strip], size);
            Image levels =
                warpImage(levelsOf(shots[i], shots[i].photo->picture.colour.part(read)->copy(read)),
                          fromReference, strips[strip], size);
            removeBlack(levels, black);
            frames.push_back(lightOf(i, std::move(levels)));
            shares.push_back(enlargeImage(agreement[i], shrink, strips[strip], size));
        }
        Image light = blendFrames(frames, shares, reference);
        for (int y = light.bounds().top; y < light.bounds().bottom; ++y) {
            multiply(fromLevels, rgbRows(light, y));
            for (const auto row : rgbRows(light, y)) toEncoded(row);
        }
        merged.paste(light);
    };
    parallelFor(int(strips.size()), mergeStrip, stop);
    return {.colour = share(std::move(merged)),
            .primaries = referencePicture.primaries,
            .profile = referencePicture.profile,
            .depth = 32,
            .highDynamicRange = true,
            .metadata = referencePicture.metadata,
            .warnings = std::move(warnings)};
}

}  // namespace edgewise
