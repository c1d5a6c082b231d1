#include "core/io/raw/bayer_picture.h"

#include "core/base/vectors.h"
#include "core/image/rows.h"
#include "core/io/raw/sensor_levels.h"

namespace edgewise {
namespace {

class BayerPicture final : public ComputedImage {
public:
    BayerPicture(BayerMosaic mosaic, SensorLayout layout)
        : mosaic_(std::move(mosaic)), layout_(std::move(layout)) {}

    Size size() const override { return layout_.crop.size(); }
    std::size_t bytes() const override { return mosaic_.sites.bytes(); }

    Image make(Rect region, int shrink, const std::stop_token& stop) const override {
        Image light = shrink == 1 ? demosaic(mosaic_, layout_.crop, region, stop)
                                  : binned(mosaic_, layout_.crop, region, shrink, stop);
        if (!region.empty()) layout_.undoShading(light, shrink);
        return light;
    }

    std::shared_ptr<const ComputedImage> turned(int orientation) const override {
        const Rect red =
            uprightRect(Rect{0, 0, 1, 1}.shifted(mosaic_.redX, mosaic_.redY), mosaic_.size(), orientation);
        return std::make_shared<const BayerPicture>(
            BayerMosaic{mosaic_.sites.turned(orientation), red.left % 2, red.top % 2, mosaic_.black,
                        mosaic_.gains, mosaic_.clip, mosaic_.noise},
            layout_.turned(orientation));
    }

private:
    BayerMosaic mosaic_;
    SensorLayout layout_;
};

/// 0, 1 or 2. LibRaw may call the second green 3.
int siteColour(LibRaw& library, int x, int y) {
    return library.COLOR(y, x) == 3 ? 1 : library.COLOR(y, x);
}

/// The file's numbers as they are, without gains.
BayerMosaic copyOfMosaic(LibRaw& library, const std::stop_token& stop) {
    const libraw_data_t& raw = library.imgdata;
    BayerMosaic mosaic{PackedImage({raw.sizes.width, raw.sizes.height}, 1, 2, 65'535, {})};
    mosaic.redY = int(siteColour(library, 0, 1) == 0 || siteColour(library, 1, 1) == 0);
    mosaic.redX = int(siteColour(library, 1, mosaic.redY) == 0);
    const auto copyRow = [&](int y) {
        const std::ptrdiff_t start = std::ptrdiff_t(y + raw.sizes.top_margin) * raw.sizes.raw_pitch / 2;
        std::copy_n(raw.rawdata.raw_image + start + raw.sizes.left_margin, raw.sizes.width, mosaic.row(y));
    };
    parallelRows(0, raw.sizes.height, copyRow, stop);
    return mosaic;
}

/// Raises the sites of a cell to the highest of their black levels.
void evenOutBlack(BayerMosaic& mosaic, const std::array<int, 4>& levels) {
    mosaic.black = std::ranges::max(levels);
    if (mosaic.black == std::ranges::min(levels)) return;
    parallelRows(0, mosaic.size().height, [&](int y) {
        vectorised([row = mosaic.row(y), width = mosaic.size().width, even = mosaic.black - levels[y % 2 * 2],
                    odd = mosaic.black - levels[y % 2 * 2 + 1]] {
            for (int x = 0; x < width; ++x)
                row[x] = std::uint16_t(std::min(row[x] + (x % 2 == 0 ? even : odd), 65'535));
        });
    });
}

/// What the sensor read of white, in any unit. Some files give a factor for each colour, some 8 x 8 sites
/// of a white thing, and a few old ones nothing, which leaves the photo's mean to count as grey.
Rgb whiteAsShot(const libraw_colordata_t& stated, const BayerMosaic& mosaic, int clipped) {
    if (stated.as_shot_wb_applied != 0) return {1, 1, 1};
    const float* factors = stated.cam_mul;
    const bool isStated = std::min({factors[0], factors[1], factors[2]}) > 1e-5F,
               hasSample = isStated && stated.white[0][0] > 0;
    if (isStated && !hasSample) return {1 / factors[0], 1 / factors[1], 1 / factors[2]};
    std::array<double, 3> sums{1, 2, 1};
    const Size size = hasSample ? Size{8, 8} : mosaic.size();
    for (int y = 0; y + 1 < size.height; y += 2) {
        for (int x = 0; x + 1 < size.width; x += 2) {
            const auto site = [&](int i) {
                return hasSample ? stated.white[y + i / 2][x + i % 2] : mosaic.row(y + i / 2)[x + i % 2];
            };
            if (std::max({site(0), site(1), site(2), site(3)}) >= clipped) continue;
            for (int i = 0; i < 4; ++i)
                sums[mosaic.colourAt(i % 2, i / 2)] += std::max(site(i) - mosaic.black, 0);
        }
    }
    return {float(sums[0]), float(sums[1] / 2), float(sums[2])};
}

}  // namespace

bool isPlainBayer(LibRaw& library) {
    const libraw_data_t& raw = library.imgdata;
    const libraw_image_sizes_t& sizes = raw.sizes;
    const unsigned filters = raw.idata.filters;  // Two bits for each of 8 rows by 2 columns.
    const auto isCell = [&](int x) {
        return siteColour(library, x, 0) == 1 && siteColour(library, 1 - x, 1) == 1 &&
               std::abs(siteColour(library, 1 - x, 0) - siteColour(library, x, 1)) == 2;
    };
    // Phase One's files need LibRaw's corrections, and so does a black level with a larger pattern.
    return raw.rawdata.raw_image && raw.idata.colors == 3 && filters == (filters & 0xff) * 0x01010101 &&
           filters != 0 && library.is_fuji_rotated() == 0 && (isCell(0) || isCell(1)) &&
           sizes.pixel_aspect == 1 && raw.color.phase_one_data.format == 0 &&
           std::max(raw.color.cblack[4], raw.color.cblack[5]) <= 2 &&
           std::min(sizes.width, sizes.height) >= BayerMosaic::kLeastSide &&
           sizes.left_margin + sizes.width <= sizes.raw_width &&
           sizes.top_margin + sizes.height <= sizes.raw_height;
}

StoredImage bayerPicture(LibRaw& library, const SensorLayout& layout, BadSites bad, RawData& data,
                         const std::stop_token& stop) {
    BayerMosaic mosaic = copyOfMosaic(library, stop);
    if (library.imgdata.rawdata.ioparams.zero_is_bad != 0) bad.values.push_back(0);
    mendBadSites(mosaic, bad);
    evenOutBlack(mosaic, blackLevels(library));

    const auto range = float(sensorRange(library));
    const Rgb white =
        whiteAsShot(library.imgdata.color, mosaic, mosaic.black + int(0.98F * data.saturation * range));
    for (int c = 0; c < 3; ++c) {
        data.white[c] = within(white[c] / white[1], 1e-3F, 1e3F);
        mosaic.gains[c] = 1 / (range * data.white[c]);
        mosaic.clip[c] = data.saturation / data.white[c];
    }
    data.noise = mosaic.noise = noiseOf(mosaic);
    mendHotSites(mosaic, stop);
    return StoredImage(std::make_shared<const BayerPicture>(std::move(mosaic), layout));
}

}  // namespace edgewise
