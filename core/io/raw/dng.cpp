#include "core/io/raw/dng.h"

namespace edgewise {
namespace {

int asPixels(double value) {
    return value > 0 ? int(std::lround(std::min(value, 1e6))) : 0;
}

}  // namespace

TiffTags dngTags(std::string_view file) {
    const std::optional<TiffTags> tags = parseTiff(file);
    return tags && tags->number(TiffTag::DngVersion) ? *tags : TiffTags();
}

const TiffDirectory& sensorDirectory(const TiffTags& dng) {
    const auto isSensor = [&](const TiffDirectory& directory) {
        return dng.number(directory, TiffTag::SubfileType).value_or(0) == 0 &&
               directory.contains(TiffTag::Width);
    };
    const auto child = std::ranges::find_if(dng.children, isSensor);
    return isSensor(dng.image) || child == dng.children.end() ? dng.image : *child;
}

std::string_view unusualDngStorage(std::string_view file) {
    constexpr int kFloat = 3, kDeflate = 8, kVc5 = 9, kJpegXl = 52546;
    const TiffTags dng = dngTags(file);
    const TiffDirectory& sensor = sensorDirectory(dng);
    const std::optional<double> compression = dng.number(sensor, TiffTag::Compression);
    if (compression == kJpegXl) return "JPEG XL compression";
    if (compression == kVc5) return "GoPro's VC-5 compression";
    if (dng.number(sensor, TiffTag::SampleFormat) == kFloat) return "floating-point samples";
    return compression == kDeflate ? "Deflate compression" : "";
}

double baselineExposure(const TiffTags& dng) {
    constexpr double kMostStops = 16;
    return std::clamp(dng.number(TiffTag::BaselineExposure).value_or(0) +
                          dng.number(TiffTag::BaselineExposureOffset).value_or(0),
                      -kMostStops, kMostStops);
}

Rect activeArea(const TiffTags& dng) {
    const TiffDirectory& sensor = sensorDirectory(dng);
    const std::vector<double> sides = dng.numbers(sensor, TiffTag::ActiveArea);
    if (sides.size() == 4)
        return {asPixels(sides[1]), asPixels(sides[0]), asPixels(sides[3]), asPixels(sides[2])};
    return {0, 0, asPixels(dng.number(sensor, TiffTag::Width).value_or(0)),
            asPixels(dng.number(sensor, TiffTag::Height).value_or(0))};
}

Rect defaultCrop(const TiffTags& dng) {
    const TiffDirectory& sensor = sensorDirectory(dng);
    std::vector<double> origin = dng.numbers(sensor, TiffTag::DefaultCropOrigin);
    const std::vector<double> size = dng.numbers(sensor, TiffTag::DefaultCropSize);
    if (size.size() != 2) return {};
    origin.resize(2);
    return Rect{0, 0, asPixels(size[0]), asPixels(size[1])}.shifted(asPixels(origin[0]), asPixels(origin[1]));
}

std::array<Point, 2> defaultUserCrop(const TiffTags& dng) {
    constexpr double kLeastShare = 0.01;
    const std::vector<double> sides = dng.numbers(sensorDirectory(dng), TiffTag::DefaultUserCrop);
    const bool isValid = sides.size() == 4 && std::ranges::min(sides) >= 0 && std::ranges::max(sides) <= 1 &&
                         std::min(sides[2] - sides[0], sides[3] - sides[1]) >= kLeastShare;
    if (!isValid) return {{{0, 0}, {1, 1}}};
    return {{{sides[1], sides[0]}, {sides[3], sides[2]}}};
}

}  // namespace edgewise
