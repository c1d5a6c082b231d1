#pragma once

#include <set>

#include "core/output/batch.h"
#include "core/output/export_log.h"

namespace edgewise {

/// Chooses the file that each photo of a batch is written to, so that no photo is replaced and no file is
/// written twice.
///
/// A file is never replaced if it is an input or has edits of its own. In a protected folder, any other file
/// is replaced only if `ExportLog` knows it as an earlier result; where results are named after their photos,
/// it must be a result of the same photo. A result whose plain name is taken gets a number, as in "a-2.jpg",
/// and the next batch finds it under that name again.
class BatchPlan {
public:
    explicit BatchPlan(const Batch& batch);

    /// One photo to export.
    struct Job {
        Path input, output;
        /// The input's `ExportLog::tagOf`.
        std::string tag;
        /// Whether the output has a number because the file with its plain name may not be replaced.
        bool isRenamed = false;
    };
    /// The jobs in the order of the inputs, without the inputs that are earlier results of other inputs.
    const std::vector<Job>& jobs() const { return jobs_; }

    /// Whether a result may have this name. Ask again just before writing, since photos may arrive meanwhile.
    bool mayUse(const Path& output) const;
    /// Whether the file's folder is one in which only earlier results may be replaced. Every folder is,
    /// unless the batch `replacesAnyFileElsewhere`; then only those of the inputs are.
    bool isProtected(const Path& file) const;

private:
    void leaveOutEarlierResults();
    void findEarlierResults(const std::vector<Path>& plainNames);
    void assignRemainingNames(const std::vector<Path>& plainNames);

    const Batch& batch_;
    ExportLog log_;
    std::vector<Job> jobs_;
    std::set<Path> photoFolders_;
    std::map<std::string, Path>
        existingFiles_;  ///< The files in the output folder, by their names in lower case.
    /// The resolved paths, in lower case, of the inputs and of the outputs chosen so far.
    std::set<std::string> taken_;
};

}  // namespace edgewise
