#pragma once

#include "core/document/edits.h"
#include "core/output/export.h"
#include "core/output/naming.h"

namespace edgewise {

struct Batch {
    std::optional<Edits> edits;  ///< For all alike. Without any, each photo has its own kept edits.
    std::vector<Path> inputs;
    Path folder;  ///< Made if it is missing.
    /// Null keeps each photo's. Where that cannot be written it is JPEG for HEIF, and else TIFF.
    const FileFormat* format = nullptr;
    ExportOptions options;
    std::string pattern{kOwnName};  ///< Of the names; see `nameFor`.
    /// Whether, in a folder that holds none of the inputs, a file that no batch wrote counts as an earlier
    /// result.
    bool replacesAnyFileElsewhere = false;
};

struct BatchReport {
    int written = 0;
    int replaced = 0;  ///< How many of those took the place of a file.
    int leftOut = 0;   ///< Inputs that are earlier results of other inputs.
    std::vector<Path>
        renamed;  ///< Results that have a number, because a photo or another's file has their name.
    std::vector<Error> failures;  ///< One line each, which names the input.
    std::vector<std::string> warnings;
    double load = 0;  ///< Milliseconds.
    ExportTimes times;
};

/// The files that it would write, as `BatchPlan` chooses them.
std::vector<Path> batchOutputs(const Batch& batch);

/// A photo that fails does not stop the rest.
BatchReport runBatch(const Batch& batch);

}  // namespace edgewise
