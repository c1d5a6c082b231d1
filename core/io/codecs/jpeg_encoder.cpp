// Strips of a JPEG file can be encoded at the same time if a restart marker ends each row of blocks, for then
// no row depends on another. Each strip is made as a file of its own, and their data are joined.

#include "core/base/parallel.h"
#include "core/io/codecs/codecs.h"
#include "core/io/codecs/jpeg_report.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"

namespace edgewise {
namespace {

/// Restart markers cycle from RST0 to RST7, and a row of blocks is 8 or 16 pixels tall. A strip of this
/// height holds whole cycles, so each strip can number its markers from 0.
constexpr int kRowsInStrip = 128;
constexpr std::string_view kLastRestart = "\xff\xd7", kEndOfImage = "\xff\xd9";

/// Gathers libjpeg's output in `file`. No exception may pass through libjpeg, so running out of memory is
/// reported through its own error handler.
struct JpegOutput : jpeg_destination_mgr {
    Bytes file;
    std::vector<JOCTET> buffer = std::vector<JOCTET>(1 << 16);

    JpegOutput() : jpeg_destination_mgr() {
        init_destination = [](j_compress_ptr codec) { flush(codec, 0); };
        empty_output_buffer = [](j_compress_ptr codec) { return flush(codec, of(codec).buffer.size()); };
        term_destination = [](j_compress_ptr codec) {
            flush(codec, of(codec).buffer.size() - of(codec).free_in_buffer);
        };
    }
    static JpegOutput& of(j_compress_ptr codec) { return *static_cast<JpegOutput*>(codec->dest); }
    /// Moves the first `count` bytes of the buffer to `file`, and gives libjpeg the whole buffer again.
    static boolean flush(j_compress_ptr codec, std::size_t count) {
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

void configureJpeg(jpeg_compress_struct& codec, const EncodeJob& job, int rows) {
    // From this quality on, chroma is not subsampled.
    constexpr int kFullChromaQuality = 90;
    codec.image_width = job.settings.size.width;
    codec.image_height = rows;
    codec.input_components = job.samples.bands();
    codec.in_color_space = job.samples.bands() == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(&codec);
    jpeg_set_quality(&codec, job.settings.quality, TRUE);
    if (job.settings.quality >= kFullChromaQuality)
        codec.comp_info[0].h_samp_factor = codec.comp_info[0].v_samp_factor = 1;
    codec.restart_in_rows = 1;
    codec.density_unit = 1;
    codec.X_density = codec.Y_density =
        UINT16(std::lround(job.settings.metadata.pixelsPerMillimetre * kMillimetresPerInch));
}

/// Encodes rows as a JPEG file of their own, without its end-of-image marker.
Bytes encodeStrip(const EncodeJob& job, const JSAMPLE* samples, int rows, std::string_view icc) {
    JpegReport report;
    JpegOutput output;
    jpeg_compress_struct codec{.err = &report};
    const std::unique_ptr<jpeg_compress_struct, decltype(&jpeg_destroy_compress)> owner(
        &codec, jpeg_destroy_compress);
    const bool done = report.attempt([&] {
        jpeg_create_compress(&codec);
        codec.dest = &output;
        configureJpeg(codec, job, rows);
        jpeg_start_compress(&codec, TRUE);
        if (!icc.empty()) jpeg_write_icc_profile(&codec, unsignedData(icc), unsigned(icc.size()));
        for (int y = 0; y < rows; ++y) {
            auto* row = const_cast<JSAMPROW>(samples + y * job.samples.rowBytes());
            jpeg_write_scanlines(&codec, &row, 1);
        }
        jpeg_finish_compress(&codec);
    });
    if (!done) throw Error("cannot be encoded (" + report.cause() + ")");
    output.file.resize(output.file.size() - kEndOfImage.size());
    return std::move(output.file);
}

/// The offset of the segment that follows the one at offset `segment`.
std::size_t segmentAfter(std::string_view file, std::size_t segment) {
    return segment + 2 + bigEndianAt(file, segment + 2, 2);
}

/// The offset of the first segment with this marker. The file must be one that libjpeg has just written.
std::size_t findSegment(std::string_view file, char marker) {
    std::size_t segment = 2;
    while (file.at(segment + 1) != marker) segment = segmentAfter(file, segment);
    return segment;
}

/// Turns the first strip's header into that of the whole picture: sets the height in the frame header (SOF0),
/// and inserts the metadata after the JFIF segment (APP0).
void completeHeader(Bytes& first, const WriterSettings& settings) {
    const std::size_t height = findSegment(first, '\xc0') + 5;
    first[height] = char(settings.size.height >> 8);
    first[height + 1] = char(settings.size.height);
    first.insert(segmentAfter(first, findSegment(first, '\xe0')), jpegSegments(settings.metadata));
}

}  // namespace

Bytes encodeJpeg(const EncodeJob& job) {
    const int height = job.settings.size.height, rowsAtOnce = kRowsInStrip * threadCount();
    Bytes file;
    for (int top = 0; top < height; top += rowsAtOnce) {
        const int rows = std::min(rowsAtOnce, height - top);
        const auto* samples = static_cast<const JSAMPLE*>(job.samples.rows(top, rows));
        std::vector<Bytes> strips(divideUp(rows, kRowsInStrip));
        const auto encodeOne = [&](int i) {
            const int y = i * kRowsInStrip;
            strips[i] = encodeStrip(job, samples + y * job.samples.rowBytes(),
                                    std::min(kRowsInStrip, rows - y), top + y == 0 ? job.icc() : "");
        };
        parallelFor(int(strips.size()), encodeOne, job.stop);
        for (Bytes& strip : strips) {
            if (file.empty()) {
                completeHeader(strip, job.settings);
                // Growing by steps would touch twice as many fresh pages.
                file.reserve(2 * strip.size() * divideUp(height, kRowsInStrip));
                file += strip;
            } else {
                file.append(kLastRestart).append(strip, segmentAfter(strip, findSegment(strip, '\xda')));
            }
        }
    }
    return std::move(file.append(kEndOfImage));
}

}  // namespace edgewise
