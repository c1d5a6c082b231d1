#include "core/io/metadata/outgoing.h"

#include <charconv>

#include "core/base/text.h"
#include "core/image/orientation.h"
#include "core/io/metadata/iptc.h"
#include "core/io/metadata/tiff_directory.h"

namespace edgewise {
namespace {

constexpr const char* kRegions = "http://www.metadataworkinggroup.com/schemas/regions/";
constexpr const char* kArea = "http://ns.adobe.com/xmp/sType/Area#";
constexpr const char* kDimensions = "http://ns.adobe.com/xap/1.0/sType/Dimensions#";

/// Parses the EXIF block, lets `change` edit its tags, and encodes it again. Does nothing if there is none.
template <class Change>
void changeExif(Metadata& metadata, const Change& change) {
    std::optional<TiffTags> tags = parseTiff(metadata.exif);
    if (!tags) return;
    change(*tags);
    metadata.exif = tiffBlock(*std::move(tags));
}

template <class Change>
void changeXmp(Metadata& metadata, const Change& change) {
    if (metadata.xmp.empty()) return;
    Xmp xmp = Xmp::parse(metadata.xmp).value_or(Xmp());
    change(xmp);
    metadata.xmp = xmp.packet();
}

void dropLocation(Xmp& xmp) {
    using namespace schema;
    xmp.eraseAll({{kPhotoshop, "City"},
                  {kPhotoshop, "State"},
                  {kPhotoshop, "Country"},
                  {kIptcCore, "Location"},
                  {kIptcCore, "CountryCode"},
                  {kIptcExtension, "Location"}});
    for (const Xmp::Property& property : xmp.properties()) {  // Drones and phones have schemas of their own.
        const std::string name = lowerCase(property.name);
        for (const char* word : {"gps", "latitude", "longitude", "altitude"}) {
            if (name.find(word) != std::string::npos) xmp.erase(property.schema.c_str(), property.name);
        }
    }
}

/// Rewrites the face region at the XMP path `region` for the cropped result. The Metadata Working Group's
/// schema gives a region's centre and sides as fractions of the stored picture, and `toPhoto` maps those to
/// the photo's pixels. Returns false if the centre falls outside the result.
bool moveRegion(Xmp& xmp, const std::string& region, const Affine& toPhoto, const ExportGeometry& geometry) {
    const Size result = geometry.result;
    const auto path = [&](const char* name) {
        return region + "/" + Xmp::field(kRegions, "Area") + "/" + Xmp::field(kArea, name);
    };
    const auto read = [&](const char* name) {
        const std::string text = xmp.get(kRegions, path(name)).value_or("");
        double value = NAN;
        std::from_chars(text.data(), text.data() + text.size(), value);
        return value;
    };
    const auto write = [&](const char* name, double share) {
        xmp.set(kRegions, path(name), formatNumber(std::round(share * 1e6) / 1e6));
    };
    Point centre{read("x"), read("y")};
    const Affine toResult = toPhoto.then(geometry.toPhoto.inverseNear(toPhoto(centre)));
    centre = toResult(centre);
    centre = {centre.x / result.width, centre.y / result.height};
    if (!(centre.x >= 0 && centre.x <= 1 && centre.y >= 0 && centre.y <= 1)) return false;

    Point sides{toResult.xAxis.length() * read("w"), toResult.yAxis.length() * read("h")};
    if (std::abs(toResult.xAxis.y) > std::abs(toResult.xAxis.x)) std::swap(sides.x, sides.y);
    const auto writeAxis = [&](const char* middle, const char* side, double at, double length) {
        if (!std::isfinite(length)) return write(middle, at);  // A point has no sides.
        const double from = std::max(at - length / 2, 0.), to = std::min(at + length / 2, 1.);
        write(middle, (from + to) / 2);
        write(side, to - from);
    };
    writeAxis("x", "w", centre.x, sides.x / result.width);
    writeAxis("y", "h", centre.y, sides.y / result.height);
    return true;
}

/// Moves all face regions, and erases those that are cropped away.
void moveFaces(Xmp& xmp, int orientation, const ExportGeometry& geometry) {
    if (!xmp.get(kRegions, "Regions")) return;
    const Affine toPhoto =
        uprightFromStored(orientation).then(Affine::scale(geometry.photo.width, geometry.photo.height));
    const auto region = [](int number) {
        return "Regions/" + Xmp::field(kRegions, "RegionList") + "[" + std::to_string(number) + "]";
    };
    int count = 0;
    while (xmp.get(kRegions, region(count + 1))) ++count;
    for (int number = count; number > 0; --number) {
        if (!moveRegion(xmp, region(number), toPhoto, geometry)) xmp.erase(kRegions, region(number));
    }
    if (!xmp.get(kRegions, region(1))) return xmp.erase(kRegions, "Regions");
    const std::string frame = "Regions/" + Xmp::field(kRegions, "AppliedToDimensions") + "/";
    xmp.set(kRegions, frame + Xmp::field(kDimensions, "w"), std::to_string(geometry.written.width));
    xmp.set(kRegions, frame + Xmp::field(kDimensions, "h"), std::to_string(geometry.written.height));
}

}  // namespace

Metadata filterMetadata(Metadata metadata, MetadataPolicy policy) {
    if (policy == MetadataPolicy::None) return {.pixelsPerMillimetre = metadata.pixelsPerMillimetre};
    if (policy == MetadataPolicy::All) return metadata;
    changeExif(metadata, [](TiffTags& tags) {
        tags.gps.clear();
        tags.exif.erase(TiffTag::MakerNote);  // Some cameras name the town there.
    });
    changeXmp(metadata, dropLocation);
    metadata.iptc = iptcWithoutLocation(metadata.iptc);
    return metadata;
}

Metadata withRegionsMoved(Metadata metadata, const ExportGeometry& geometry) {
    const bool reframed = geometry.toPhoto != PixelMap() || geometry.result != geometry.photo;
    const bool moved = reframed || metadata.orientation != 1;
    if (!moved && geometry.written == geometry.photo) return metadata;
    changeExif(metadata, [](TiffTags& tags) {
        tags.exif.erase(TiffTag::SubjectArea);
        tags.exif.erase(TiffTag::SubjectLocation);
    });
    changeXmp(metadata, [&](Xmp& xmp) {
        moveFaces(xmp, metadata.orientation, geometry);
        xmp.eraseAll({{schema::kExif, "SubjectArea"},
                      {schema::kExif, "SubjectLocation"},
                      {schema::kIptcExtension, "ImageRegion"}});
        if (moved)
            xmp.eraseAll({{"http://ns.microsoft.com/photo/1.2/", "RegionInfo"},
                          {"http://ns.acdsee.com/regions/", ""}});
        if (reframed) xmp.eraseAll({{"http://ns.google.com/photos/1.0/panorama/", ""}});
    });
    metadata.orientation = 1;
    return metadata;
}

}  // namespace edgewise
