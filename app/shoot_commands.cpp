#include "app/shoot_commands.h"

#include "app/flags.h"
#include "app/output.h"
#include "app/terminal.h"
#include "core/base/text.h"
#include "core/document/transfer.h"
#include "core/output/batch.h"
#include "core/storage/project.h"
#include "core/storage/saved_edits.h"
#include "core/storage/sync.h"

namespace edgewise {
namespace {

/// Prints each failure and a summary such as "3 written, 1 failed". Returns the exit code.
int reportFailures(const std::vector<Error>& failures, std::size_t done, const std::string& verb) {
    for (const Error& failure : failures) printProblem(explain(failure));
    if (failures.empty()) return 0;
    printProblem(std::to_string(done) + " " + verb + ", " + std::to_string(failures.size()) + " failed");
    return 1;
}

/// The positional arguments from index `first` on. Sidecars are skipped, unless there is nothing else.
std::vector<Path> photosIn(const Arguments& arguments, int first) {
    std::vector<Path> photos(arguments.files.begin() + first, arguments.files.end());
    if (!std::ranges::all_of(photos, isSidecar)) std::erase_if(photos, isSidecar);
    return photos;
}

Batch batchFor(const Arguments& arguments, int firstPhoto) {
    Batch batch{.inputs = photosIn(arguments, firstPhoto),
                .folder = arguments["output"],
                .options = exportOptions(arguments),
                .replacesAnyFileElsewhere = true};
    if (arguments.has("format"))
        batch.format = namingFlag("format", [&] { return &formatFor("*." + arguments["format"]); });
    if (arguments.has("name")) batch.pattern = arguments["name"];
    namingFlag("name", [&] { checkPattern(batch.pattern); });
    return batch;
}

/// Runs the batch and prints its report. Returns the exit code.
int writeBatch(const Arguments& arguments, const Batch& batch, std::string_view stage) {
    const BatchReport report = namingFlag("depth", [&] { return runBatch(batch); });
    for (const std::string& line : report.warnings) printProblem(line);
    if (!report.renamed.empty())
        printProblem(
            "numbered, because their names belong to photos: " + std::to_string(report.renamed.size()) +
            "; the first is " + report.renamed.front().string());
    if (report.leftOut > 0)
        printProblem("left out, because they are earlier results of the others: " +
                     std::to_string(report.leftOut));
    printTimes(arguments, report.load, stage, report.times);
    return reportFailures(report.failures, report.written, "written");
}

int runApply(const Arguments& arguments) {
    Batch batch = batchFor(arguments, 1);
    const Edits& edits = batch.edits.emplace(readRecipe(arguments.files.front()));
    if (const std::string photoSpecific = namesOfPhotoSpecific(edits.steps); !photoSpecific.empty()) {
        printProblem(arguments.files.front() +
                     ": spots, strokes, painted masks and crops that were made for one photo "
                     "will land in the same places on every photo: " +
                     photoSpecific);
    }
    return writeBatch(arguments, batch, "apply");
}

int runExport(const Arguments& arguments) {
    return writeBatch(arguments, batchFor(arguments, 0), "export");
}

/// Withholds the settings with these names from every step that has them.
void withholdAll(Edits& edits, const std::vector<std::string>& names) {
    Steps steps = edits.steps;
    if (edits.development) steps.push_back(*edits.development);
    for (const std::string& name : names) {
        bool isKnown = false;
        std::string_view whole;
        for (const Step& step : steps) {
            for (const SyncedSetting& setting : syncedSettingsOf(step)) {
                if (std::ranges::count(setting.keys, name) > 0) whole = setting.name;
                if (setting.name != name) continue;
                withhold(edits, step.id, setting);
                isKnown = true;
            }
        }
        if (!isKnown && !whole.empty())
            throw InvalidValue(inQuotes(name) + " goes only as part of " + inQuotes(whole));
        if (!isKnown)
            throw InvalidValue(
                inQuotes(name) +
                " is no setting of the recipe's Adjust, Curves, mixer, grading or raw development");
    }
}

int runSync(const Arguments& arguments) {
    Edits edits = readRecipe(arguments.files.front());
    if (!arguments.has("all")) {
        if (const std::string photoSpecific = namesOfPhotoSpecific(edits.steps); !photoSpecific.empty())
            printProblem("left out, because they were made for one photo: " + photoSpecific +
                         "; --all takes them too");
        std::erase_if(edits.steps, isPhotoSpecific);
    }
    if (arguments.has("except"))
        namingFlag("except", [&] { withholdAll(edits, splitAtCommas(arguments["except"])); });
    const OwnSteps own = arguments.has("replace") ? OwnSteps::Replace : OwnSteps::Merge;
    std::vector<Error> failures;
    const std::vector<Path> photos = photosIn(arguments, 1);
    const Bytes recipe = readFile(arguments.files.front());
    for (const Path& photo : photos) {
        if (findEditsFile(photo).text == recipe) {
            printProblem(photo.string() + ": left as it is, because the steps are its own");
            continue;
        }
        try {
            const SyncRecord sync = namingFile(photo, [&] { return syncTo(photo, edits, own); });
            if (!sync.isBeside)
                printProblem(photo.string() +
                             ": nothing can be written beside it, so its edits are in your data folder");
            if (!sync.backup.empty())
                printProblem(photo.string() + ": dropped its own " + sync.dropped +
                             "; the old edits are in " + sync.backup.string());
        } catch (const Error& failure) {
            failures.push_back(failure);
        }
    }
    return reportFailures(failures, photos.size() - failures.size(), "synced");
}

}  // namespace

std::vector<Command> shootCommands() {
    const std::vector<Flag> namingFlags{
        {"format", "EXT", "The extension to write (default: each photo's own)"},
        {"name", "PATTERN", "Text with {name}, {number}, {date} or {rating} in it (default: {name})"}};
    return {withOutputFlags({.name = "apply",
                             .summary = "Apply a recipe's or a project's steps to many photos",
                             .files = "RECIPE_THEN_PHOTOS",
                             .fewestFiles = 2,
                             .mostFiles = kAnyNumber,
                             .flags = namingFlags,
                             .run = runApply},
                            "FOLDER"),
            {.name = "sync",
             .summary = "Give photos a recipe's steps as their kept edits",
             .files = "RECIPE_THEN_PHOTOS",
             .fewestFiles = 2,
             .mostFiles = kAnyNumber,
             .flags = {{"all", "", "Take spots, strokes, painted masks and the crop too"},
                       {"except", "NAMES", "Settings that each photo keeps, such as exposure,white-balance"},
                       {"replace", "", "Remove each photo's other steps (default: they stay)"}},
             .run = runSync},
            withOutputFlags({.name = "export",
                             .summary = "Export photos, each with its own kept edits",
                             .files = "PHOTOS",
                             .mostFiles = kAnyNumber,
                             .flags = namingFlags,
                             .run = runExport},
                            "FOLDER")};
}

}  // namespace edgewise
