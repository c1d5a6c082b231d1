#include "app/step_command.h"

#include "app/flags.h"
#include "app/output.h"
#include "core/base/text.h"
#include "core/document/registry.h"
#include "core/render/renderer.h"

namespace edgewise {
namespace {

/// Whether the parameter's flag names a file. For a selection, that is a picture which is white inside.
bool takesFile(const Parameter& parameter) {
    return parameter.kind == Parameter::Kind::File || parameter.kind == Parameter::Kind::Area;
}

void applyShorthand(Step& step, const Shorthand& shorthand, const std::string& text) {
    const std::vector<std::string> parts = splitAtCommas(text);
    if (parts.size() != shorthand.keys.size())
        throw InvalidValue("must be " + std::string(shorthand.valueNames) + ", not " + inQuotes(text));
    for (std::size_t i = 0; i < parts.size(); ++i)
        step.set(shorthand.keys[i], step.parameter(shorthand.keys[i]).parse(parts[i]));
    step.set({shorthand.implies});
}

/// Flags that each imply another value of one parameter, such as the kinds of blur, exclude each other.
void requireOneAlternative(const StepType& type, const Arguments& arguments) {
    std::vector<std::string> flags;
    std::string_view impliedKey;
    const auto consider = [&](std::string_view flag, const Setting& implies) {
        if (implies.key.empty()) return;
        flags.push_back("--" + std::string(flag));
        impliedKey = implies.key;
    };
    for (const Parameter& parameter : type.parameters)
        consider(parameter.publicKey(), parameter.file.implies);
    for (const Shorthand& shorthand : type.shorthands) consider(shorthand.flag, shorthand.implies);
    const auto given =
        std::ranges::count_if(flags, [&](const std::string& flag) { return arguments.has(flag.substr(2)); });
    if (flags.empty() || given == 1 || (given == 0 && (arguments.has(impliedKey) || arguments.has("preset"))))
        return;
    throw InvalidValue("give exactly one of " + listAlternatives({flags.begin(), flags.end()}));
}

/// The step as the flags describe it for a photo of this size, without its files, which take time to read.
Step stepFromFlags(const StepType& type, const Arguments& arguments, Size photo) {
    Step step(type);
    if (arguments.has("preset")) {
        Parameter names{.key = "preset", .kind = Parameter::Kind::Choice};
        for (const Preset& preset : type.presets) names.choices.push_back({preset.name});
        step.apply(type.presets.at(names.indexOf(valueOf(arguments, names))), photo);
    }
    step.opacity = valueOf(arguments, opacityParameter()).number();
    for (const Parameter& parameter : type.parameters) {
        if (parameter.isText() && arguments.has(parameter.publicKey()))
            step.set(parameter.key, valueOf(arguments, parameter));
    }
    requireOneAlternative(type, arguments);
    for (const Shorthand& shorthand : type.shorthands) {
        if (arguments.has(shorthand.flag))
            namingFlag(shorthand.flag, [&] { applyShorthand(step, shorthand, arguments[shorthand.flag]); });
    }
    return step;
}

int runStep(const StepType& type, const Arguments& arguments) {
    stepFromFlags(type, arguments, {1, 1});  // Reports a wrong flag before the photo is read.
    return writeResult(arguments, type.key, [&] {
        SharedAsset photo = readPhoto(arguments.files.front());
        // Whoever gives a mask or a position has seen a raw file with its lens corrected.
        const bool givesPlaces =
            arguments.has("mask") || std::ranges::any_of(type.parameters, [&](const Parameter& each) {
                return (takesFile(each) || each.kind == Parameter::Kind::Outline) &&
                       arguments.has(each.publicKey());
            });
        if (givesPlaces) photo = asShown(photo);
        Step step = stepFromFlags(type, arguments, photo->picture.size());
        for (const Parameter& parameter : type.parameters) {
            if (!takesFile(parameter) || !arguments.has(parameter.publicKey())) continue;
            const SharedAsset file =
                asShown(readAsset(arguments[parameter.publicKey()], parameter.file.decode));
            parameter.kind == Parameter::Kind::File ? step.attach(parameter.key, file)
                                                    : step.set(parameter.key, selectWhiteIn(file));
        }
        if (arguments.has("mask")) step.mask = selectWhiteIn(readAsset(arguments["mask"]));
        if (const std::optional<MissingInput> missing =
                type.missingInput ? type.missingInput(step) : std::nullopt)
            throw InvalidValue("--" + std::string(missing->key) + " " + std::string(missing->complaint));
        return Document{photo, {step}};
    });
}

}  // namespace

Command commandFor(const StepType& type) {
    Command command{.name = std::string(type.key), .summary = std::string(type.summary), .files = "IN"};
    for (const Parameter& parameter : type.parameters) {
        if (takesFile(parameter)) command.flags.push_back(flagFor(parameter));
    }
    for (const Shorthand& shorthand : type.shorthands) {
        command.flags.push_back(
            {std::string(shorthand.flag), std::string(shorthand.valueNames), std::string(shorthand.help)});
    }
    std::vector<std::string_view> presets;
    presets.reserve(type.presets.size());
    for (const Preset& preset : type.presets) {
        if (preset.isListed) presets.push_back(preset.name);
    }
    if (!presets.empty())
        command.flags.push_back({"preset", "NAME", "Start from " + listAlternatives(presets)});
    for (const Parameter& parameter : type.parameters) {
        if (parameter.isText()) command.flags.push_back(flagFor(parameter));
    }
    if (!Step(type).changesGeometry()) {
        command.flags.push_back(flagFor(opacityParameter()));
        command.flags.push_back(
            {"mask", "FILE", "A picture of the photo's size: the step acts where it is white"});
    }
    command.run = [&type](const Arguments& arguments) { return runStep(type, arguments); };
    return withOutputFlags(command);
}

}  // namespace edgewise
