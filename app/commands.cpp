// The commands that are not steps.

#include "app/flags.h"
#include "app/output.h"
#include "app/step_command.h"
#include "app/terminal.h"
#include "core/document/project.h"
#include "core/document/registry.h"
#include "core/io/metadata/exposure_time.h"
#include "core/render/batch.h"
#include "core/render/selection_pictures.h"
#include "core/solve/merge/bracket.h"

namespace edgewise {
namespace {

constexpr int kAnyNumber = 1 << 20;

int runConvert(const Arguments& arguments) {
    return writeResult(arguments, "convert", [&] { return Document{readPhoto(arguments.files.front())}; });
}

int runSelect(const Arguments& arguments) {
    SelectionPart part = makePart("quick");
    part.set("reach", valueOf(arguments, part.parameter("reach")));
    Selection selection{.grow = valueOf(arguments, growParameter()).number(),
                        .feather = valueOf(arguments, featherParameter()).number()};
    const auto load = [&] {
        selection.parts = {part.set("file", readAsset(arguments["strokes"]))};
        return Document{.source = readAsset(arguments.files.front()), .selection = selection};
    };
    return writeResult(arguments, "select", load,
                       [](const Document& photo) { return maskPicture(photo.source, photo.selection); });
}

int runSegment(const Arguments& arguments) {
    const int count = wholeFlag(arguments, "segments", 1, 256);
    return writeResult(
        arguments, "segment", [&] { return Document{readAsset(arguments.files.front())}; },
        [&](const Document& photo) { return labelPicture(photo.source, count); });
}

int runMerge(const Arguments& arguments) {
    std::vector<Exposure> bracket(arguments.files.size());
    if (arguments.has("seconds")) {
        const std::vector<std::string> times = splitAtCommas(arguments["seconds"]);
        if (times.size() != bracket.size())
            throw InvalidValue("--seconds: give one time for each of the " + std::to_string(bracket.size()) +
                               " photos");
        for (std::size_t i = 0; i < times.size(); ++i)
            bracket[i].seconds = forFlag("seconds", [&] { return parseSeconds(times[i]); });
    }
    const FileFormat& format = formatFor(arguments["output"]);
    const bool holdsLight =
        format.kind == FileFormat::Kind::Exr ||
        format.depthFor(arguments.has("depth") ? wholeFlag(arguments, "depth", 8, 32) : 32) == 32;
    const auto load = [&] {
        for (std::size_t i = 0; i < bracket.size(); ++i)
            bracket[i].photo = developed(readAsset(arguments.files[i]));
        return Document();
    };
    return writeResult(arguments, "merge", load, [&](const Document&) {
        return Document{std::make_shared<const Asset>(Asset{.picture = mergeBracket(bracket)}),
                        holdsLight ? Steps() : Steps{makeStep("tonemap")}};
    });
}

int runRender(const Arguments& arguments) {
    const Path file = arguments.files.front();
    return writeResult(arguments, "render", [&] {
        OpenedFile opened = openDocument(file);
        if (!opened.isProject) throw FileError(file, "is a picture, not a project; use 'edgewise convert'");
        return opened.document;
    });
}

int runApply(const Arguments& arguments) {
    Batch batch{.inputs = {arguments.files.begin() + 1, arguments.files.end()},
                .folder = arguments["output"],
                .options = exportOptions(arguments)};
    if (arguments.has("format"))
        batch.format = forFlag("format", [&] { return &formatFor("*." + arguments["format"]); });
    batch.steps = readSteps(arguments.files.front());
    const BatchReport report = forFlag("depth", [&] { return runBatch(batch); });
    for (const std::string& line : report.warnings) printProblem(line);
    for (const Error& failure : report.failures) printProblem(explain(failure));
    printTimes(arguments, report.load, "apply", report.times);
    if (report.failures.empty()) return 0;
    printProblem(std::to_string(report.written) + " written, " + std::to_string(report.failures.size()) +
                 " failed");
    return 1;
}

}  // namespace

std::vector<Command> commands() {
    std::vector<Command> all;
    for (const StepType& type : registry().steps.current()) all.push_back(commandFor(type));
    all.push_back(writing(
        {.name = "select",
         .summary = "Make a mask of the subject from rough strokes",
         .files = "IN",
         .flags = {{"strokes", "FILE", "White strokes on the subject and black ones on the rest", true},
                   flagFor(makePart("quick").parameter("reach")),
                   flagFor(growParameter()),
                   flagFor(featherParameter())},
         .run = runSelect}));
    all.push_back(writing({.name = "segment",
                           .summary = "Divide a photo into regions, written as grey levels from 0",
                           .files = "IN",
                           .flags = {{"segments", "K", "How many regions, from 1 to 256", true}},
                           .run = runSegment}));
    all.push_back(writing(
        {.name = "merge",
         .summary = "Merge an exposure bracket to HDR; formats that cannot hold it are tone mapped",
         .files = "PHOTOS",
         .fewestFiles = 2,
         .mostFiles = kAnyNumber,
         .flags = {{"seconds", "T,T,...", "Exposure times such as 1/60,1/15,0.25 (default: from EXIF)"}},
         .run = runMerge}));
    all.push_back(writing({.name = "convert",
                           .summary = "Change a picture's format, depth, profile or size",
                           .files = "IN",
                           .run = runConvert}));
    all.push_back(writing({.name = "apply",
                           .summary = "Apply a recipe's or a project's steps to many photos",
                           .files = "RECIPE_THEN_PHOTOS",
                           .fewestFiles = 2,
                           .mostFiles = kAnyNumber,
                           .flags = {{"format", "EXT", "The extension to write (default: each photo's own)"}},
                           .run = runApply},
                          "FOLDER"));
    all.push_back(
        writing({.name = "render", .summary = "Export a project", .files = "PROJECT", .run = runRender}));
    return all;
}

}  // namespace edgewise
