// The list of all commands, and those that are neither a step nor for many photos: convert, matte,
// segment, merge and render.

#include <utility>

#include "app/flags.h"
#include "app/output.h"
#include "app/select_commands.h"
#include "app/shoot_commands.h"
#include "app/step_command.h"
#include "app/terminal.h"
#include "core/development/raw.h"
#include "core/document/registry.h"
#include "core/edit/filter_parameters.h"
#include "core/output/merging.h"
#include "core/render/renderer.h"
#include "core/render/selection_pictures.h"
#include "core/storage/project.h"

namespace edgewise {
namespace {

const StepType& rawType() {
    return registry().developments["raw"];
}

int runConvert(const Arguments& arguments) {
    Step development(rawType());
    std::string_view lastRawFlag;
    for (const Parameter& parameter : rawType().parameters) {
        if (!arguments.has(parameter.key)) continue;
        development.set(parameter.key, valueOf(arguments, parameter));
        lastRawFlag = parameter.key;
    }
    return writeResult(arguments, "convert", [&] {
        Source source = readPhoto(arguments.files.front());
        if (lastRawFlag.empty()) return Document{source};
        const std::optional<RawData>& raw = source->picture.raw;
        if (!raw)
            throw InvalidValue("--" + std::string(lastRawFlag) +
                               " is for raw files; use 'edgewise adjust' for others");
        // A temperature or a tint alone takes the other from the light that is named, or as shot.
        if (arguments.has("temperature") || arguments.has("tint")) {
            const WhiteBalance base =
                whiteBalanceOf(development.is("balance", "custom") ? Step(rawType()) : development, *raw);
            setWhiteBalance(development,
                            {arguments.has("temperature") ? development["temperature"] : base.temperature,
                             arguments.has("tint") ? development["tint"] : base.tint});
        }
        source.development = std::make_shared<const Step>(development);
        return Document{source};
    });
}

int runMatte(const Arguments& arguments) {
    if (arguments.has("trimap") == arguments.has("region"))
        throw InvalidValue("give exactly one of --trimap or --region");
    if (formatFor(arguments["output"]).kind == FileFormat::Kind::Jpeg)
        throw InvalidValue("--output: JPEG has no transparency; use .png or .tif");
    const bool isRough = arguments.has("region");
    return writeResult(arguments, "matte", [&] {
        const SharedAsset photo = asShown(readPhoto(arguments.files.front()));
        // `readAsset` is `readPhoto` without the metadata of an XMP sidecar, which a mask does not need.
        Selection selection = selectWhiteIn(readAsset(arguments[isRough ? "region" : "trimap"]));
        // "also" says which pixels the matte takes as unknown.
        selection.parts.push_back(makePart("matte").set("also", isRough ? "outline" : "grey"));
        return cutOut({photo}, selection);
    });
}

int runSegment(const Arguments& arguments) {
    const int count = wholeFlag(arguments, "segments", 1, 256),
              radius = wholeFlag(arguments, "radius", 1, kLongestSide);
    RegionOptions options{float(valueOf(arguments, normParameter(RegionOptions().p)).number())};
    return writeResult(
        arguments, "segment", [&] { return Document{asShown(readAsset(arguments.files.front()))}; },
        [&](const Document& photo) {
            if (radius > 0) options.radius = double(radius) / photo.photo().size().longSide();
            return labelPicture(photo.source, count, options);
        });
}

/// The exposure time of each photo from --seconds. Empty without that flag.
std::vector<double> givenSeconds(const Arguments& arguments) {
    if (!arguments.has("seconds")) return {};
    std::vector<double> times;
    for (const std::string& time : splitAtCommas(arguments["seconds"]))
        times.push_back(namingFlag("seconds", [&] { return parseSeconds(time); }));
    if (times.size() != arguments.files.size())
        throw InvalidValue("--seconds: give one time for each of the " +
                           std::to_string(arguments.files.size()) + " photos");
    return times;
}

int runMerge(const Arguments& arguments) {
    std::vector<double> exposures = givenSeconds(arguments);
    Bracket bracket{.removesGhosts = !arguments.has("keep-ghosts")};
    if (arguments.has("reference"))
        bracket.reference = wholeFlag(arguments, "reference", 1, int(arguments.files.size())) - 1;
    const Path output = arguments["output"];
    const FileFormat& format = formatFor(output);
    const bool outputHoldsHdr =
        format.kind == FileFormat::Kind::Exr ||
        format.depthFor(arguments.has("depth") ? wholeFlag(arguments, "depth", 8, 32) : 32) == 32;
    const auto load = [&] {
        const std::vector<SharedAsset> photos = readBracket({arguments.files.begin(), arguments.files.end()});
        std::vector<CameraSettings> settings;
        settings.reserve(photos.size());
        for (const SharedAsset& photo : photos) settings.push_back(cameraSettings(photo->picture.metadata));
        if (exposures.empty()) exposures = exposuresFrom(settings);
        for (std::size_t i = 0; i < photos.size(); ++i) bracket.frames.push_back({photos[i], exposures[i]});
        return Document();  // There is none yet. The merge below makes it from `bracket`.
    };
    return writeResult(arguments, "merge", load, [&](const Document&) {
        Picture merged = mergedPicture(bracket);
        for (const std::string& warning : std::exchange(merged.warnings, {})) printProblem(warning);
        return Document{std::make_shared<const Asset>(Asset{.picture = std::move(merged)}),
                        outputHoldsHdr ? Steps() : Steps{makeStep("tonemap")}};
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

}  // namespace

std::vector<Command> commands() {
    std::vector<Command> all;
    for (const StepType& type : registry().steps.current()) {
        // No flag can give a list. So a step with a list, such as Heal, is for recipes only, unless it has a
        // required parameter to work from, as Colorize has its picture of strokes.
        if (std::ranges::count(type.parameters, Parameter::Kind::List, &Parameter::kind) == 0 ||
            std::ranges::any_of(type.parameters, &Parameter::required))
            all.push_back(commandFor(type));
    }
    std::ranges::copy(selectCommands(), std::back_inserter(all));
    all.push_back(withOutputFlags(
        {.name = "matte",
         .summary = "Cut a subject out with its hair, in its own colours",
         .files = "IN",
         .flags = {{"trimap", "FILE", "White on the subject, black on the rest, grey where unknown"},
                   {"region", "FILE", "Instead, a rough outline: white inside"}},
         .run = runMatte}));
    all.push_back(withOutputFlags(
        {.name = "segment",
         .summary = "Divide a photo into regions, written as grey levels from 0",
         .files = "IN",
         .flags = {{"segments", "K", "How many regions, from 1 to 256", true},
                   {"p", "P", "The norm of the affinities, up to 2 (default: 0.3)"},
                   {"radius", "R", "How far they reach, in pixels (default: 1/32 of the long side)"}},
         .run = runSegment}));
    all.push_back(withOutputFlags(
        {.name = "merge",
         .summary = "Merge an exposure bracket to HDR; formats that cannot hold it are tone mapped",
         .files = "PHOTOS",
         .fewestFiles = 2,
         .mostFiles = kAnyNumber,
         .flags = {{"seconds", "T,T,...",
                    "Exposure times such as 1/60,1/15,0.25 (default: from EXIF, or measured)"},
                   {"reference", "N",
                    "The photo, counted from 1, from which moving things are taken (default: the middle "
                    "exposure)"},
                   {"keep-ghosts", "", "Blend all frames even where they differ, as for water and clouds"}},
         .run = runMerge}));
    Command convert{.name = "convert",
                    .summary = "Change a picture's format, depth, profile or size, or develop a raw file",
                    .files = "IN",
                    .run = runConvert};
    std::ranges::transform(rawType().parameters, std::back_inserter(convert.flags), flagFor);
    all.push_back(withOutputFlags(convert));
    std::ranges::copy(shootCommands(), std::back_inserter(all));
    all.push_back(withOutputFlags(
        {.name = "render", .summary = "Export a project", .files = "PROJECT", .run = runRender}));
    return all;
}

}  // namespace edgewise
