#pragma once

#include "core/document/document.h"
#include "core/io/metadata/outgoing.h"
#include "core/io/picture_writer.h"

/// Rendering a document to a picture file.
namespace edgewise {

struct ExportOptions {
    /// Bits a sample. 0 means the photo's depth, as far as the format allows.
    int depth = 0;
    /// Up to 100. 0 means the format's default.
    int quality = 0;
    /// The colour profile to write. Null means the photo's.
    SharedProfile profile;
    /// The result is reduced, after all steps, so that no side exceeds this many pixels. 0 means full size.
    int longSide = 0;
    MetadataPolicy metadata = MetadataPolicy::All;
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

/// Renders and writes, in the format that the file's extension names. On any failure the file is untouched.
ExportTimes exportDocument(const Document& document, const Path& file, const ExportOptions& options = {});

}  // namespace edgewise
