#include "core/io/metadata/exposure_time.h"

#include <charconv>
#include <cmath>

#include "core/base/text.h"
#include "core/io/metadata/exif.h"

namespace edgewise {

CameraSettings cameraSettings(const Metadata& metadata) {
    const CaptureInfo capture = captureIn(metadata);
    return {capture.seconds, capture.aperture, capture.iso};
}

double parseSeconds(std::string_view text) {
    const auto number = [](std::string_view part) {
        double value = 0;
        return std::from_chars(part.data(), part.data() + part.size(), value).ptr == part.data() + part.size()
                   ? value
                   : 0;
    };
    const std::size_t slash = text.find('/');
    const double seconds = number(text.substr(0, slash)) /
                           (slash == std::string_view::npos ? 1 : number(text.substr(slash + 1)));
    if (!(seconds >= 1e-6 && seconds <= 1e6))
        throw InvalidValue("a time must be like 0.5 or 1/250, not " + inQuotes(text));
    return seconds;
}

std::string formatSeconds(double seconds) {
    const auto rounded = [](double value) {
        return formatNumber(value < 10 ? std::round(value * 10) / 10 : std::round(value));
    };
    // Shorter times, in seconds, are shown as fractions. Cameras go from 1/4 to 0.3.
    constexpr double kSlowestFraction = 0.29;
    return seconds < kSlowestFraction ? "1/" + rounded(1 / seconds) : rounded(seconds);
}

}  // namespace edgewise
