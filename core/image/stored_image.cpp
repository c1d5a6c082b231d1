#include "core/image/stored_image.h"

#include "core/base/parallel.h"
#include "core/image/orientation.h"
#include "core/image/resample.h"
#include "core/image/samples.h"

namespace edgewise {

PackedImage::PackedImage(Size size, int planes, int sampleBytes, int full, const Curve& curve)
    : size_(size),
      planes_(planes),
      sampleBytes_(sampleBytes),
      full_(float(full)),
      memory_(allocatePixels(size.area() * planes * sampleBytes / sizeof(float) + 1)) {
    for (int c = 0; curve && c < planes; ++c) {
        tables_[c].resize(std::size_t(1) << 8 * sampleBytes);
        for (std::size_t i = 0; i < tables_[c].size(); ++i) tables_[c][i] = float(i) / full_;
        curve(c, tables_[c]);
    }
}

void PackedImage::unpackRow(int channel, int left, int y, std::span<float> out) const {
    const int index = planes_ == 1 ? 0 : channel;
    const std::vector<float>& table = tables_[index];
    const auto unpack = [&](const auto* samples) {
        samples += std::ptrdiff_t(y) * size_.width + left;
        if (table.empty()) {
            divideSamples(samples, full_, out);
        } else {
            std::transform(samples, samples + out.size(), out.begin(),
                           [&](std::size_t sample) { return table[sample]; });
        }
    };
    sampleBytes_ == 1 ? unpack(plane<std::uint8_t>(index)) : unpack(plane<std::uint16_t>(index));
}

PackedImage PackedImage::turned(int orientation) const {
    PackedImage upright(uprightSize(size_, orientation), planes_, sampleBytes_, int(full_), {});
    upright.tables_ = tables_;
    const UprightStrides strides = uprightStrides(size_, orientation, upright.size_.width);
    const auto copy = [&]<class Sample>(const Sample* from, int index) {
        for (const Rect rows : cutIntoTiles(size_.rect(), 1, divideUp(size_.height, UprightStrides::kRows)))
            strides.copy(from + std::ptrdiff_t(rows.top) * size_.width, 1, size_.width, rows,
                         upright.plane<Sample>(index));
    };
    parallelFor(planes_, [&](int i) {
        sampleBytes_ == 1 ? copy(plane<std::uint8_t>(i), i) : copy(plane<std::uint16_t>(i), i);
    });
    return upright;
}

StoredImage StoredImage::turned(int orientation) const {
    if (computed_) return StoredImage(computed_->turned(orientation));
    return packed_ ? StoredImage(packed_->turned(orientation))
                   : StoredImage(share(edgewise::turned(*floats_, orientation)));
}

RunFunction StoredImage::reader() const {
    if (!packed_) return readerOf(whole());
    return [packed = packed_](const PixelRun& run) {
        for (int c = 0; c < 3; ++c) packed->unpackRow(c, run.x, run.y, run.rgb[c]);
    };
}

SharedImage StoredImage::part(Rect region, const std::stop_token& stop) const {
    if (computed_) return share(computed_->make(region, 1, stop));
    return packed_ ? share(imageFrom(reader(), region, size(), stop)) : floats_;
}

Image StoredImage::shrunk(int factor, Rect region, const Image* alpha, const std::stop_token& stop) const {
    if (computed_) return computed_->make(region, factor, stop);
    if (!packed_) return shrinkImage(*floats_, factor, region, alpha, stop);
    // A tile's size in source pixels, so that its unpacked floats stay in the L2 cache.
    constexpr int kTileWidth = 1024, kTileHeight = 16;
    const std::vector<Rect> tiles =
        cutIntoTiles(region, divideUp(region.width(), divideUp(kTileWidth, factor)),
                     divideUp(region.height(), divideUp(kTileHeight, factor)));
    Image result(region, size().shrunk(factor), 3);
    const auto shrinkTile = [&](int i) {
        result.paste(shrinkImage(*part(tiles[i].enlarged(factor) & size().rect()), factor, tiles[i], alpha));
    };
    parallelFor(int(tiles.size()), shrinkTile, stop);
    return result;
}

}  // namespace edgewise
