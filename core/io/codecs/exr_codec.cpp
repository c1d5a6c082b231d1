// Reads and writes OpenEXR files in memory, a strip of rows at a time. Their samples are premultiplied linear
// light.

#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfIO.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfStdIO.h>
#include <ImfStringAttribute.h>

#include "core/base/parallel.h"
#include "core/io/codecs/codecs.h"
#include "core/io/picture_builder.h"

namespace edgewise {
namespace {

constexpr std::array kChannelNames{"R", "G", "B", "A"};
constexpr int kExrStripRows = 256;
/// The header attributes for metadata, which has no standard place in OpenEXR. darktable uses the same name
/// for XMP. The EXIF attribute holds a TIFF structure.
constexpr const char *kXmpAttribute = "xmp", *kExifAttribute = "exifTiff";

class MemoryStream : public Imf::IStream {
public:
    explicit MemoryStream(std::string_view bytes) : Imf::IStream(""), bytes_(bytes) {}

    bool read(char* to, int count) override {
        if (count < 0 || position_ > bytes_.size() || bytes_.size() - position_ < std::size_t(count)) {
            throw Iex::InputExc("the file ends early");
        }
        position_ += bytes_.copy(to, count, position_);
        return position_ < bytes_.size();
    }
    std::uint64_t tellg() override { return position_; }
    void seekg(std::uint64_t position) override { position_ = position; }

private:
    std::string_view bytes_;
    std::uint64_t position_ = 0;
};

/// Describes interleaved RGB or RGBA samples to OpenEXR. Their first pixel is at `origin`. If the file lacks
/// a channel, colour reads as 0 and alpha as 1.
template <class T>
Imf::FrameBuffer frameBuffer(const T* pixels, int bands, Imath::V2i origin, int width, int height) {
    Imf::FrameBuffer buffer;
    for (int c = 0; c < bands; ++c) {
        buffer.insert(kChannelNames[c], Imf::Slice::Make(std::is_same_v<T, float> ? Imf::FLOAT : Imf::HALF,
                                                         pixels + c, origin, width, height, sizeof(T) * bands,
                                                         sizeof(T) * bands * width, 1, 1, c == 3 ? 1 : 0));
    }
    return buffer;
}

Primaries primariesOf(const Imf::Header& header) {
    if (!Imf::hasChromaticities(header)) return Primaries::srgb();
    const Imf::Chromaticities& c = Imf::chromaticities(header);
    return Primaries::from(
        {{{c.red.x, c.red.y}, {c.green.x, c.green.y}, {c.blue.x, c.blue.y}, {c.white.x, c.white.y}}});
}

/// Reads RGBA rows from a luminance and chroma file, which only the half-float interface converts.
void readLuminanceChroma(Imf::RgbaInputFile& file, int top, int rows, std::vector<float>& strip) {
    const Imath::Box2i window = file.dataWindow();
    const std::ptrdiff_t width = window.size().x + 1;
    std::vector<Imf::Rgba> halves(width * rows);
    file.setFrameBuffer(halves.data() - window.min.x - top * width, 1, width);
    file.readPixels(top, top + rows - 1);
    auto out = strip.begin();
    for (const Imf::Rgba& pixel : halves)
        out = std::ranges::copy(std::array<float, 4>{pixel.r, pixel.g, pixel.b, pixel.a}, out).out;
}

Picture readExr(std::string_view bytes, const std::stop_token& stop) {
    Imf::Header::setMaxImageSize(kLongestSide, kLongestSide);
    Imf::Header::setMaxTileSize(kLongestSide, kLongestSide);
    MemoryStream stream(bytes);
    Imf::InputFile file(stream);
    const Imath::Box2i window = file.header().dataWindow();
    const Size size{window.size().x + 1, window.size().y + 1};
    const Imf::ChannelList& channels = file.header().channels();
    const bool rgb = channels.findChannel("R") || channels.findChannel("G") || channels.findChannel("B");
    if (!rgb && !channels.findChannel("Y"))
        throw Error("is an OpenEXR file with neither RGB nor luminance channels");

    PictureBuilder builder({.size = size,
                            .sample = RasterLayout::Sample::Float,
                            .bands = 4,
                            .premultiplied = true,
                            .profile = Profile::linear(primariesOf(file.header()))});
    MemoryStream secondStream(bytes);
    const auto halves = rgb ? nullptr : std::make_unique<Imf::RgbaInputFile>(secondStream);
    std::vector<float> strip(std::size_t(size.width) * kExrStripRows * 4);
    for (int y = 0; y < size.height; y += kExrStripRows) {
        throwIfStopped(stop);
        const int top = window.min.y + y;
        const int rows = std::min(kExrStripRows, size.height - y);
        if (halves) {
            readLuminanceChroma(*halves, top, rows, strip);
        } else {
            file.setFrameBuffer(frameBuffer(strip.data(), 4, {window.min.x, top}, size.width, rows));
            file.readPixels(top, top + rows - 1);
        }
        builder.addRows(y, rows, strip.data(), std::ptrdiff_t(sizeof(float)) * 4 * size.width);
    }
    const auto text = [&](const char* name) {
        const auto* attribute = file.header().findTypedAttribute<Imf::StringAttribute>(name);
        return attribute ? attribute->value() : Bytes();
    };
    return std::move(builder).finish({.exif = text(kExifAttribute), .xmp = text(kXmpAttribute)});
}

}  // namespace

Picture decodeExr(std::string_view bytes, const std::stop_token& stop) {
    try {
        return readExr(bytes, stop);
    } catch (const Iex::BaseExc& failure) {
        const std::string_view cause = failure.what();
        const std::size_t afterName = cause.find("\"\". ");
        failAsDamaged("OpenEXR", afterName == std::string_view::npos ? cause : cause.substr(afterName + 4));
    }
}

Bytes encodeExr(const EncodeJob& job) {
    const Size size = job.settings.size;
    const int bands = job.samples.bands();
    const bool half = job.settings.depth == 16;
    Imf::Header header(size.width, size.height);
    const Metadata& metadata = job.settings.metadata;
    if (!metadata.exif.empty()) header.insert(kExifAttribute, Imf::StringAttribute(metadata.exif));
    if (!metadata.xmp.empty()) header.insert(kXmpAttribute, Imf::StringAttribute(metadata.xmp));
    for (int c = 0; c < bands; ++c)
        header.channels().insert(kChannelNames[c], Imf::Channel(half ? Imf::HALF : Imf::FLOAT));
    const auto corner = [xy = job.settings.profile->primaries.chromaticities()](int i) {
        return Imath::V2f(float(xy[i][0]), float(xy[i][1]));
    };
    Imf::addChromaticities(header, {corner(0), corner(1), corner(2), corner(3)});

    Imf::StdOSStream stream;
    {  // The file is complete only once it is closed.
        Imf::OutputFile file(stream, header);
        std::vector<Imath::half> halves;
        for (int y = 0; y < size.height; y += kExrStripRows) {
            throwIfStopped(job.stop);
            const int rows = std::min(kExrStripRows, size.height - y);
            const auto* pixels = static_cast<const float*>(job.samples.rows(y, rows));
            halves.resize(half ? std::size_t(rows) * size.width * bands : 0);
            for (std::size_t i = 0; i < halves.size(); ++i)
                halves[i] = std::clamp(pixels[i], -65504.F, 65504.F);
            file.setFrameBuffer(half ? frameBuffer(halves.data(), bands, {0, y}, size.width, rows)
                                     : frameBuffer(pixels, bands, {0, y}, size.width, rows));
            file.writePixels(rows);
        }
    }
    return stream.str();
}

}  // namespace edgewise
