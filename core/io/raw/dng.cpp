// Lens shading comes from two DNG opcodes: GainMap, a grid of gains that is interpolated bilinearly, and
// FixVignetteRadial, a polynomial in the radius. All of a file's are multiplied into one coarse grid of
// gains.

#include "core/io/raw/dng.h"

#include <bit>

#include "core/image/primaries.h"
#include "core/image/rows.h"

namespace edgewise {
namespace {

/// The points along each side of the combined grid. Phones' gain maps have 17 to 65.
constexpr int kShadingPoints = 129;
/// Gains are clamped to this, since a larger one can only come from a damaged file.
constexpr float kMostShading = 64;
constexpr int kVignetteOpcode = 3, kGainMapOpcode = 9;
constexpr int kMostOpcodes = 64;

/// The directory that describes the sensor's data, and not a preview.
const TiffDirectory& sensorDirectory(const TiffTags& dng) {
    const auto isSensor = [&](const TiffDirectory& directory) {
        return dng.number(directory, TiffTag::SubfileType).value_or(0) == 0 &&
               directory.contains(TiffTag::Width);
    };
    const auto child = std::ranges::find_if(dng.children, isSensor);
    return isSensor(dng.image) || child == dng.children.end() ? dng.image : *child;
}

int asPixels(double value) {
    return value > 0 ? int(std::lround(std::min(value, 1e6))) : 0;
}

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

}  // namespace

std::string_view unusualDngStorage(std::string_view file) {
    constexpr int kFloat = 3, kDeflate = 8, kJpegXl = 52546;
    const std::optional<TiffTags> dng = parseTiff(file);
    if (!dng || !dng->number(TiffTag::DngVersion)) return {};
    const TiffDirectory& sensor = sensorDirectory(*dng);
    const std::optional<double> compression = dng->number(sensor, TiffTag::Compression);
    if (compression == kJpegXl) return "JPEG XL compression";
    if (dng->number(sensor, TiffTag::SampleFormat) == kFloat) return "floating-point samples";
    return compression == kDeflate ? "Deflate compression" : "";
}

double baselineExposure(const TiffTags& dng) {
    constexpr double kMostStops = 16;
    return std::clamp(dng.number(TiffTag::BaselineExposure).value_or(0) +
                          dng.number(TiffTag::BaselineExposureOffset).value_or(0),
                      -kMostStops, kMostStops);
}

Rect activeArea(const TiffTags& dng) {
    const TiffDirectory& sensor = sensorDirectory(dng);
    const std::vector<double> sides = dng.numbers(sensor, TiffTag::ActiveArea);
    if (sides.size() == 4)
        return {asPixels(sides[1]), asPixels(sides[0]), asPixels(sides[3]), asPixels(sides[2])};
    return {0, 0, asPixels(dng.number(sensor, TiffTag::Width).value_or(0)),
            asPixels(dng.number(sensor, TiffTag::Height).value_or(0))};
}

Rect defaultCrop(const TiffTags& dng) {
    const TiffDirectory& sensor = sensorDirectory(dng);
    std::vector<double> origin = dng.numbers(sensor, TiffTag::DefaultCropOrigin);
    const std::vector<double> size = dng.numbers(sensor, TiffTag::DefaultCropSize);
    if (size.size() != 2) return {};
    origin.resize(2);
    return Rect{0, 0, asPixels(size[0]), asPixels(size[1])}.shifted(asPixels(origin[0]), asPixels(origin[1]));
}

Image lensShading(const TiffTags& dng, const Mosaic& mosaic) {
    const Size size = activeArea(dng).size();
    Image shading;
    for (const TiffTag tag : {TiffTag::OpcodeList2, TiffTag::OpcodeList3}) {
        OpcodeReader list(bytesOf(sensorDirectory(dng), tag));
        for (int left = std::min(list.readLong(), kMostOpcodes); left > 0 && size.area() > 0; --left) {
            const int kind = list.readLong();
            list.take(8);  // Its version and flags.
            const OpcodeReader opcode(list.take(list.readLong()));
            if (kind == kVignetteOpcode) addVignette(shading, opcode, size);
            if (kind == kGainMapOpcode)
                addGainMap(shading, opcode, size, tag == TiffTag::OpcodeList2 ? mosaic : Mosaic());
        }
    }
    return shading;
}

}  // namespace edgewise
