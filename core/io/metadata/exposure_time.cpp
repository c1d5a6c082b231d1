#include "core/io/metadata/exposure_time.h"

#include <charconv>

#include "core/base/text.h"
#include "core/io/metadata/tiff_directory.h"

namespace edgewise {

double exposureFromMetadata(const Metadata& metadata) {
    const std::optional<TiffTags> tags = parseTiff(metadata.exif);
    if (!tags) return 0;
    const auto iso = tags->exif.find(TiffTag::Iso);
    const double speed =
        iso == tags->exif.end() ? 0 : readInteger(iso->second.value.substr(0, 2), tags->order);
    const double aperture = tags->ratio(TiffTag::Aperture).value_or(0);
    return tags->ratio(TiffTag::ExposureTime).value_or(0) * (speed > 0 ? speed / 100 : 1) *
           (aperture > 0 ? 64 / (aperture * aperture) : 1);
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

}  // namespace edgewise
