#pragma once

#include "core/document/document.h"
#include "core/io/metadata/outgoing.h"
#include "core/io/picture_writer.h"
#include "core/output/output_sharpening.h"
#include "core/output/print_size.h"
#include "core/output/watermark.h"

/// Rendering a document to a picture file.
namespace edgewise {

/// Resolutions of a print, in pixels an inch.
constexpr int kLeastPpi = 30, kUsualPpi = 300, kMostPpi = 2400;

struct ExportOptions {
    /// Bits a sample. 0 means the photo's depth, as far as the format allows.
    int depth = 0;
    /// Up to 100. 0 means the format's default.
    int quality = 0;
    /// The colour profile to write. Null means the photo's.
    SharedProfile profile;
    /// Without a `profile`: whether to write all colours that the photo is edited in, where its own has
    /// fewer.
    bool keepsGamut = false;
    /// The result is reduced, after all steps, so that no side exceeds this many pixels. 0 means full size.
    int longSide = 0;
    /// The result is reduced to fill this paper at `ppi`. One with too few pixels states a lower resolution.
    std::optional<PrintSize> print;
    /// The resolution that the file states. 0 means the photo's or, for a `print`, `kUsualPpi`.
    int ppi = 0;
    Medium sharpenFor = Medium::None;
    MetadataPolicy metadata = MetadataPolicy::All;
    std::string copyright;  ///< It replaces the photo's, and is written whatever `metadata` says.
    // Without this initialiser, GCC 12 warns falsely where a braced list leaves the watermark out.
    Watermark watermark = Watermark();
    Existing existing = Existing::Keep;
    Progress progress;
    /// Called with each step's warning, after the analyses and before any pixel is written.
    std::function<void(const std::string&)> warn;
    std::stop_token stop;
};

/// Wall time in milliseconds.
struct ExportTimes {
    double render = 0, save = 0;
};

/// Throws InvalidValue if the format has no such depth.
void checkDepth(const FileFormat& format, int depth);

/// `size` reduced so that no side exceeds `longSide`, unless that is 0.
Size fittedSize(Size size, int longSide);

struct ExportSize {
    Size pixels;
    double ppi = 0;  ///< 0 if the options say nothing of it.
};
/// What the options make of a result of this size.
ExportSize exportSizeOf(Size result, const ExportOptions& options);

/// Renders and writes, in the format that the file's extension names. On any failure the file is untouched.
ExportTimes exportDocument(const Document& document, const Path& file, const ExportOptions& options = {});

}  // namespace edgewise
