#pragma once

#include "core/document/document.h"
#include "core/io/metadata/outgoing.h"
#include "core/io/picture_writer.h"

namespace edgewise {

struct ExportOptions {
    int depth = 0;          ///< 0 keeps the photo's, as far as the format allows.
    int quality = 0;        ///< 0 is the format's default.
    SharedProfile profile;  ///< Null keeps the photo's.
    int longSide = 0;       ///< Reduces to at most this many pixels, after all steps. 0 keeps the size.
    KeptMetadata metadata = KeptMetadata::All;
    Existing existing = Existing::Keep;
    Progress progress;
    std::function<void(const std::string&)> warn;  ///< Hears the warnings of steps, before the work begins.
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
