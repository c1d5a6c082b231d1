#include "core/base/parallel.h"
#include "core/io/codecs/codecs.h"
#include "core/io/codecs/jpeg_report.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"
#include "core/io/picture_builder.h"
#include "core/io/stated_colour.h"

namespace edgewise {
namespace {

constexpr int kJpegStrip = 128;

class JpegReader {
public:
    JpegReader(std::string_view bytes, const std::stop_token& stop) : watch_{{}, stop} {
        codec.err = &report;
        watch_.progress_monitor = [](j_common_ptr common) {
            constexpr int kMostScans = 500;  // Each costs a pass over the picture; cameras write about ten.
            const bool endless = reinterpret_cast<j_decompress_ptr>(common)->input_scan_number > kMostScans;
            if (endless) common->err->msg_code = JERR_BAD_PROG_SCRIPT;
            if (endless || static_cast<Watch*>(common->progress)->stop.stop_requested())
                common->err->error_exit(common);
        };
        run([&] {
            jpeg_create_decompress(&codec);
            codec.progress = &watch_;
            jpeg_mem_src(&codec, unsignedData(bytes), bytes.size());
            jpeg_save_markers(&codec, JPEG_APP0 + 2, 0xffff);
        });
    }
    JpegReader(const JpegReader&) = delete;
    JpegReader& operator=(const JpegReader&) = delete;
    ~JpegReader() { jpeg_destroy_decompress(&codec); }

    template <class Calls>
    void run(const Calls& calls) {
        if (report.attempt(calls)) return;
        throwIfStopped(watch_.stop);
        if (report.msg_code == JERR_BAD_PRECISION && report.msg_parm.i[0] == 12)
            failAsUnread("a 12-bit JPEG file");
        if (report.msg_code == JERR_SOF_UNSUPPORTED) failAsUnread("a lossless or hierarchical JPEG file");
        failAsDamaged("JPEG", report.endMissing ? "it ends early" : report.cause());
    }

    Bytes icc() {
        JOCTET* data = nullptr;
        unsigned size = 0;
        run([&] { jpeg_read_icc_profile(&codec, &data, &size); });
        const std::unique_ptr<JOCTET, decltype(&std::free)> owner(data, std::free);
        return data ? Bytes(reinterpret_cast<const char*>(data), size) : Bytes();
    }

    /// Without its end marker, a file may have been cut between two scans, and then libjpeg sees nothing
    /// wrong.
    bool hasEveryScan() const {
        for (int c = 0; c < codec.num_components; ++c) {
            if (!codec.comp_info[c].quant_table) return false;
            if (codec.coef_bits && std::ranges::count(codec.coef_bits[c], 0) < DCTSIZE2) return false;
        }
        return !codec.arith_code;  // Its decoder makes up what is missing.
    }

    JpegReport report;
    jpeg_decompress_struct codec{};

private:
    struct Watch : jpeg_progress_mgr {
        const std::stop_token& stop;
    } watch_;
};

/// One thread decodes a strip while another converts the last.
void readJpegRows(JpegReader& reader, PictureBuilder& builder, const std::stop_token& stop) {
    jpeg_decompress_struct& codec = reader.codec;
    const int height = int(codec.output_height), strips = divideUp(height, kJpegStrip);
    const std::size_t stride = std::size_t(codec.output_width) * codec.output_components;
    std::array<std::vector<JSAMPLE>, 2> buffers;
    const auto rowsOf = [&](int strip) { return std::min(kJpegStrip, height - strip * kJpegStrip); };
    const auto decode = [&](int strip) {
        std::vector<JSAMPLE>& buffer = buffers[strip % 2];
        buffer.resize(stride * rowsOf(strip));
        reader.run([&] {
            for (JSAMPROW row = buffer.data(); row < buffer.data() + buffer.size(); row += stride)
                jpeg_read_scanlines(&codec, &row, 1);
        });
        if (codec.out_color_space != JCS_CMYK) return;
        for (JSAMPLE& ink : buffer)
            ink = JSAMPLE(255 - ink);  // Photoshop stores them so, and all others follow.
    };
    for (int strip = 0; strip <= strips; ++strip) {
        const auto half = [&](int which) {
            if (which == 0 && strip < strips) decode(strip);
            if (which == 0 || strip == 0) return;
            const int last = strip - 1;
            builder.addRows(last * kJpegStrip, rowsOf(last), buffers[last % 2].data(),
                            std::ptrdiff_t(stride));
        };
        parallelFor(2, half, stop);
    }
}

Picture readJpeg(std::string_view bytes, int longSide, int orientation, const std::stop_token& stop) {
    JpegReader reader(bytes, stop);
    jpeg_decompress_struct& codec = reader.codec;
    reader.run([&] { jpeg_read_header(&codec, TRUE); });
    reader.report.inHeader = false;
    if (codec.num_components == 2 || codec.num_components > 4)
        failAsUnread("a JPEG file of unusual channels");

    Warnings warnings;
    Metadata metadata = readJpegSegments(bytes);
    if (codec.density_unit != 0)
        metadata.pixelsPerMillimetre = codec.X_density / (codec.density_unit == 1 ? kMillimetresPerInch : 10);
    const TiffTags exif = parseTiff(metadata.exif).value_or(TiffTags());
    while (codec.scale_denom < 8 &&
           std::max(codec.image_width, codec.image_height) / (2 * codec.scale_denom) >= unsigned(longSide))
        codec.scale_denom *= 2;
    reader.run([&] { jpeg_calc_output_dimensions(&codec); });
    RasterLayout layout{.size = {int(codec.output_width), int(codec.output_height)},
                        .model = modelWith(codec.num_components),
                        .bands = codec.num_components,
                        .orientation = orientation != 0 ? orientation : orientationIn(exif)};
    layout.profile = embeddedProfile(reader.icc(), layout.model, warnings);
    if (!layout.profile && layout.model == Profile::Model::Colour) layout.profile = profileNamedIn(exif);
    PictureBuilder builder(layout);

    reader.run([&] { jpeg_start_decompress(&codec); });
    readJpegRows(reader, builder, stop);
    if (reader.report.endMissing && !reader.hasEveryScan()) failAsDamaged("JPEG", "it ends early");
    reader.report.attempt(
        [&] { jpeg_finish_decompress(&codec); });  // The picture is whole, whatever follows it.
    constexpr int kMostPadding =
        16;  // Some cameras pad their data. More may be data that damage has skipped.
    if (reader.report.strayBytes > kMostPadding)
        warnings.emplace_back("has data left over, which can be a sign of damage; check the picture");
    return std::move(builder).finish(std::move(metadata), std::move(warnings));
}

}  // namespace

Picture decodeJpeg(std::string_view bytes, const std::stop_token& stop) {
    return readJpeg(bytes, kLongestSide, 0, stop);
}

Picture decodeJpegReduced(std::string_view bytes, int longSide, int orientation,
                          const std::stop_token& stop) {
    return readJpeg(bytes, longSide, orientation, stop);
}

}  // namespace edgewise
