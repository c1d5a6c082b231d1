#include <sstream>

#include "app/command.h"
#include "app/terminal.h"
#include "core/base/parallel.h"
#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/document/project.h"
#include "core/render/batch.h"
#include "core/steps/registry.h"

namespace edgewise {
namespace {

constexpr int kAnyNumber = 1 << 20;

/// Names the flag in any complaint about its value.
template <class Work>
auto forFlag(std::string_view flag, const Work& work) {
    try {
        return work();
    } catch (const InvalidValue& failure) {
        throw InvalidValue("--" + std::string(flag) + ": " + failure.what());
    }
}

double valueOf(const Arguments& arguments, const Parameter& parameter) {
    if (!arguments.has(parameter.key)) return parameter.initial;
    return forFlag(parameter.key, [&] { return parameter.parse(arguments[parameter.key]); });
}

int wholeFlag(const Arguments& arguments, std::string_view flag, int least, int most) {
    return int(
        valueOf(arguments,
                {.key = flag, .kind = Parameter::Kind::Whole, .least = double(least), .most = double(most)}));
}

Flag flagFor(const Parameter& parameter) {
    const bool numeric =
        parameter.kind == Parameter::Kind::Number || parameter.kind == Parameter::Kind::Whole;
    const std::string unit = parameter.unit.empty() ? "" : " " + std::string(parameter.unit);
    return {std::string(parameter.key), numeric ? "N" : "WORD",
            std::string(parameter.help) + "\n(" + parameter.allowed() + unit + "; default " +
                parameter.format(parameter.initial) + ")"};
}

ExportOptions exportOptions(const Arguments& arguments) {
    const bool keepsProfile = !arguments.has("profile") || arguments["profile"] == "keep";
    return {.depth = wholeFlag(arguments, "depth", 8, 32),
            .quality = wholeFlag(arguments, "quality", 1, 100),
            .profile = keepsProfile ? nullptr : Profile::find(arguments["profile"]),
            .longSide = wholeFlag(arguments, "size", 1, kLongestSide),
            .keepMetadata = !arguments.has("strip"),
            .existing = arguments.has("force") ? Existing::Replace : Existing::Keep,
            .progress = terminalProgress()};
}

/// Adds the flags of every command that writes pictures.
Command writing(Command command, const std::string& output = "FILE") {
    const std::vector<Flag> common{
        {"output", output,
         output == "FILE" ? "Where to write; the extension chooses the format" : "Where to write", true},
        {"depth", "8|16|32", "Bits a sample (default: the photo's, as far as the format allows)"},
        {"quality", "N", "1 to 100, for lossy formats"},
        {"profile", "NAME", "keep (the default), srgb, p3, adobe, prophoto, rec2020, or an ICC file"},
        {"size", "N", "Reduce to at most N pixels on the long side, after all steps"},
        {"strip", "", "Drop EXIF, XMP and IPTC; keep the colour profile"},
        {"force", "", "Replace an existing file"},
        {"threads", "N", "Use at most N threads (default: one a core)"},
        {"timings", "", "Print the time of each stage"}};
    for (Flag flag : common) {
        flag.common = true;
        command.flags.push_back(flag);
    }
    command.run = [run = command.run](const Arguments& arguments) {
        int code = 0;
        withThreads(wholeFlag(arguments, "threads", 1, 1024), [&] { code = run(arguments); });
        return code;
    };
    return command;
}

void printTimes(const Arguments& arguments, double load, std::string_view stage, ExportTimes times) {
    if (!arguments.has("timings")) return;
    printTiming("load", load);
    printTiming(stage, times.render);
    printTiming("save", times.save);
}

/// Checks the output first, so that a mistake there costs no time.
int writeDocument(const Arguments& arguments, std::string_view stage, const std::function<Document()>& load) {
    const Path output = arguments["output"];
    const ExportOptions options = exportOptions(arguments);
    const FileFormat& format = formatFor(output);
    forFlag("depth", [&] { checkDepth(format, options.depth); });
    checkWritable(output, options.existing);

    const Stopwatch watch;
    const Document document = load();
    const double loading = watch.milliseconds();
    for (const std::string& warning : document.photo().warnings)
        printProblem(arguments.files.front() + ": " + warning);
    printTimes(arguments, loading, stage, exportDocument(document, output, options));
    return 0;
}

void applyShorthand(Step& step, const Shorthand& shorthand, const std::string& text) {
    if (std::ranges::count(text, ',') + 1 != std::ssize(shorthand.keys)) {
        throw InvalidValue("must be " + std::string(shorthand.valueNames) + ", not " + inQuotes(text));
    }
    std::istringstream parts(text);
    for (const std::string_view key : shorthand.keys) {
        std::string part;
        std::getline(parts, part, ',');
        step.set(key, step.type->parameter(key)->parse(part));
    }
    step.set({shorthand.implies});
}

/// All but the files, which take time to read.
Step stepFromFlags(const StepType& type, const Arguments& arguments) {
    Step step(type);
    if (arguments.has("preset")) {
        Parameter names{.key = "preset", .kind = Parameter::Kind::Choice};
        for (const Preset& preset : type.presets) names.choices.push_back({preset.name});
        step.apply(type.presets.at(std::size_t(valueOf(arguments, names))));
    }
    step.opacity = valueOf(arguments, opacityParameter());
    for (const Parameter& parameter : type.parameters) {
        if (arguments.has(parameter.key)) step.set(parameter.key, valueOf(arguments, parameter));
    }
    for (const Shorthand& shorthand : type.shorthands) {
        if (arguments.has(shorthand.flag))
            forFlag(shorthand.flag, [&] { applyShorthand(step, shorthand, arguments[shorthand.flag]); });
    }
    return step;
}

int runStep(const StepType& type, const Arguments& arguments) {
    Step step = stepFromFlags(type, arguments);
    return writeDocument(arguments, type.key, [&] {
        const SharedAsset photo = readAsset(arguments.files.front());
        for (const Attachment& attachment : type.attachments) {
            if (arguments.has(attachment.key))
                step.attach(attachment.key, readAsset(arguments[attachment.key], attachment.decode));
        }
        return Document{photo, {step}};
    });
}

Command commandFor(const StepType& type) {
    Command command{.name = std::string(type.key), .summary = std::string(type.summary), .files = "IN"};
    for (const Attachment& file : type.attachments) {
        command.flags.push_back({std::string(file.key), "FILE", std::string(file.help), file.required});
    }
    for (const Shorthand& shorthand : type.shorthands) {
        command.flags.push_back(
            {std::string(shorthand.flag), std::string(shorthand.valueNames), std::string(shorthand.help)});
    }
    std::vector<std::string_view> presets;
    for (const Preset& preset : type.presets) presets.push_back(preset.name);
    if (!presets.empty())
        command.flags.push_back({"preset", "NAME", "Start from " + listAlternatives(presets)});
    for (const Parameter& parameter : type.parameters) command.flags.push_back(flagFor(parameter));
    command.flags.push_back(flagFor(opacityParameter()));
    command.run = [&type](const Arguments& arguments) { return runStep(type, arguments); };
    return writing(command);
}

int runConvert(const Arguments& arguments) {
    return writeDocument(arguments, "convert", [&] { return Document{readAsset(arguments.files.front())}; });
}

int runRender(const Arguments& arguments) {
    const Path file = arguments.files.front();
    return writeDocument(arguments, "render", [&] {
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
    for (const std::string& line : report.failures) printProblem(line);
    printTimes(arguments, report.load, "apply", report.times);
    if (report.failures.empty()) return 0;
    printProblem(std::to_string(report.written) + " written, " + std::to_string(report.failures.size()) +
                 " failed");
    return 1;
}

}  // namespace

std::vector<Command> commands() {
    std::vector<Command> all;
    for (const StepType& type : stepTypes()) all.push_back(commandFor(type));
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
