#include <sstream>

#include "app/command.h"
#include "app/terminal.h"
#include "core/base/parallel.h"
#include "core/base/stopwatch.h"
#include "core/base/text.h"
#include "core/document/project.h"
#include "core/document/registry.h"
#include "core/io/exposure_time.h"
#include "core/render/batch.h"
#include "core/render/selection_pictures.h"
#include "core/solve/merge/bracket.h"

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
template <class Load, class Make>
int writeMade(const Arguments& arguments, std::string_view stage, const Load& load, const Make& make) {
    const Path output = arguments["output"];
    const ExportOptions options = exportOptions(arguments);
    const FileFormat& format = formatFor(output);
    forFlag("depth", [&] { checkDepth(format, options.depth); });
    checkWritable(output, options.existing);

    const Stopwatch watch;
    const auto loaded = load();
    const double loading = watch.milliseconds();
    const Document& document = make(loaded);
    const double making = watch.milliseconds() - loading;
    for (const std::string& warning : document.photo().warnings)
        printProblem(arguments.files.front() + ": " + warning);
    const ExportTimes times = exportDocument(document, output, options);
    printTimes(arguments, loading, stage, {making + times.render, times.save});
    return 0;
}

int writeDocument(const Arguments& arguments, std::string_view stage, const std::function<Document()>& load) {
    return writeMade(arguments, stage, load, std::identity());
}

std::vector<std::string> splitAtCommas(const std::string& text) {
    std::vector<std::string> parts;
    std::istringstream stream(text + ",");
    for (std::string part; std::getline(stream, part, ',');) parts.push_back(part);
    return parts;
}

void applyShorthand(Step& step, const Shorthand& shorthand, const std::string& text) {
    const std::vector<std::string> parts = splitAtCommas(text);
    if (parts.size() != shorthand.keys.size())
        throw InvalidValue("must be " + std::string(shorthand.valueNames) + ", not " + inQuotes(text));
    for (std::size_t i = 0; i < parts.size(); ++i)
        step.set(shorthand.keys[i], step.type->parameter(shorthand.keys[i])->parse(parts[i]));
    step.set({shorthand.implies});
}

/// Flags that each imply another value of one parameter, such as the kinds of blur, exclude each other.
void requireOneAlternative(const StepType& type, const Arguments& arguments) {
    std::vector<std::string> flags;
    std::string_view decided;
    const auto consider = [&](std::string_view flag, const Setting& implies) {
        if (implies.key.empty()) return;
        flags.push_back("--" + std::string(flag));
        decided = implies.key;
    };
    for (const Attachment& attachment : type.attachments) consider(attachment.key, attachment.implies);
    for (const Shorthand& shorthand : type.shorthands) consider(shorthand.flag, shorthand.implies);
    const auto given =
        std::ranges::count_if(flags, [&](const std::string& flag) { return arguments.has(flag.substr(2)); });
    if (flags.empty() || given == 1 || (given == 0 && (arguments.has(decided) || arguments.has("preset"))))
        return;
    throw InvalidValue("give exactly one of " + listAlternatives({flags.begin(), flags.end()}));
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
    requireOneAlternative(type, arguments);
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
        if (arguments.has("region")) step.region = Selection::fromPicture(readAsset(arguments["region"]));
        if (arguments.has("mask")) step.mask = Selection::fromPicture(readAsset(arguments["mask"]));
        if (type.takesRegion && step.region.empty() &&
            !(step.file("source") && step.file("source")->picture.alpha)) {
            throw InvalidValue("--region is required unless the source has transparency");
        }
        return Document{photo, {step}};
    });
}

Command commandFor(const StepType& type) {
    Command command{.name = std::string(type.key), .summary = std::string(type.summary), .files = "IN"};
    for (const Attachment& file : type.attachments) {
        command.flags.push_back({std::string(file.key), "FILE", std::string(file.help), file.required});
    }
    if (type.takesRegion)
        command.flags.push_back(
            {"region", "FILE", "A picture of the source's size, white inside (default: the source's alpha)"});
    for (const Shorthand& shorthand : type.shorthands) {
        command.flags.push_back(
            {std::string(shorthand.flag), std::string(shorthand.valueNames), std::string(shorthand.help)});
    }
    std::vector<std::string_view> presets;
    presets.reserve(type.presets.size());
    for (const Preset& preset : type.presets) presets.push_back(preset.name);
    if (!presets.empty())
        command.flags.push_back({"preset", "NAME", "Start from " + listAlternatives(presets)});
    for (const Parameter& parameter : type.parameters) command.flags.push_back(flagFor(parameter));
    if (type.analyse) {
        command.flags.push_back(flagFor(opacityParameter()));
        command.flags.push_back(
            {"mask", "FILE", "A picture of the photo's size: the step acts where it is white"});
    }
    command.run = [&type](const Arguments& arguments) { return runStep(type, arguments); };
    return writing(command);
}

int runConvert(const Arguments& arguments) {
    return writeDocument(arguments, "convert", [&] { return Document{readAsset(arguments.files.front())}; });
}

int runSelect(const Arguments& arguments) {
    SelectionPart part{.shape = SelectionPart::Shape::Quick, .reach = valueOf(arguments, reachParameter())};
    Selection selection{.grow = valueOf(arguments, growParameter()),
                        .feather = valueOf(arguments, featherParameter())};
    return writeMade(
        arguments, "select",
        [&] {
            part.picture = readAsset(arguments["strokes"]);
            selection.parts = {part};
            return readAsset(arguments.files.front());
        },
        [&](const SharedAsset& photo) { return maskPicture(photo, selection); });
}

int runSegment(const Arguments& arguments) {
    const int count = wholeFlag(arguments, "segments", 1, 256);
    return writeMade(
        arguments, "segment", [&] { return readAsset(arguments.files.front()); },
        [&](const SharedAsset& photo) { return labelPicture(photo, count); });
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
        for (std::size_t i = 0; i < bracket.size(); ++i) bracket[i].photo = readAsset(arguments.files[i]);
        return bracket;
    };
    return writeMade(arguments, "merge", load, [&](const std::vector<Exposure>& loaded) {
        return Document{std::make_shared<Asset>(Asset{.picture = mergeBracket(loaded)}),
                        holdsLight ? Steps() : Steps{makeStep("tonemap")}};
    });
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
    all.push_back(writing(
        {.name = "select",
         .summary = "Make a mask of the subject from rough strokes",
         .files = "IN",
         .flags = {{"strokes", "FILE", "White strokes on the subject and black ones on the rest", true},
                   flagFor(reachParameter()),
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
