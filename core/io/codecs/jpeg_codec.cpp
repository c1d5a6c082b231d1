#include <csetjmp>
#include <cstdio>

// clang-format off: each needs those before it.
#include <jerror.h>
#include <jpeglib.h>
// clang-format on

#include "core/base/parallel.h"
#include "core/io/codecs/codecs.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"
#include "core/io/picture_builder.h"
#include "core/io/stated_colour.h"

namespace edgewise {
namespace {

constexpr int kJpegStrip = 128;

/// libjpeg reports corrupt data as a mere warning, and paints on. So each warning is judged by its code.
struct JpegReport : jpeg_error_mgr {
    std::jmp_buf escape{};
    bool inHeader = true, endMissing = false;
    int strayBytes = 0;  ///< Among the pixels' data.

    JpegReport() : jpeg_error_mgr() {
        jpeg_std_error(this);
        error_exit = [](j_common_ptr codec) {
            std::longjmp(static_cast<JpegReport*>(codec->err)->escape, 1);
        };
        emit_message = [](j_common_ptr codec, int level) {
            if (level < 0 && !static_cast<JpegReport*>(codec->err)->tolerate()) codec->err->error_exit(codec);
        };
    }

    bool tolerate() {
        switch (msg_code) {
            case JWRN_JPEG_EOF: return endMissing = true;  // If data is missing too, another warning follows.
            case JWRN_EXTRANEOUS_DATA:
                strayBytes += inHeader ? 0 : std::min(msg_parm.i[0], 1000);
                return true;
            case JWRN_NOT_SEQUENTIAL:
            case JWRN_JFIF_MAJOR:
            case JWRN_ADOBE_XFORM:
            case JWRN_BOGUS_ICC: return true;
            default: return false;
        }
    }

    /// False if libjpeg gave up. `calls` must hold nothing that has a destructor.
    template <class Calls>
    bool attempt(const Calls& calls) {
        if (setjmp(escape) != 0) return false;
        calls();
        return true;
    }

    std::string cause() {
        if (msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
        std::array<char, JMSG_LENGTH_MAX> text{};
        jpeg_common_struct codec{.err = this};
        format_message(&codec, text.data());
        return text.data();
    }
};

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

/// Gathers libjpeg's output. No exception may pass through libjpeg, so running out of memory is told its way.
struct JpegOutput : jpeg_destination_mgr {
    Bytes file;
    std::vector<JOCTET> buffer = std::vector<JOCTET>(1 << 16);

    JpegOutput() : jpeg_destination_mgr() {
        init_destination = [](j_compress_ptr codec) { take(codec, 0); };
        empty_output_buffer = [](j_compress_ptr codec) { return take(codec, of(codec).buffer.size()); };
        term_destination = [](j_compress_ptr codec) {
            take(codec, of(codec).buffer.size() - of(codec).free_in_buffer);
        };
    }
    static JpegOutput& of(j_compress_ptr codec) { return *static_cast<JpegOutput*>(codec->dest); }
    static boolean take(j_compress_ptr codec, std::size_t count) {
        JpegOutput& self = of(codec);
        self.next_output_byte = self.buffer.data();
        self.free_in_buffer = self.buffer.size();
        try {
            self.file.append(reinterpret_cast<const char*>(self.buffer.data()), count);
            return TRUE;
        } catch (const std::bad_alloc&) {
            codec->err->msg_code = JERR_OUT_OF_MEMORY;
        }
        codec->err->error_exit(reinterpret_cast<j_common_ptr>(codec));
        return FALSE;
    }
};

void configureJpeg(jpeg_compress_struct& codec, const Encoding& job) {
    constexpr int kFullChromaQuality = 90;
    codec.image_width = job.settings.size.width;
    codec.image_height = job.settings.size.height;
    codec.input_components = job.bands;
    codec.in_color_space = job.bands == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(&codec);
    jpeg_set_quality(&codec, job.settings.quality, TRUE);
    if (job.settings.quality >= kFullChromaQuality)
        codec.comp_info[0].h_samp_factor = codec.comp_info[0].v_samp_factor = 1;
    codec.density_unit = 1;
    codec.X_density = codec.Y_density = UINT16(std::lround(job.settings.metadata.pixelsPerMillimetre * 25.4));
}

}  // namespace

Picture decodeJpeg(std::string_view bytes, const std::stop_token& stop) {
    JpegReader reader(bytes, stop);
    jpeg_decompress_struct& codec = reader.codec;
    reader.run([&] { jpeg_read_header(&codec, TRUE); });
    reader.report.inHeader = false;
    if (codec.num_components == 2 || codec.num_components > 4)
        failAsUnread("a JPEG file of unusual channels");

    Warnings warnings;
    Metadata metadata = readJpegSegments(bytes);
    if (codec.density_unit != 0)
        metadata.pixelsPerMillimetre = codec.X_density / (codec.density_unit == 1 ? 25.4 : 10);
    const TiffTags exif = parseTiff(metadata.exif).value_or(TiffTags());
    RasterLayout layout{.size = {int(codec.image_width), int(codec.image_height)},
                        .model = modelWith(codec.num_components),
                        .bands = codec.num_components,
                        .orientation = orientationIn(exif)};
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

Bytes encodeJpeg(const Encoding& job) {
    JpegReport report;
    JpegOutput output;
    jpeg_compress_struct codec{.err = &report};
    const std::unique_ptr<jpeg_compress_struct, decltype(&jpeg_destroy_compress)> owner(
        &codec, jpeg_destroy_compress);
    const auto run = [&](const auto& calls) {
        if (!report.attempt(calls)) throw Error("cannot be encoded (" + report.cause() + ")");
    };
    run([&] {
        jpeg_create_compress(&codec);
        codec.dest = &output;
        configureJpeg(codec, job);
        jpeg_start_compress(&codec, TRUE);
        if (!job.icc().empty())
            jpeg_write_icc_profile(&codec, unsignedData(job.icc()), unsigned(job.icc().size()));
    });
    const std::size_t stride = std::size_t(codec.image_width) * job.bands;
    while (codec.next_scanline < codec.image_height) {
        throwIfStopped(job.stop);
        if (job.progress) job.progress(double(codec.next_scanline) / codec.image_height);
        run([&] {
            for (int i = 0; i < kJpegStrip && codec.next_scanline < codec.image_height; ++i) {
                auto* row =
                    static_cast<JSAMPROW>(const_cast<void*>(job.samples)) + codec.next_scanline * stride;
                jpeg_write_scanlines(&codec, &row, 1);
            }
        });
    }
    run([&] { jpeg_finish_compress(&codec); });
    const std::size_t afterJfif = 4 + bigEndianAt(output.file, 4, 2);
    return std::move(output.file.insert(afterJfif, jpegSegments(job.settings.metadata)));
}

}  // namespace edgewise
