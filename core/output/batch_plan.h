#pragma once

#include <set>

#include "core/output/batch.h"
#include "core/output/export_log.h"

namespace edgewise {

/// Which file each photo of a batch is written to, so that no photo is replaced and nothing is written twice.
///
/// A file is spared if it is an input or has edits of its own. Beside the photos, any other file is spared
/// too, unless it is an earlier result, and where results are named for their photos, one of this very photo.
/// A result whose name is taken gets a number, and finds it again next time.
class BatchPlan {
public:
    explicit BatchPlan(const Batch& batch);

    struct Job {
        Path input, output;
        std::string tag;        ///< Of the input, in the log of exports.
        bool makesWay = false;  ///< It has a number because the file with its plain name is spared.
    };
    /// In the order of the inputs, but without those that are earlier results of the others.
    const std::vector<Job>& jobs() const { return jobs_; }

    /// Whether a result may have this name. Ask again just before writing, since photos may arrive meanwhile.
    bool mayUse(const Path& output) const;
    /// Whether only an earlier result may be replaced in this place.
    bool isGuarded(const Path& file) const;

private:
    void leaveOutEarlierResults();
    void findEarlierResults(const std::vector<Path>& plainNames);
    void numberTheRest(const std::vector<Path>& plainNames);

    const Batch& batch_;
    ExportLog log_;
    std::vector<Job> jobs_;
    std::set<Path> photoFolders_;
    std::map<std::string, Path> present_;  ///< The files in the output folder, by their names in lower case.
    std::set<std::string> taken_;          ///< The identities of the inputs, and of the outputs so far.
};

}  // namespace edgewise
