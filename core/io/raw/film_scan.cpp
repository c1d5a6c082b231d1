#include "core/io/raw/film_scan.h"

#include "core/image/encoding.h"
#include "core/io/metadata/tiff_directory.h"
#include "core/io/picture_builder.h"
#include "core/io/raw/camera_colour.h"
#include "core/io/stated_colour.h"

namespace edgewise {

Picture decodeFilmScan(std::string_view file, int orientation, const std::stop_token& stop) {
    const TiffTags tags = parseTiff(file).value_or(TiffTags());
    const TiffDirectory& scan = tags.children.empty() ? tags.image : tags.children.front();
    const auto number = [&](TiffTag tag) { return std::int64_t(tags.number(scan, tag).value_or(0)); };
    checkPictureSize(number(TiffTag::Width), number(TiffTag::Height));
    const bool isDeep = number(TiffTag::BitsPerSample) > 8;
    Warnings warnings;
    const RasterLayout layout{.size = {int(number(TiffTag::Width)), int(number(TiffTag::Height))},
                              .sample = isDeep ? RasterLayout::Sample::Word : RasterLayout::Sample::Byte,
                              .orientation = orientation,
                              .profile = embeddedProfile(Bytes(bytesOf(tags.image, TiffTag::IccProfile)),
                                                         Profile::Model::Colour, warnings)};
    const auto length = std::size_t(layout.size.area() * 3 * layout.sampleBytes());
    Bytes samples(slice(file, number(TiffTag::StripOffsets), length));
    if (samples.size() < length) failAsDamaged("Nikon scan", "its picture is cut short");
    for (std::size_t i = 0; isDeep && tags.order == ByteOrder::Big && i < length; i += 2)
        std::swap(samples[i], samples[i + 1]);

    PictureBuilder builder(layout);
    builder.addAll(samples.data(), stop);
    Picture picture = std::move(builder).finish({}, std::move(warnings));
    const auto readLight = [read = picture.colour.reader()](const PixelRun& run) {
        read(run);
        for (const std::span<float> row : run.rgb) toLinear(row);
    };
    RawData data = coloursOfSpace(picture.primaries);
    data.isRendered = true;
    return {.colour = share(imageFrom(readLight, picture.size().rect(), picture.size(), stop)),
            .raw = data,
            .warnings = std::move(picture.warnings)};
}

}  // namespace edgewise
