#pragma once

#include "core/document/edits.h"
#include "core/render/export.h"
#include "core/render/naming.h"

namespace edgewise {

struct Batch {
    std::optional<Edits> edits;  ///< For all alike. Without any, each photo has its own kept edits.
    std::vector<Path> inputs;
    Path folder;  ///< Made if it is missing.
    /// Null keeps each photo's. Where that cannot be written it is JPEG for HEIF, and else TIFF.
    const FileFormat* format = nullptr;
    ExportOptions options;
    std::string pattern{kOwnName};  ///< Of the names; see `nameFor`.
    std::vector<Path> spared;       ///< Other photos, which are no more replaced than the inputs are.
};

struct BatchReport {
    int written = 0;
    std::vector<Error> failures;  ///< One line each, which names the input.
    std::vector<std::string> warnings;
    double load = 0;  ///< Milliseconds.
    ExportTimes times;
};

/// One file for each input. No two are the same, even if letter case is ignored, and none is an input.
std::vector<Path> batchOutputs(const Batch& batch);

/// A photo that fails does not stop the rest.
BatchReport runBatch(const Batch& batch);

}  // namespace edgewise
