#include "core/output/export.h"

#include "core/base/parallel.h"
#include "core/base/stopwatch.h"
#include "core/io/metadata/xmp.h"
#include "core/render/renderer.h"

namespace edgewise {
namespace {

bool staysGrey(const Document& document) {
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
    const bool keepsBits = depth >= photo.depth && (format.defaultQuality == 0 || options.quality == 100);
    return photo.profile->curves[0].isLinear() && !keepsBits ? Profile::srgb() : photo.profile;
}

Metadata metadataOf(const Document& document, Size written, MetadataPolicy retained) {
    const Framing framing = document.framing();
    Metadata metadata = document.photo().metadata;
    if (document.rating) {
        Xmp rated;
        rated.set(schema::kBasic, "Rating", std::to_string(*document.rating));
        addSidecar(metadata, rated.packet());
    }
    return withRegionsMoved(filterMetadata(std::move(metadata), retained), {.photo = document.photo().size(),
                                                                            .result = framing.size,
                                                                            .toPhoto = framing.toSource,
                                                                            .written = written});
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

ExportTimes exportDocument(const Document& document, const Path& file, const ExportOptions& options) {
    const FileFormat& format = formatFor(file);
    checkDepth(format, options.depth);
    checkWritable(file, options.existing);
    const Stopwatch total;
    const Picture& photo = document.photo();
    RenderCache cache(0);
    Renderer renderer(document, cache, {.stop = options.stop});
    const Size size = fittedSize(renderer.size(), options.longSide);
    const int depth = depthOf(document, format, options.depth);
    const WriterSettings settings{.format = format,
                                  .size = size,
                                  .depth = depth,
                                  .quality = options.quality,
                                  .grey = staysGrey(document),
                                  .alpha = renderer.hasAlpha(),
                                  .zeroesTransparent = std::ranges::any_of(document.steps, changesAlpha),
                                  .primaries = photo.primaries,
                                  .profile = profileOf(photo, format, depth, options),
                                  .metadata = metadataOf(document, size, options.metadata)};
    BandedPicture picture{renderer.bandsOf(size, size.rect())};
    for (const auto& [id, findings] : renderer.findings()) {
        if (options.warn && findings.contains("warning"))
            options.warn(std::get<std::string>(findings.at("warning")));
    }
    double render = total.milliseconds();

    // An error in rendering is no fault of the output file, so it is rethrown without the file's name.
    std::exception_ptr renderFailure;
    picture.make = [&](Rect band, const BandedPicture::Put& put) {
        try {
            Stopwatch watch;
            renderer.renderBand(size, band, [&](const Pixels& pixels, Rect tile) {
                render += watch.milliseconds();
                put(*pixels.colour, pixels.alpha.get(), tile);
                watch = {};
            });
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
