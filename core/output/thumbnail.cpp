#include "core/output/thumbnail.h"

#include "core/image/rows.h"
#include "core/io/codecs/codecs.h"
#include "core/io/metadata/sidecar.h"
#include "core/io/photo_info.h"
#include "core/render/renderer.h"

namespace edgewise {
namespace {

SharedAsset assetOf(Picture picture) {
    return std::make_shared<const Asset>(Asset{.picture = std::move(picture)});
}

}  // namespace

Thumbnail thumbnailOf(const Document& document, int longSide, const std::stop_token& stop) {
    RenderCache cache(0);
    Renderer renderer(document, cache, {.stop = stop});
    int shrink = 1;
    while (renderer.size().longSide() / (2 * shrink) >= longSide) shrink *= 2;
    const Rect all = renderer.size().shrunk(shrink).rect();
    const Pixels pixels = renderer.render(all, shrink);
    Image colour = pixels.colour->copy(all);
    // The encoded grey that shows through transparent parts.
    constexpr float kBackgroundGrey = 0.2F;
    for (int c = 0; c < 3 && pixels.alpha; ++c)
        forEachPixel(all, [&](int x, int y) {
            colour(c, x, y) = std::lerp(kBackgroundGrey, colour(c, x, y), (*pixels.alpha)(0, x, y));
        });
    return {share(std::move(colour)), document.photo().primaries};
}

std::optional<Thumbnail> embeddedThumbnail(const Path& photo, int longSide, const std::stop_token& stop) {
    std::optional<Picture> preview = embeddedPreview(photo, longSide, stop);
    if (!preview) return std::nullopt;
    Thumbnail thumbnail = thumbnailOf(
        {withOrientation(assetOf(*std::move(preview)), orientationInSidecar(photo))}, longSide, stop);
    // A JPEG file's preview is tiny, may have black bars, and may predate an edit in another program.
    thumbnail.isFinal = !isJpeg(readFileHead(photo));
    return thumbnail;
}

Thumbnail renderThumbnail(const Path& photo, const EditsFile& editsFile, int longSide,
                          const std::stop_token& stop) {
    Bytes bytes = readFile(photo);

    std::optional<Edits> edits;
    try {
        edits = readSavedEditsFor(photo, photoChecksum(bytes), editsFile, stop);
    } catch (const FileError&) {  // The error is reported when the photo is opened.
        edits.reset();
    }
    // A JPEG file decodes at down to an eighth of its size almost for free. The edits can be scaled to that,
    // unless they use files that must match the photo, or record no size to scale from.
    const auto hasFiles = [](const Step& step) { return !filesOf(step).empty(); };
    const bool mayReduce = !edits || edits->steps.empty() ||
                           (edits->size != Size() && std::ranges::none_of(edits->steps, hasFiles));
    const SharedAsset file = isJpeg(bytes) && mayReduce
                                 ? withOrientation(assetOf(decodeJpegReduced(bytes, 2 * longSide, 0, stop)),
                                                   orientationInSidecar(photo))
                                 : readPhoto(photo, stop, std::move(bytes));
    Thumbnail thumbnail = thumbnailOf(edits ? withEdits(file, *edits) : unedited(file), longSide, stop);
    thumbnail.lacksEdits = editsFile.exists() && !edits;
    return thumbnail;
}

}  // namespace edgewise
