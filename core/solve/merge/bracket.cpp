#include "core/solve/merge/bracket.h"

#include <opencv2/photo.hpp>

#include "core/image/encoding.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/image/warp.h"
#include "core/io/metadata/exposure_time.h"
#include "core/solve/merge/alignment.h"

namespace edgewise {
namespace {

// For the calibration: its pixels, how many it samples, and the weight of its curve's smoothness.
constexpr std::int64_t kCalibratedPixels = 100'000, kFewestCalibratedPixels = 10'000;
constexpr int kResponseSamples = 150;
constexpr float kResponseSmoothness = 40;
constexpr float kLeastRise = 0.1F;  // Of a believable response, over a quarter of the levels.

// A frame's weight by its encoded level. It rises out of the noise, and falls before the camera clips.
constexpr float kNoiseLevel = 0.03F, kCleanLevel = 0.6F, kShoulderLevel = 0.75F, kClippedLevel = 0.97F;
constexpr float kLongestFloor = 1e-3F, kOthersFloor = 1e-9F;

/// Light for each of 256 encoded levels, for each channel.
using Response = cv::Mat3f;

/// A camera's JPEG has a curve of its own, which the bracket itself reveals (Debevec and Malik 1997).
Response calibrate(const std::vector<Image>& photos, const std::vector<Exposure>& bracket) {
    std::vector<cv::Mat> samples;
    std::vector<float> times;
    for (std::size_t i = 0; i < photos.size(); ++i) {
        const Image small = shrinkImage(photos[i], photos[i].frame().shrinkToFit(kCalibratedPixels));
        cv::Mat3b bytes(small.height(), small.width());
        forEachPixel(small.bounds(), [&](int x, int y) {
            for (int c = 0; c < 3; ++c) bytes(y, x)[c] = cv::saturate_cast<uchar>(255 * small(c, x, y));
        });
        samples.push_back(bytes);
        times.push_back(float(bracket[i].seconds));
    }
    Response response;
    cv::createCalibrateDebevec(kResponseSamples, kResponseSmoothness)->process(samples, response, times);
    // It is fixed at 1 in the middle. A bracket that shows too little gives a curve that does not even rise.
    const bool rises =
        cv::checkRange(response) && response(64)[1] < 1 - kLeastRise && response(192)[1] > 1 + kLeastRise;
    return rises ? Response(response * toLinear(128.F / 255)) : Response();
}

float lightOf(float value, int channel, const Response& response) {
    if (response.empty()) return toLinear(value);
    constexpr float kBelowLastLevel = 254.999F;
    const float place = within(value, 0, 1) * kBelowLastLevel;
    return std::lerp(response(int(place))[channel], response(int(place) + 1)[channel],
                     place - std::floor(place));
}

/// Each is aligned to its neighbour, which looks most like it.
std::vector<Image> alignAll(const std::vector<Exposure>& bracket, std::size_t middle,
                            const std::stop_token& stop) {
    const Picture& reference = bracket[middle].photo->picture;
    const int shrink = reference.size().shrinkToFit(kAlignedPixels);
    const auto small = [&](std::size_t i) { return shrinkImage(*bracket[i].photo->picture.colour, shrink); };
    std::vector<Affine> ways(bracket.size());
    for (std::size_t i = middle + 1; i < bracket.size(); ++i)
        ways[i] = ways[i - 1].then(findAlignment(small(i - 1), small(i)));
    for (std::size_t i = middle; i > 0; --i)
        ways[i - 1] = ways[i].then(findAlignment(small(i), small(i - 1)));
    std::vector<Image> photos;
    for (std::size_t i = 0; i < bracket.size(); ++i) {
        throwIfStopped(stop);
        const Picture& picture = bracket[i].photo->picture;
        photos.push_back(warpImage(
            *picture.colour,
            Affine::scale(1. / shrink, 1. / shrink).then(ways[i]).then(Affine::scale(shrink, shrink)),
            reference.size().rect(), reference.size()));
        convertPrimaries(photos.back(), picture.primaries, reference.primaries);
    }
    return photos;
}

}  // namespace

Picture mergeBracket(std::vector<Exposure> bracket, const std::stop_token& stop) {
    for (Exposure& each : bracket) {
        requireSameSize(*each.photo, bracket.front().photo->picture.size());
        if (each.seconds == 0) each.seconds = cameraSettings(each.photo->picture.metadata).seconds;
        if (!(each.seconds > 0))
            throw FileError(each.photo->name, "does not record its exposure time", Remedy::GiveExposureTimes);
    }
    std::ranges::stable_sort(bracket, {}, &Exposure::seconds);
    if (bracket.front().seconds == bracket.back().seconds)
        throw Error("the photos all have the same exposure, so there is nothing to merge");
    const std::size_t middle = bracket.size() / 2;
    const Picture& reference = bracket[middle].photo->picture;
    const std::vector<Image> photos = alignAll(bracket, middle, stop);
    const Response response = reference.depth == 8 && reference.size().area() > kFewestCalibratedPixels
                                  ? calibrate(photos, bracket)
                                  : Response();

    Image merged = reference.colour->blank(3);
    const auto mergePixel = [&](int x, int y) {
        Rgb sum{};
        float total = 0;
        for (std::size_t i = 0; i < photos.size(); ++i) {
            // One weight for all channels keeps hues. The shortest exposure is believed where all are blown,
            // and the longest where all are black.
            const float level = std::max({photos[i](0, x, y), photos[i](1, x, y), photos[i](2, x, y)});
            const float weight = (i == 0 ? 1 : smoothStep(kClippedLevel, kShoulderLevel, level)) *
                                 (square(smoothStep(kNoiseLevel, kCleanLevel, level)) +
                                  (i + 1 == photos.size() ? kLongestFloor : kOthersFloor));
            for (int c = 0; c < 3; ++c)
                sum[c] += weight * lightOf(photos[i](c, x, y), c, response) *
                          float(bracket[middle].seconds / bracket[i].seconds);
            total += weight;
        }
        for (int c = 0; c < 3; ++c) merged(c, x, y) = toEncoded(sum[c] / total);
    };
    forEachPixel(merged.bounds(), mergePixel, stop);
    return {.colour = share(std::move(merged)),
            .primaries = reference.primaries,
            .profile = reference.profile,
            .depth = 32,
            .highDynamicRange = true,
            .metadata = reference.metadata};
}

}  // namespace edgewise
