#pragma once

#include "core/render/export.h"

namespace edgewise {

struct Batch {
    Steps steps;
    std::shared_ptr<const Step> development;  ///< For the raw files among the inputs. Null is the default.
    std::vector<Path> inputs;
    Path folder;  ///< Made if it is missing.
    /// Null keeps each photo's, or is TIFF where that cannot be written.
    const FileFormat* format = nullptr;
    ExportOptions options;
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
