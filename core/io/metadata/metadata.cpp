#include "core/io/metadata/metadata.h"

#include <cmath>

#include "core/io/metadata/exif.h"
#include "core/io/metadata/iptc.h"
#include "core/io/metadata/sidecar.h"

namespace edgewise {
namespace {

/// Erases the properties that would be false of a file that Edgewise writes.
void dropStaleProperties(Xmp& xmp) {
    using namespace schema;
    constexpr std::string_view kGoogleCamera = "http://ns.google.com/photos/1.0/camera/";
    // How the old file stored its pixels.
    xmp.eraseAll({{kTiff, "Orientation"},
                  {kTiff, "ImageWidth"},
                  {kTiff, "ImageLength"},
                  {kTiff, "BitsPerSample"},
                  {kTiff, "Compression"},
                  {kTiff, "Photometric"},
                  {kTiff, "SamplesPerPixel"},
                  {kTiff, "NativeDigest"},
                  {kExif, "Pixel"},
                  {kExif, "ColorSpace"},
                  {kExif, "NativeDigest"},
                  {kPhotoshop, "ColorMode"},
                  {kPhotoshop, "ICCProfile"},
                  {kPhotoshop, "SidecarForExtension"},
                  {kPhotoshop, "EmbeddedXMPDigest"},
                  {kDublinCore, "format"},
                  {kNote, ""}});
    // What else it held: thumbnails, a motion photo's video, gain maps, depth maps and sound.
    xmp.eraseAll({{kBasic, "Thumbnails"},
                  {kGoogleCamera, "MotionPhoto"},
                  {kGoogleCamera, "MicroVideo"},
                  {"http://ns.google.com/photos/1.0/container/", ""},
                  {"http://ns.google.com/photos/1.0/depthmap/", ""},
                  {"http://ns.google.com/photos/1.0/image/", ""},
                  {"http://ns.google.com/photos/1.0/audio/", ""},
                  {"http://ns.google.com/photos/dd/", ""},
                  {"http://ns.adobe.com/hdr-gain-map/", ""},
                  {"http://ns.apple.com/HDRGainMap/", ""},
                  {"http://ns.apple.com/pixeldatainfo/", ""}});
    // Settings that another editor would apply on top of the finished picture.
    xmp.eraseAll({{"http://ns.adobe.com/camera-raw-", ""},
                  {"http://darktable.sf.net/", ""},
                  {"http://www.bibblelabs.com/", ""},
                  {"http://ns.acdsee.com/iptc/", "dpp"},
                  {"http://ns.acdsee.com/iptc/", "rpp"}});
}

/// Whether a resolution is missing or a mere default. Writers that know no resolution put in 72 dpi.
bool isPlaceholderResolution(double pixelsPerMillimetre) {
    return pixelsPerMillimetre <= 1 || std::abs(pixelsPerMillimetre * kMillimetresPerInch - 72) < 0.1;
}

}  // namespace

void normalise(Metadata& metadata, Warnings& warnings) {
    if (metadata.exif.starts_with(kExifPrefix)) metadata.exif.erase(0, kExifPrefix.size());
    const std::optional<TiffTags> tags = parseTiff(metadata.exif);
    metadata.exif = tags ? descriptiveExif(*tags, MakerNotes::Keep) : Bytes();
    if (tags && metadata.orientation == 1) metadata.orientation = orientationIn(*tags);
    if (tags && !isPlaceholderResolution(resolutionIn(*tags)))
        metadata.pixelsPerMillimetre = resolutionIn(*tags);
    if (!(metadata.pixelsPerMillimetre > 1 && metadata.pixelsPerMillimetre < 2500))
        metadata.pixelsPerMillimetre = 0;
    metadata.iptc = unwrapIptc(metadata.iptc);

    if (metadata.xmp.empty()) return;
    std::optional<Xmp> xmp = Xmp::parse(metadata.xmp);
    if (xmp) dropStaleProperties(*xmp);
    if (!xmp)
        warnings.emplace_back("its XMP metadata is unreadable, so exports will lack its rating and keywords");
    metadata.xmp = xmp ? xmp->packet() : Bytes();
}

void addSidecar(Metadata& metadata, std::string_view sidecar) {
    const std::optional<Xmp> sidecarXmp = sidecar.empty() ? std::nullopt : Xmp::parse(sidecar);
    if (!sidecarXmp) return;
    Xmp xmp = Xmp::parse(metadata.xmp).value_or(Xmp());
    if (sidecarXmp->get(schema::kBasic, "Rating")) {  // Some programs would prefer their own, older rating.
        xmp.eraseAll({{schema::kBasic, "RatingPercent"},
                      {"http://ns.microsoft.com/photo/1.0", "Rating"},
                      {"http://ns.acdsee.com/iptc/", "rating"}});
    }
    if (timeTakenIn(*sidecarXmp))
        xmp.eraseAll({{schema::kExif, "DateTimeOriginal"}, {schema::kPhotoshop, "DateCreated"}});
    xmp.overlay(*sidecarXmp);
    dropStaleProperties(xmp);
    metadata.xmp = xmp.packet();
    metadata.iptc = iptcOverruledBy(metadata.iptc, *sidecarXmp);
    if (std::optional<TiffTags> tags = parseTiff(metadata.exif)) {
        overruleExif(*tags, *sidecarXmp);
        metadata.exif = tiffBlock(*std::move(tags));
    }
}

}  // namespace edgewise
