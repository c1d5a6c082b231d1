#include "core/output/batch_plan.h"

#include "core/base/text.h"
#include "core/storage/saved_edits.h"

namespace edgewise {
namespace {

namespace fs = std::filesystem;

/// The absolute path with symbolic links followed, or `file` itself if that fails.
Path resolved(const Path& file) {
    std::error_code ignored;
    const Path real = fs::weakly_canonical(fs::absolute(file, ignored), ignored);
    return real.empty() ? file : real;
}

/// A string that is equal for two paths of the same file. Letter case is ignored, as it is on cards and on
/// many disks that the results may be copied to.
std::string identityOf(const Path& file) {
    return lowerCase(resolved(file).string());
}

std::string keyOf(const Path& file) {
    return lowerCase(file.filename().string());
}

std::string extensionFor(const Path& input, const FileFormat* format) {
    if (format) return "." + std::string(format->extensions.front());
    std::string own = input.extension();
    if (!own.empty() && findFormat(own.substr(1))) return own;
    constexpr std::array kBecomeJpeg{".heic", ".heif", ".hif", ".jfif", ".jpe"};
    return std::ranges::count(kBecomeJpeg, lowerCase(own)) > 0 ? ".jpg" : ".tif";
}

Path numbered(const Path& plain, int number) {
    if (number == 1) return plain;
    return plain.parent_path() /
           (plain.stem().string() + "-" + std::to_string(number) + plain.extension().string());
}

/// The inverse of `numbered`: "a-2.jpg" gives "a.jpg". A name without such a number is returned unchanged.
Path withoutNumber(const Path& file) {
    const std::string stem = file.stem();
    const std::size_t hyphen = stem.find_last_not_of("0123456789");
    if (hyphen == std::string::npos || stem[hyphen] != '-' || hyphen + 1 == stem.size()) return file;
    return file.parent_path() / (stem.substr(0, hyphen) + file.extension().string());
}

}  // namespace

BatchPlan::BatchPlan(const Batch& batch) : batch_(batch) {
    std::error_code ignored;
    for (const Path& file : fs::directory_iterator(batch.folder, ignored)) existingFiles_[keyOf(file)] = file;
    for (const Path& input : batch.inputs) {
        jobs_.push_back({.input = input, .tag = ExportLog::tagOf(input)});
        photoFolders_.insert(
            {resolved(input).parent_path(), resolved(fs::absolute(input, ignored).parent_path())});
    }
    leaveOutEarlierResults();

    std::vector<Path> plainNames;
    for (const Job& job : jobs_) {
        taken_.insert(identityOf(job.input));
        plainNames.push_back(batch.folder /
                             (nameFor(batch.pattern, job.input, plainNames.size(), jobs_.size()) +
                              extensionFor(job.input, batch.format)));
    }
    findEarlierResults(plainNames);
    assignRemainingNames(plainNames);
}

bool BatchPlan::isProtected(const Path& file) const {
    return !batch_.replacesAnyFileElsewhere || photoFolders_.contains(resolved(file).parent_path());
}

bool BatchPlan::mayUse(const Path& output) const {
    std::error_code ignored;
    const bool isForeign =
        fs::exists(output, ignored) && isProtected(output) && log_.sourcesOf(output).empty();
    // A sidecar that cannot even be looked for does not count, or no name in such a folder would do.
    return !isForeign && !fs::exists(fs::symlink_status(findEditsFile(output).path, ignored));
}

/// Drops the inputs that are results of other inputs. After an export beside the photos, "all photos" and a
/// pattern such as *.jpg include those results.
void BatchPlan::leaveOutEarlierResults() {
    std::multiset<std::string> tags;
    for (const Job& job : jobs_) tags.insert(job.tag);
    const Path folder = resolved(batch_.folder / "x").parent_path();
    std::erase_if(jobs_, [&](const Job& job) {
        const auto isAnotherInput = [&](const std::string& tag) {
            return tags.count(tag) > (tag == job.tag ? 1U : 0U);
        };
        return resolved(job.input).parent_path() == folder &&
               std::ranges::any_of(log_.sourcesOf(job.input), isAnotherInput) &&
               !findEditsFile(job.input).exists();
    });
}

/// Gives each job the file that an earlier batch wrote for the same photo, under its plain name or a numbered
/// one.
void BatchPlan::findEarlierResults(const std::vector<Path>& plainNames) {
    std::map<std::string, std::multimap<std::string, std::size_t>>
        unassigned;  // Jobs by plain name and by tag.
    for (std::size_t i = 0; i < jobs_.size(); ++i) unassigned[keyOf(plainNames[i])].emplace(jobs_[i].tag, i);
    // The plain names first, since "a-2.jpg" sorts before "a.jpg".
    for (const bool isNumbered : {false, true}) {
        for (const auto& [key, file] : existingFiles_) {
            const auto alike = unassigned.find(keyOf(isNumbered ? withoutNumber(file) : file));
            if (alike == unassigned.end() || !isProtected(file) || taken_.contains(identityOf(file)))
                continue;
            for (const std::string& source : log_.sourcesOf(file)) {
                const auto job = alike->second.lower_bound(source);
                if (job == alike->second.end() || job->first != source || !mayUse(file)) continue;
                jobs_[job->second].output = file;
                taken_.insert(identityOf(file));
                alike->second.erase(job);
                break;
            }
        }
    }
}

/// Gives each job that has no output yet its plain name, or else the first numbered name that is free.
void BatchPlan::assignRemainingNames(const std::vector<Path>& plainNames) {
    std::map<std::string, int> lastNumbers;
    for (std::size_t i = 0; i < jobs_.size(); ++i) {
        Job& job = jobs_[i];
        while (job.output.empty()) {
            const int number = ++lastNumbers[keyOf(plainNames[i])];
            Path output = numbered(plainNames[i], number);
            if (const auto there = existingFiles_.find(keyOf(output));
                there != existingFiles_.end() && isProtected(there->second)) {
                // If this file is a result, it is another photo's. It may be replaced only if it has the
                // plain name and the pattern does not use the photo's name, as with 001.jpg.
                if (number > 1 || batch_.pattern.find(kOwnName) != std::string::npos) continue;
                output = there->second;
            }
            if (mayUse(output) && taken_.insert(identityOf(output)).second) job.output = output;
        }
        const auto plain = existingFiles_.find(keyOf(plainNames[i]));
        job.isRenamed = plain != existingFiles_.end() && plain->second != job.output &&
                        (!taken_.contains(identityOf(plain->second)) || !mayUse(plain->second));
    }
}

}  // namespace edgewise
