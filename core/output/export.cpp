#include "core/output/export.h"

#include "core/base/parallel.h"
#include "core/base/stopwatch.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/xmp.h"
#include "core/render/renderer.h"

namespace edgewise {
namespace {

bool staysGrey(const Document& document, const Watermark& watermark) {
    if (watermark.picture && !watermark.picture->picture.grey) return false;
    const auto colours = [](const Step& step) { return step.enabled && step.type->addsColour; };
    return document.photo().grey && std::ranges::none_of(document.steps, colours);
}

bool changesAlpha(const Step& step) {
    return step.isRendered() && step.type->changesAlpha;
}

int depthOf(const Document& document, const FileFormat& format, int asked) {
    return asked != 0 ? asked : format.depthFor(document.photo().depth);
}

/// The profile to write. A photo's linear profile gives way to sRGB unless the file preserves every bit,
/// because it would band in the shadows.
SharedProfile profileOf(const Picture& photo, const FileFormat& format, int depth,
                        const ExportOptions& options) {
    if (options.profile) return options.profile;
    if (options.keepsGamut && !photo.primaries.matches(photo.profile->primaries))
        return Profile::of(photo.primaries);
    const bool keepsBits = depth >= photo.depth && (format.defaultQuality == 0 || options.quality == 100);
    return photo.profile->curves[0].isLinear() && !keepsBits
               ? (options.keepsGamut ? Profile::of(photo.primaries) : Profile::srgb())
               : photo.profile;
}

Metadata metadataOf(const Document& document, ExportSize written, const ExportOptions& options) {
    const Framing framing = document.framing();
    Metadata metadata = document.photo().metadata;
    if (document.rating) {
        Xmp rated;
        // An export is no reject, or it would go to the trash with its photo.
        rated.set(schema::kBasic, "Rating", std::to_string(std::max(*document.rating, 0)));
        addSidecar(metadata, rated.packet());
    }
    metadata = withRegionsMoved(filterMetadata(std::move(metadata), options.metadata),
                                {.photo = document.photo().size(),
                                 .result = framing.size,
                                 .toPhoto = framing.toSource,
                                 .written = written.pixels});
    if (written.ppi > 0) {
        metadata.pixelsPerMillimetre = written.ppi / kMillimetresPerInch;
        Xmp xmp = Xmp::parse(metadata.xmp).value_or(Xmp());
        xmp.eraseAll({{schema::kTiff, "XResolution"},
                      {schema::kTiff, "YResolution"},
                      {schema::kTiff, "ResolutionUnit"}});
        metadata.xmp = xmp.packet();
    }
    if (!options.copyright.empty()) {
        Xmp rights;
        rights.setDefaultLanguage(schema::kDublinCore, "rights", options.copyright);
        if (metadata.exif.empty())
            metadata.exif = tiffBlock({.image = {{TiffTag::Copyright, textEntry(options.copyright)}}});
        addSidecar(metadata, rights.packet());
    }
    return metadata;
}

/// What is done to each tile at the export's size.
struct Finish {
    OutputSharpening sharpening;
    std::optional<WatermarkLayer> watermark;
    Primaries primaries;

    Pixels applyTo(Pixels pixels, Rect tile) const {
        if (sharpening.margin() > 0)
            pixels.colour = share(sharpening.apply(*pixels.colour, pixels.alpha.get(), tile, primaries));
        if (!watermark || (watermark->bounds() & tile).empty()) return pixels;
        Image colour = pixels.colour->copy(tile), alpha = pixels.alpha ? pixels.alpha->copy(tile) : Image();
        watermark->layOver(colour, pixels.alpha ? &alpha : nullptr);
        return {share(std::move(colour)), pixels.alpha ? share(std::move(alpha)) : nullptr};
    }
};

double orUsualPpi(double ppi) {
    return ppi > 0 ? ppi : kUsualPpi;
}

}  // namespace

void checkDepth(const FileFormat& format, int depth) {
    if (depth == 0 || std::ranges::count(format.depths, depth) > 0) return;
    std::string depths;
    for (const int each : format.depths) depths += (depths.empty() ? "" : " or ") + std::to_string(each);
    throw InvalidValue(std::string(format.name) + " holds " + depths + " bits, not " + std::to_string(depth));
}

Size fittedSize(Size size, int longSide) {
    if (longSide == 0 || longSide >= size.longSide()) return size;
    const auto side = [&](int pixels) {
        return std::max(1, int(std::lround(double(pixels) * longSide / size.longSide())));
    };
    return {side(size.width), side(size.height)};
}

ExportSize exportSizeOf(Size result, const ExportOptions& options) {
    const Size reduced = fittedSize(result, options.longSide);
    if (!options.print) return {reduced, double(options.ppi)};
    const double inches = options.print->lengthOf(result) / kMillimetresPerInch,
                 ppi = orUsualPpi(options.ppi);
    const int needed = std::max(int(std::lround(inches * ppi)), 1);
    if (needed > reduced.longSide()) return {reduced, reduced.longSide() / inches};
    return {fittedSize(result, needed), ppi};
}

ExportTimes exportDocument(const Document& document, const Path& file, const ExportOptions& options) {
    const FileFormat& format = formatFor(file);
    checkDepth(format, options.depth);
    checkWritable(file, options.existing);
    const Stopwatch total;
    const Picture& photo = document.photo();
    RenderCache cache(0);
    Renderer renderer(document, cache, {.stop = options.stop});
    const ExportSize written = exportSizeOf(renderer.size(), options);
    const Size size = written.pixels;
    Finish finish{{options.sharpenFor, orUsualPpi(written.ppi)}, {}, photo.primaries};
    if (!options.watermark.empty()) finish.watermark.emplace(options.watermark, size, photo.primaries);
    const int depth = depthOf(document, format, options.depth);
    const WriterSettings settings{.format = format,
                                  .size = size,
                                  .depth = depth,
                                  .quality = options.quality,
                                  .grey = staysGrey(document, options.watermark),
                                  .alpha = renderer.hasAlpha(),
                                  .zeroesTransparent = std::ranges::any_of(document.steps, changesAlpha),
                                  .primaries = photo.primaries,
                                  .profile = profileOf(photo, format, depth, options),
                                  .metadata = metadataOf(document, written, options)};
    BandedPicture picture{renderer.bandsOf(size, size.rect())};
    for (const auto& [id, findings] : renderer.findings()) {
        if (options.warn && findings.contains("warning"))
            options.warn(std::get<std::string>(findings.at("warning")));
    }
    // A print this much coarser than was asked for can be seen to be soft.
    constexpr double kCoarsePrint = 2. / 3;
    if (options.warn && options.print && written.ppi < kCoarsePrint * orUsualPpi(options.ppi))
        options.warn("has pixels for only " + std::to_string(std::lround(written.ppi)) +
                     " ppi at that print size");
    double render = total.milliseconds();

    // An error in rendering is no fault of the output file, so it is rethrown without the file's name.
    std::exception_ptr renderFailure;
    picture.make = [&](Rect band, const BandedPicture::Put& put) {
        try {
            Stopwatch watch;
            const auto take = [&](const Pixels& rendered, Rect tile) {
                const Pixels pixels = finish.applyTo(rendered, tile);
                render += watch.milliseconds();
                put(*pixels.colour, pixels.alpha.get(), tile);
                watch = {};
            };
            renderer.renderBand(size, band, take, finish.sharpening.margin());
        } catch (const Error&) {
            renderFailure = std::current_exception();
            throw;
        }
    };
    try {
        namingFile(file, [&] {
            const Bytes bytes = encodePicture(settings, picture, options.progress, options.stop);
            throwIfStopped(options.stop);
            writeFile(file, bytes, options.existing);
        });
    } catch (const FileError&) {
        if (renderFailure) std::rethrow_exception(renderFailure);
        throw;
    }
    return {render, total.milliseconds() - render};
}

}  // namespace edgewise
