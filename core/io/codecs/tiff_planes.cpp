#include "core/io/codecs/tiff_planes.h"

#include <tiffio.h>

#include <sstream>
#include <tiffio.hxx>

#include "core/io/metadata/tiff_directory.h"

namespace edgewise {

bool hasPremultipliedPlanes(std::string_view tiff) {
    const std::optional<TiffTags> tags = parseTiff(tiff);
    return tags && tags->number(TiffTag::PlanarLayout) == std::uint32_t(PLANARCONFIG_SEPARATE) &&
           tags->number(TiffTag::ExtraSamples) == std::uint32_t(EXTRASAMPLE_ASSOCALPHA);
}

Bytes interleaveTiffPlanes(std::string_view tiff, const RasterLayout& layout) {
    std::istringstream stream{Bytes(tiff)};
    const std::unique_ptr<TIFF, decltype(&TIFFClose)> file(TIFFStreamOpen("", &stream), TIFFClose);
    const std::size_t sample = layout.sampleBytes();
    Bytes row(layout.size.width * sample, '\0');
    if (!file || TIFFIsTiled(file.get()) || TIFFScanlineSize64(file.get()) != row.size()) {
        throw Error("keeps premultiplied alpha in planes of a kind that Edgewise does not read");
    }
    Bytes pixels(layout.size.area() * layout.bands * sample, '\0');
    for (int band = 0; band < layout.bands; ++band) {
        for (int y = 0; y < layout.size.height; ++y) {
            if (TIFFReadScanline(file.get(), row.data(), y, std::uint16_t(band)) != 1)
                failAsDamaged("TIFF", "");
            for (std::size_t x = 0, width = layout.size.width; x < width; ++x) {
                row.copy(&pixels[((y * width + x) * layout.bands + band) * sample], sample, x * sample);
            }
        }
    }
    return pixels;
}

}  // namespace edgewise
