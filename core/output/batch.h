#pragma once

#include "core/document/edits.h"
#include "core/output/export.h"
#include "core/output/naming.h"

/// Exporting many photos to one folder.
namespace edgewise {

/// The photos to export, and how to name and write the results.
struct Batch {
    /// Edits to apply to every photo. Without them, each photo gets its own saved edits.
    std::optional<Edits> edits;
    std::vector<Path> inputs;
    Path folder;  ///< Where the results go. It is created if it is missing.
    /// Null means each photo's own format. Where that cannot be written, HEIF becomes JPEG, and others TIFF.
    const FileFormat* format = nullptr;
    ExportOptions options;
    std::string pattern{kOwnName};  ///< The pattern for the results' names; see `nameFor`.
    /// Whether files that no batch wrote may be replaced too, if the folder holds none of the inputs.
    bool replacesAnyFileElsewhere = false;
};

/// What a batch did, for its summary.
struct BatchReport {
    int written = 0;
    int replaced = 0;  ///< How many of the written files replaced an existing one.
    int leftOut = 0;   ///< How many inputs were skipped as earlier results of other inputs.
    /// The results that were given a number, because their name belongs to a file that may not be replaced.
    std::vector<Path> renamed;
    std::vector<Error> failures;  ///< One for each photo that failed, in a line that names it.
    std::vector<std::string> warnings;
    double load = 0;  ///< The time spent opening photos, in milliseconds.
    ExportTimes times;
};

/// The files that `runBatch` would write, as `BatchPlan` chooses them.
std::vector<Path> batchOutputs(const Batch& batch);

/// Exports the photos in turn. One that fails is reported, and does not stop the rest.
BatchReport runBatch(const Batch& batch);

}  // namespace edgewise
