#include "core/io/raw/dng_opcodes.h"

#include <bit>
#include <set>

#include "core/image/rows.h"
#include "core/io/raw/dng.h"

namespace edgewise {
namespace {

/// The points along each side of the grid into which all of a file's shading is multiplied.
/// Phones' gain maps have 17 to 65.
constexpr int kShadingPoints = 129;
/// Gains are clamped to this, since a larger one can only come from a damaged file.
constexpr float kMostShading = 64;

/// Reads the fields of an opcode list in turn. They are big-endian in any file. Beyond the end it reads
/// zeros.
class OpcodeReader {
public:
    explicit OpcodeReader(std::string_view bytes) : rest_(bytes) {}

    std::string_view take(std::uint64_t size) {
        return slice(std::exchange(rest_, slice(rest_, size)), 0, size);
    }
    int readLong() { return int(std::min<std::uint64_t>(bigEndianAt(take(4), 0, 4), 1 << 30)); }
    double readDouble() {
        const auto value = std::bit_cast<double>(bigEndianAt(take(8), 0, 8));
        return std::isfinite(value) ? value : 0;
    }
    std::string_view rest() const { return rest_; }

private:
    std::string_view rest_;
};

/// One entry of an opcode list.
struct Opcode {
    enum Kind { Warp = 1, Vignette = 3, BadConstant = 4, BadList = 5, Polynomial = 8, GainMap = 9 };

    TiffTag
        list;  ///< The first acts on the stored numbers, the second on linear ones, the third on full colour.
    int kind;
    bool isOptional;
    OpcodeReader fields;
};

std::vector<Opcode> opcodesOf(const TiffTags& dng) {
    constexpr int kMostOpcodes = 64;
    std::vector<Opcode> opcodes;
    for (const TiffTag tag : {TiffTag::OpcodeList1, TiffTag::OpcodeList2, TiffTag::OpcodeList3}) {
        OpcodeReader list(bytesOf(sensorDirectory(dng), tag));
        for (int left = std::min(list.readLong(), kMostOpcodes); left > 0 && !list.rest().empty(); --left) {
            const int kind = list.readLong();
            list.take(4);  // Its version.
            const bool isOptional = list.readLong() % 2 == 1;
            opcodes.push_back({tag, kind, isOptional, OpcodeReader(list.take(list.readLong()))});
        }
    }
    return opcodes;
}

/// Multiplies each point of `shading` by `gain(colour, position)`, where a position runs from 0 to 1 along
/// each axis. A null `shading` is first filled with ones.
template <class Gain>
void multiplyShading(Image& shading, const Gain& gain) {
    if (!shading)
        shading = filledImage({0, 0, kShadingPoints, kShadingPoints}, {kShadingPoints, kShadingPoints}, 3, 1);
    forEachPixel(shading.bounds(), [&](int x, int y) {
        for (int c = 0; c < 3; ++c) {
            const double factor = gain(c, Point{double(x), double(y)} * (1. / (kShadingPoints - 1)));
            if (factor > 0)
                shading(c, x, y) = float(std::min(shading(c, x, y) * factor, double(kMostShading)));
        }
    });
}

/// The fraction of each colour's sites that a gain map covers, if it applies to every `pitch`-th site from
/// the corner of `area`. A Bayer sensor's green has two maps, which count half each.
Rgb sharesOfMosaic(const Mosaic& mosaic, Rect area, Size pitch) {
    constexpr int kPeriod = 12;  // Every mosaic repeats within it.
    Rgb covered{}, all{};
    for (int y = 0; y < kPeriod; ++y) {
        for (int x = 0; x < kPeriod; ++x) {
            const int colour = mosaic(area.left % kPeriod + x, area.top % kPeriod + y);
            all[colour] += 1;
            covered[colour] += float(x % pitch.width == 0 && y % pitch.height == 0);
        }
    }
    for (int c = 0; c < 3; ++c) covered[c] /= std::max(all[c], 1.F);
    return covered;
}

/// Multiplies a GainMap opcode into `shading`. `size` is that of the active area. A map that covers only a
/// fraction of a colour's sites is raised to that power, so two greens give their geometric mean.
void addGainMap(Image& shading, OpcodeReader opcode, Size size, const Mosaic& mosaic) {
    const int top = opcode.readLong(), left = opcode.readLong(), bottom = opcode.readLong(),
              right = opcode.readLong();
    const int plane = opcode.readLong(), planes = opcode.readLong();
    const int rowPitch = opcode.readLong(), columnPitch = opcode.readLong();
    const int rows = opcode.readLong(), columns = opcode.readLong();
    const double rowSpacing = opcode.readDouble(), columnSpacing = opcode.readDouble();
    const double firstRow = opcode.readDouble(), firstColumn = opcode.readDouble();
    const int mapPlanes = opcode.readLong();
    const std::string_view gains = opcode.rest();
    if (std::min({rowPitch, columnPitch, rows, columns, mapPlanes}) < 1 ||
        4. * rows * columns * mapPlanes > double(gains.size()))
        return;

    Rect area{left, top, right, bottom};
    Rgb shares{};
    for (int c = 0; c < 3; ++c) shares[c] = float(c >= plane && c - plane < planes);
    if (mosaic) shares = sharesOfMosaic(mosaic, area, {columnPitch, rowPitch});
    // A map for one colour of a mosaic stops a pixel short of the others.
    area = area.empty() ? size.rect() : area.grown(std::max(rowPitch, columnPitch));

    const auto indexOf = [](double offset, double spacing, int points) {
        return spacing > 0 ? std::clamp(offset / spacing, 0., points - 1.) : 0;
    };
    multiplyShading(shading, [&](int c, Point position) {
        if (shares[c] == 0 ||
            !area.contains(int(position.x * (size.width - 1)), int(position.y * (size.height - 1))))
            return 1.;
        const auto at = [&](int x, int y) {
            const std::uint64_t point =
                std::uint64_t(std::min(y, rows - 1)) * columns + std::min(x, columns - 1);
            const int mapPlane = mosaic ? 0 : std::min(c - plane, mapPlanes - 1);
            return double(std::bit_cast<float>(
                std::uint32_t(bigEndianAt(gains, 4 * (point * mapPlanes + mapPlane), 4))));
        };
        const double u = indexOf(position.x - firstColumn, columnSpacing, columns);
        const double v = indexOf(position.y - firstRow, rowSpacing, rows);
        const auto across = [&](int y) {
            return std::lerp(at(int(u), y), at(int(u) + 1, y), u - std::floor(u));
        };
        return std::pow(std::lerp(across(int(v)), across(int(v) + 1), v - std::floor(v)), double(shares[c]));
    });
}

/// Multiplies a FixVignetteRadial opcode into `shading`. Its gain is 1 + k0 r^2 + ... + k4 r^10, with r at 1
/// in the corner farthest from its centre.
void addVignette(Image& shading, OpcodeReader opcode, Size size) {
    std::array<double, 5> k{};
    for (double& each : k) each = opcode.readDouble();
    const Point centre{opcode.readDouble(), opcode.readDouble()};
    const auto distance = [&](Point offset) {
        return std::hypot(offset.x * size.width, offset.y * size.height);
    };
    const double farthest = distance({std::max(centre.x, 1 - centre.x), std::max(centre.y, 1 - centre.y)});
    multiplyShading(shading, [&](int, Point position) {
        const double r2 = std::pow(distance(position - centre) / farthest, 2);
        return 1 + r2 * (k[0] + r2 * (k[1] + r2 * (k[2] + r2 * (k[3] + r2 * k[4]))));
    });
}

/// Reads a WarpRectilinear opcode. For each colour, the lens has put a point at the distance r from the axis
/// at r (k0 + k1 r^2 + k2 r^4 + k3 r^6), with r at 1 in the active area's farthest corner.
std::optional<LensProfile> readWarp(OpcodeReader opcode, const SensorLayout& layout) {
    std::vector<std::array<double, 6>> planes(std::min(opcode.readLong(), 4));
    if (planes.empty() || layout.active.empty() || opcode.rest().size() < 48 * planes.size() + 16)
        return std::nullopt;
    for (auto& terms : planes) std::ranges::generate(terms, [&] { return opcode.readDouble(); });
    const auto [active, crop] = std::pair(layout.active, layout.crop);
    const Point axis{std::clamp(opcode.readDouble(), 0., 1.) * active.width(),
                     std::clamp(opcode.readDouble(), 0., 1.) * active.height()};
    const double farthest = std::hypot(std::max(axis.x, active.width() - axis.x),
                                       std::max(axis.y, active.height() - axis.y)),
                 unit = std::hypot(crop.width(), crop.height()) / 2 / farthest;
    const auto termsOf = [&](std::size_t colour) { return planes[planes.size() < 3 ? 0 : colour]; };
    const auto scaleOf = [&](std::size_t colour) {
        return RadialCurve::invertible([&, k = termsOf(colour)](double distance) {
            const double r2 = std::pow(distance * unit, 2);
            return k[0] + r2 * (k[1] + r2 * (k[2] + r2 * k[3]));
        });
    };
    const auto decentring = [&](double term) {
        constexpr double kMostDecentring = 0.02;  // Far more than any lens has.
        return std::clamp(term * unit, -kMostDecentring, kMostDecentring);
    };
    LensProfile lens{.axis = {(active.left + axis.x - crop.left) / crop.width(),
                              (active.top + axis.y - crop.top) / crop.height()},
                     .tangential = {decentring(termsOf(1)[5]), decentring(termsOf(1)[4])},
                     .distortion = scaleOf(1)};
    const auto fringe = [&](std::size_t colour) {
        if (termsOf(colour) == termsOf(1)) return RadialCurve();
        return RadialCurve::invertible([&, scale = scaleOf(colour)](double seen) {
            const double ideal = lens.distortion.unscaled(seen);
            return scale(ideal) / lens.distortion(ideal);
        });
    };
    lens.red = fringe(0);
    lens.blue = fringe(2);
    return lens;
}

/// Adds the points and the rectangles of a FixBadPixelsList opcode.
void addBadList(std::vector<Rect>& areas, OpcodeReader opcode) {
    opcode.take(4);  // The phase of the mosaic.
    const int points = opcode.readLong(), rectangles = opcode.readLong();
    for (int i = 0; i - points < rectangles && !opcode.rest().empty(); ++i) {
        const int top = opcode.readLong(), left = opcode.readLong();
        const int bottom = i < points ? top + 1 : opcode.readLong(),
                  right = i < points ? left + 1 : opcode.readLong();
        areas.push_back({left, top, right, bottom});
    }
}

}  // namespace

SharedImage lensShading(const TiffTags& dng, const Mosaic& mosaic) {
    const Size size = activeArea(dng).size();
    Image shading;
    for (const Opcode& opcode : opcodesOf(dng)) {
        if (opcode.list == TiffTag::OpcodeList1 || size.area() <= 0) continue;
        if (opcode.kind == Opcode::Vignette) addVignette(shading, opcode.fields, size);
        if (opcode.kind == Opcode::GainMap)
            addGainMap(shading, opcode.fields, size, opcode.list == TiffTag::OpcodeList2 ? mosaic : Mosaic());
    }
    return shading ? share(std::move(shading)) : nullptr;
}

std::optional<LensProfile> statedWarp(const TiffTags& dng, const SensorLayout& layout) {
    const std::vector<Opcode> opcodes = opcodesOf(dng);
    const auto warp = std::ranges::find(opcodes, Opcode::Warp, &Opcode::kind);
    return warp == opcodes.end() ? std::nullopt : readWarp(warp->fields, layout);
}

BadSites statedBadSites(const TiffTags& dng, int left, int top) {
    BadSites bad;
    for (Opcode opcode : opcodesOf(dng)) {
        if (opcode.list != TiffTag::OpcodeList1) continue;
        if (opcode.kind == Opcode::BadConstant) bad.values.push_back(opcode.fields.readLong());
        if (opcode.kind == Opcode::BadList) addBadList(bad.areas, opcode.fields);
    }
    for (Rect& area : bad.areas) area = area.shifted(-left, -top);
    return bad;
}

void warnOfSkippedOpcodes(const TiffTags& dng, bool mendsBadSites, Warnings& warnings) {
    constexpr std::array kNames{
        "WarpRectilinear",  "WarpFisheye",     "FixVignetteRadial", "FixBadPixelsConstant",
        "FixBadPixelsList", "TrimBounds",      "MapTable",          "MapPolynomial",
        "GainMap",          "DeltaPerRow",     "DeltaPerColumn",    "ScalePerRow",
        "ScalePerColumn",   "WarpRectilinear2"};
    constexpr int kLossyJpeg = 34892;  // LibRaw applies the polynomials that such a file has.
    const bool isLossy = dng.number(sensorDirectory(dng), TiffTag::Compression) == kLossyJpeg;
    std::set<int> skipped;
    int warps = 0;
    for (const auto& [list, kind, isOptional, fields] : opcodesOf(dng)) {
        const bool isApplied =
            (kind == Opcode::Warp && ++warps == 1) ||
            (list == TiffTag::OpcodeList1
                 ? mendsBadSites && (kind == Opcode::BadConstant || kind == Opcode::BadList)
                 : kind == Opcode::Vignette || kind == Opcode::GainMap ||
                       (kind == Opcode::Polynomial && isLossy));
        if (!isApplied && !isOptional) skipped.insert(kind);
    }
    for (const int kind : skipped) {
        const std::string name =
            kind > 0 && kind <= std::ssize(kNames) ? kNames[kind - 1] : "opcode " + std::to_string(kind);
        warnings.push_back("it asks for a correction that Edgewise does not make (" + name +
                           "), so it may look wrong");
    }
}

}  // namespace edgewise
