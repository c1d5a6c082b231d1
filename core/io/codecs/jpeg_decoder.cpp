// Decodes JPEG files with libjpeg, at full size or reduced by its DCT scaling.

#include "core/base/parallel.h"
#include "core/io/codecs/codecs.h"
#include "core/io/codecs/jpeg_report.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"
#include "core/io/picture_builder.h"
#include "core/io/stated_colour.h"

namespace edgewise {
namespace {

constexpr int kJpegStripRows = 128;

/// Owns a libjpeg decompressor that reads from memory, and turns its errors into exceptions.
class JpegReader {
public:
    JpegReader(std::string_view bytes, const std::stop_token& stop) : monitor_{{}, stop} {
        codec.err = &report;
        monitor_.progress_monitor = [](j_common_ptr common) {
            constexpr int kMostScans = 500;  // Each costs a pass over the picture; cameras write about ten.
            const bool tooManyScans =
                reinterpret_cast<j_decompress_ptr>(common)->input_scan_number > kMostScans;
            if (tooManyScans) common->err->msg_code = JERR_BAD_PROG_SCRIPT;
            if (tooManyScans || static_cast<ProgressMonitor*>(common->progress)->stop.stop_requested())
                common->err->error_exit(common);
        };
        run([&] {
            jpeg_create_decompress(&codec);
            codec.progress = &monitor_;
            jpeg_mem_src(&codec, unsignedData(bytes), bytes.size());
            jpeg_save_markers(&codec, JPEG_APP0 + 2, 0xffff);
        });
    }
    JpegReader(const JpegReader&) = delete;
    JpegReader& operator=(const JpegReader&) = delete;
    ~JpegReader() { jpeg_destroy_decompress(&codec); }

    /// Runs libjpeg calls, and throws if they fail or are cancelled. As for `JpegReport::attempt`, `calls`
    /// must hold nothing that has a destructor.
    template <class Calls>
    void run(const Calls& calls) {
        if (report.attempt(calls)) return;
        throwIfStopped(monitor_.stop);
        if (report.msg_code == JERR_BAD_PRECISION && report.msg_parm.i[0] == 12)
            failAsUnsupported("a 12-bit JPEG file");
        if (report.msg_code == JERR_SOF_UNSUPPORTED)
            failAsUnsupported("a lossless or hierarchical JPEG file");
        failAsDamaged("JPEG", report.endMissing ? "it ends early" : report.cause());
    }

    Bytes icc() {
        JOCTET* data = nullptr;
        unsigned size = 0;
        run([&] { jpeg_read_icc_profile(&codec, &data, &size); });
        const std::unique_ptr<JOCTET, decltype(&std::free)> owner(data, std::free);
        return data ? Bytes(reinterpret_cast<const char*>(data), size) : Bytes();
    }

    /// Whether all coefficients of all components have been read. A file without its end marker may have been
    /// cut between two scans, and libjpeg sees nothing wrong in that.
    bool hasEveryScan() const {
        for (int c = 0; c < codec.num_components; ++c) {
            if (!codec.comp_info[c].quant_table) return false;
            if (codec.coef_bits && std::ranges::count(codec.coef_bits[c], 0) < DCTSIZE2) return false;
        }
        // The arithmetic decoder makes up missing data, so such a file cannot be shown to be whole.
        return !codec.arith_code;
    }

    JpegReport report;
    jpeg_decompress_struct codec{};

private:
    struct ProgressMonitor : jpeg_progress_mgr {
        const std::stop_token& stop;
    } monitor_;
};

/// Decodes all rows in a pipeline: one thread decodes a strip while another converts the previous one.
void readJpegRows(JpegReader& reader, PictureBuilder& builder, const std::stop_token& stop) {
    jpeg_decompress_struct& codec = reader.codec;
    const int height = int(codec.output_height), strips = divideUp(height, kJpegStripRows);
    const std::size_t stride = std::size_t(codec.output_width) * codec.output_components;
    std::array<std::vector<JSAMPLE>, 2> buffers;
    const auto rowsOf = [&](int strip) { return std::min(kJpegStripRows, height - strip * kJpegStripRows); };
    const auto decode = [&](int strip) {
        std::vector<JSAMPLE>& buffer = buffers[strip % 2];
        buffer.resize(stride * rowsOf(strip));
        reader.run([&] {
            for (JSAMPROW row = buffer.data(); row < buffer.data() + buffer.size(); row += stride)
                jpeg_read_scanlines(&codec, &row, 1);
        });
        if (codec.out_color_space != JCS_CMYK) return;
        // Photoshop stores CMYK inverted, and all other writers follow it.
        for (JSAMPLE& ink : buffer) ink = JSAMPLE(255 - ink);
    };
    for (int strip = 0; strip <= strips; ++strip) {
        const auto runStage = [&](int stage) {
            if (stage == 0 && strip < strips) decode(strip);
            if (stage == 0 || strip == 0) return;
            const int previous = strip - 1;
            builder.addRows(previous * kJpegStripRows, rowsOf(previous), buffers[previous % 2].data(),
                            std::ptrdiff_t(stride));
        };
        parallelFor(2, runStage, stop);
    }
}

Picture readJpeg(std::string_view bytes, int longSide, int orientation, const std::stop_token& stop) {
    JpegReader reader(bytes, stop);
    jpeg_decompress_struct& codec = reader.codec;
    reader.run([&] { jpeg_read_header(&codec, TRUE); });
    reader.report.inHeader = false;
    if (codec.num_components == 2 || codec.num_components > 4)
        failAsUnsupported("a JPEG file of unusual channels");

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
    // The picture is whole by now, so errors in what follows it are ignored.
    reader.report.attempt([&] { jpeg_finish_decompress(&codec); });
    // Some cameras pad their data by up to this many bytes. More may be data that was skipped because of
    // damage.
    constexpr int kMostPadding = 16;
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
