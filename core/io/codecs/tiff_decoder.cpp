// Decodes the first page of a TIFF file with libtiff. Its blocks (strips or tiles) are read in parallel, one
// row of blocks at a time, and TiffSamples interprets their samples.

#include <atomic>

#include "core/base/parallel.h"
#include "core/io/codecs/codecs.h"
#include "core/io/codecs/tiff_samples.h"
#include "core/io/metadata/exif.h"
#include "core/io/stated_colour.h"

namespace edgewise {
namespace {

/// Asks libtiff's codecs to convert colours where they can: LogLuv to floats, and JPEG's YCbCr to RGB.
/// Returns false for any other YCbCr file, which needs `readAsRgba`.
bool prepareTiff(const TiffFile& file) {
    const int compression = file.field(TIFFTAG_COMPRESSION), photometric = file.field(TIFFTAG_PHOTOMETRIC);
    if (TIFFIsCODECConfigured(std::uint16_t(compression)) == 0)
        throw Error("uses TIFF compression " + std::to_string(compression) +
                    ", which this system's libtiff does not read");
    if (compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24)
        TIFFSetField(file.get(), TIFFTAG_SGILOGDATAFMT, SGILOGDATAFMT_FLOAT);
    if (photometric != PHOTOMETRIC_YCBCR) return true;
    return compression == COMPRESSION_JPEG && file.field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG &&
           TIFFSetField(file.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) == 1;
}

/// Sets `otherBands` and `premultiplied` from the ExtraSamples tag. An extra channel is alpha only if the tag
/// says so, since it may be a saved selection or a scanner's infrared. If the tag is missing altogether, the
/// writer is taken to have meant alpha.
void findAlpha(const TiffTags& tags, RasterLayout& layout) {
    const std::vector<double> kinds = tags.numbers(tags.image, TiffTag::ExtraSamples);
    const auto alpha = std::ranges::find_if(
        kinds, [](double kind) { return kind == EXTRASAMPLE_ASSOCALPHA || kind == EXTRASAMPLE_UNASSALPHA; });
    // If no extra sample is alpha, all bands are counted as others, so that none is left to be read as alpha.
    layout.otherBands = alpha != kinds.end() ? int(alpha - kinds.begin()) : kinds.empty() ? 0 : layout.bands;
    layout.premultiplied = alpha != kinds.end() && *alpha == EXTRASAMPLE_ASSOCALPHA;
}

/// The size of one strip or tile, in a picture of this `size`.
Size blockSizeOf(const TiffFile& file, Size size) {
    const auto side = [&](std::uint32_t tag) {
        return int(std::min<std::uint32_t>(file.field<std::uint32_t>(tag), kLongestSide + 1));
    };
    const Size block = TIFFIsTiled(file.get()) != 0
                           ? Size{side(TIFFTAG_TILEWIDTH), side(TIFFTAG_TILELENGTH)}
                           : Size{size.width, std::min(side(TIFFTAG_ROWSPERSTRIP), size.height)};
    constexpr std::int64_t kLargestUsualTile = 4096 * 4096;
    if (block.area() == 0 || block.area() > std::max(4 * size.area(), kLargestUsualTile))
        failAsDamaged("TIFF", "its tiles do not fit the picture");
    return block;
}

/// Reads the row of blocks that starts at `top`.
void readBlockRow(const TiffFile& file, const TiffSamples& samples, Size size, int top,
                  PictureBuilder& builder) {
    TIFF* tiff = file.get();
    const bool tiled = TIFFIsTiled(tiff) != 0;
    const Size block = blockSizeOf(file, size);
    const int rows = std::min(block.height, size.height - top);
    const std::size_t blockStride = tiled ? TIFFTileRowSize64(tiff) : TIFFScanlineSize64(tiff);
    const std::size_t pixelBytes = std::size_t(samples.layout().bands) * samples.layout().sampleBytes();
    const std::size_t stride = pixelBytes * size.width;
    const auto length = tmsize_t(blockStride * (tiled ? block.height : rows));
    file.check(length > 0);
    // `allocatePixels` counts in floats, and these buffers in bytes.
    const PixelMemory stored = allocatePixels(length / sizeof(float) + 1);
    const auto* from = reinterpret_cast<const std::uint8_t*>(stored.get());
    const auto read = [&](int left, int plane) {
        const auto which = std::uint16_t(plane);
        file.check(length == (tiled ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, which),
                                                          stored.get(), length)
                                    : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, which),
                                                           stored.get(), length)));
    };
    if (samples.isPassThrough()) file.check(blockStride == pixelBytes * block.width);
    if (samples.isPassThrough() && !tiled) {
        read(0, 0);
        return builder.addRows(top, rows, from, std::ptrdiff_t(stride));
    }

    const PixelMemory blockRow = allocatePixels(stride * rows / sizeof(float) + 1);
    for (int plane = 0; plane < samples.planes(); ++plane) {
        for (int left = 0; left < size.width; left += block.width) {
            read(left, plane);
            const int count = std::min(block.width, size.width - left);
            for (int y = 0; y < rows; ++y) {
                std::uint8_t* to =
                    reinterpret_cast<std::uint8_t*>(blockRow.get()) + y * stride + left * pixelBytes;
                if (samples.isPassThrough())
                    std::copy_n(from + y * blockStride, count * pixelBytes, to);
                else
                    samples.unpack(from + y * blockStride, plane, count, reinterpret_cast<float*>(to));
            }
        }
    }
    if (!samples.isPassThrough()) samples.convert({blockRow.get(), stride * rows / sizeof(float)});
    builder.addRows(top, rows, blockRow.get(), std::ptrdiff_t(stride));
}

/// Reads all rows of blocks in parallel. Each thread opens its own TiffFile, which threads cannot share.
void readTiffBands(std::string_view bytes, Size size, int bandHeight, PictureBuilder& builder,
                   const std::stop_token& stop) {
    std::atomic<int> next = 0;
    parallelFor(std::min(threadCount(), divideUp(size.height, bandHeight)), [&](int) {
        const TiffFile file(bytes);
        prepareTiff(file);
        const TiffSamples samples(file);
        for (int top = 0; (top = next.fetch_add(bandHeight)) < size.height;) {
            throwIfStopped(stop);
            readBlockRow(file, samples, size, top, builder);
        }
    });
}

/// Reads through libtiff's own conversion to 8-bit RGBA, which also handles subsampled YCbCr and old-style
/// JPEG.
void readAsRgba(const TiffFile& file, Size size, PictureBuilder& builder, const std::stop_token& stop) {
    if (std::array<char, 1024> why{}; TIFFRGBAImageOK(file.get(), why.data()) == 0)
        failAsUnsupported("a YCbCr TIFF file of an unusual kind");
    const PixelMemory pixels = allocatePixels(size.area());
    // Asking for the file's own orientation keeps libtiff from flipping the picture, which the builder turns.
    // The 1 makes it stop at an error.
    file.check(TIFFReadRGBAImageOriented(file.get(), size.width, size.height,
                                         reinterpret_cast<std::uint32_t*>(pixels.get()),
                                         file.field(TIFFTAG_ORIENTATION), 1) == 1);
    builder.addAll(pixels.get(), stop);
}

Bytes iccOfTiff(const TiffFile& file) {
    std::uint32_t size = 0;
    const char* data = nullptr;
    return TIFFGetField(file.get(), TIFFTAG_ICCPROFILE, &size, &data) == 1 ? Bytes(data, size) : Bytes();
}

}  // namespace

Picture decodeTiff(std::string_view bytes, const std::stop_token& stop) {
    const TiffFile file(bytes);
    const auto width = file.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH),
               height = file.field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
    checkPictureSize(width, height);
    const TiffTags tags = parseTiff(bytes).value_or(TiffTags());
    const bool direct = prepareTiff(file);
    RasterLayout layout = direct ? TiffSamples(file).layout() : RasterLayout{.bands = 4};
    layout.size = {int(width), int(height)};
    layout.orientation = orientationIn(tags);
    if (direct) findAlpha(tags, layout);

    Warnings warnings;
    const bool isLabOrLogLuv = layout.profile != nullptr;
    if (!layout.profile) layout.profile = embeddedProfile(iccOfTiff(file), layout.model, warnings);
    if (!layout.profile && layout.model == Profile::Model::Colour) layout.profile = profileNamedIn(tags);
    PictureBuilder builder(layout);
    if (direct)
        readTiffBands(bytes, layout.size, blockSizeOf(file, layout.size).height, builder, stop);
    else
        readAsRgba(file, layout.size, builder, stop);

    if (TIFFLastDirectory(file.get()) == 0)
        warnings.emplace_back("has several pages; only the first was opened");
    Picture picture = std::move(builder).finish(metadataOfTiff(tags), std::move(warnings));
    if (isLabOrLogLuv) {
        // The pixels stay in ProPhoto's primaries. This sets only the profile that exports default to.
        picture.profile = Profile::srgb();
        picture.spaceName = file.field(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_LOGLUV ? "LogLuv" : "Lab";
    }
    return picture;
}

}  // namespace edgewise
