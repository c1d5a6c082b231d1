#include "core/document/recipe.h"

#include <glib.h>

#include <nlohmann/json.hpp>

#include "core/base/text.h"
#include "core/document/drawing_json.h"
#include "core/document/registry.h"

namespace edgewise {
namespace {

/// A file's place in a recipe, and the file for such a place.
using FileWriter = std::function<Json(const Asset&)>;
using FileReader = std::function<SharedAsset(const JsonReader&, Decoder)>;

class RecipeWriter {
public:
    explicit RecipeWriter(FileWriter file) : file_(std::move(file)) {}

    std::string write(const Document& document) const {
        Json root{{"edgewise", kFormatVersion}};
        if (document.source) root["source"] = file_(*document.source);
        root["steps"] = Json::array();
        for (const Step& each : document.steps) root["steps"].push_back(step(each));
        if (document.selection.hash() != Selection().hash())
            root["selection"] = selection(document.selection);
        return root.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
    }

private:
    Json selection(const Selection& each) const { return selectionToJson(each, file_); }

    static Json value(const Parameter& parameter, double number) {
        switch (parameter.kind) {
            case Parameter::Kind::Whole: return int(number);
            case Parameter::Kind::Choice: return parameter.format(number);
            case Parameter::Kind::Switch: return number != 0;
            default: return number;
        }
    }

    Json step(const Step& step) const {
        Json json{{"step", step.type->key}, {"enabled", step.enabled}, {"opacity", step.opacity}};
        for (const Parameter& parameter : step.type->parameters) {
            json["parameters"][parameter.key] = value(parameter, step[parameter.key]);
        }
        for (const auto& [key, asset] : step.files) json["files"][key] = file_(*asset);
        if (step.type->takesStrokes) json["strokes"] = strokesToJson(step.strokes);
        if (step.type->takesRegion) json["region"] = selection(step.region);
        if (step.mask.hash() != Selection().hash()) json["mask"] = selection(step.mask);
        return json;
    }

    FileWriter file_;
};

class RecipeReader {
public:
    explicit RecipeReader(FileReader file) : file_(std::move(file)) {}

    Document read(std::string_view text, bool withSource) const {
        const Json json = parseJson(text);
        if (!json.is_object() || !json.contains("edgewise")) throw Error("is not an Edgewise recipe");
        const JsonReader root(json);
        const double version =
            root["edgewise"].valueOf({.kind = Parameter::Kind::Whole, .least = 1, .most = 1e9});
        if (version > kFormatVersion) {
            throw Error("is in format " + formatNumber(version) +
                        ", from a newer Edgewise; this one reads up to " + std::to_string(kFormatVersion));
        }
        root.allowOnly({"edgewise", "source", "steps", "selection"});

        Document document;
        const std::vector<JsonReader> steps = root["steps"].items();
        if (std::ssize(steps) > kMostSteps)
            throw Error("has more than " + std::to_string(kMostSteps) + " steps");
        for (const JsonReader& each : steps) document.steps.push_back(step(each));
        if (const auto selected = root.find("selection")) document.selection = selection(*selected);
        if (withSource) document.source = file_(root["source"], decodePicture);
        return document;
    }

private:
    Selection selection(const JsonReader& json) const {
        return selectionFromJson(json,
                                 [this](const JsonReader& picture) { return file_(picture, decodePicture); });
    }

    template <class Declarations>
    static void allowKeysOf(const JsonReader& json, const Declarations& declarations) {
        std::vector<std::string_view> keys;
        keys.reserve(declarations.size());
        for (const auto& declaration : declarations) keys.push_back(declaration.key);
        json.allowOnly(keys);
    }

    Step step(const JsonReader& json) const {
        const std::string key = json["step"].text();
        const StepType* type = findStepType(key);
        if (!type) json.fail("is the unknown step " + inQuotes(key) + ", perhaps from a newer Edgewise");
        std::vector<std::string_view> known{"step", "enabled", "opacity", "parameters", "files"};
        if (type->takesStrokes) known.emplace_back("strokes");
        if (type->takesRegion) known.emplace_back("region");
        if (!type->frame) known.emplace_back("mask");
        json.allowOnly(known);

        Step step(*type);
        if (const auto enabled = json.find("enabled")) step.enabled = enabled->truth();
        if (const auto opacity = json.find("opacity")) step.opacity = opacity->valueOf(opacityParameter());
        if (const auto files = json.find("files")) {
            allowKeysOf(*files, type->attachments);
            for (const std::string& name : files->keys())
                step.attach(name, file_((*files)[name], type->attachment(name)->decode));
        }
        if (const auto parameters = json.find("parameters")) {
            allowKeysOf(*parameters, type->parameters);
            for (const std::string& name : parameters->keys())
                step.set(name, (*parameters)[name].valueOf(*type->parameter(name)));
        }
        if (const auto strokes = json.find("strokes")) step.strokes = strokesFromJson(*strokes);
        if (const auto region = json.find("region")) step.region = selection(*region);
        if (const auto mask = json.find("mask")) step.mask = selection(*mask);
        return step;
    }

    FileReader file_;
};

/// Reads back what it has written, so that a limit which only the reader knows shows now, while the work is
/// still open.
std::string writeAndProofread(const Document& document, const FileWriter& file) {
    std::string text = RecipeWriter(file).write(document);
    try {
        const auto unread = [any = std::make_shared<Asset>()](const JsonReader&, Decoder) { return any; };
        RecipeReader(unread).read(text, document.source != nullptr);
    } catch (const Error& failure) {
        throw Error(std::string("was not saved, because it would not open again: ") + failure.what());
    }
    return text;
}

/// GLib's one-call encoder would abort if memory ran out.
std::string toBase64(std::string_view bytes) {
    std::string text((bytes.size() / 3 + 2) * 4, '\0');
    int state = 0, carry = 0;
    std::size_t length = g_base64_encode_step(reinterpret_cast<const guchar*>(bytes.data()), bytes.size(),
                                              FALSE, text.data(), &state, &carry);
    length += g_base64_encode_close(FALSE, &text[length], &state, &carry);
    text.resize(length);
    return text;
}

Bytes fromBase64(std::string text) {
    gsize length = 0;
    if (text.size() >= 4) g_base64_decode_inplace(text.data(), &length);
    text.resize(length);
    return text;
}

SharedAsset decodeFile(const JsonReader& json, Bytes bytes, Decoder decode, const std::stop_token& stop) {
    try {
        return makeAsset(json["name"].text(), std::move(bytes), decode, stop);
    } catch (const FileError& failure) {
        json.fail(std::string("cannot be used: ") + failure.what());
    }
}

}  // namespace

std::string encodeRecipe(const Steps& steps) {
    return writeAndProofread({.steps = steps}, [](const Asset& asset) -> Json {
        return {{"name", asset.name}, {"base64", toBase64(asset.bytes)}};
    });
}

Steps decodeRecipe(std::string_view text, const std::stop_token& stop) {
    const auto embedded = [&](const JsonReader& json, Decoder decode) {
        json.allowOnly({"name", "base64"});
        return decodeFile(json, fromBase64(json["base64"].text()), decode, stop);
    };
    return RecipeReader(embedded).read(text, false).steps;
}

std::string encodeManifest(const Document& document, const EntryWriter& store) {
    return writeAndProofread(document, [&](const Asset& asset) -> Json {
        return {{"name", asset.name}, {"entry", store(asset)}};
    });
}

Document decodeManifest(std::string_view text, const EntryReader& fetch, const std::stop_token& stop) {
    std::map<std::pair<std::string, bool>, SharedAsset> decoded;
    const auto stored = [&](const JsonReader& json, Decoder decode) {
        json.allowOnly({"name", "entry"});
        const std::string entry = json["entry"].text(), name = Path(json["name"].text()).filename();
        SharedAsset& asset = decoded[{entry, decode == decodePicture}];
        if (!asset) asset = decodeFile(json, fetch(entry), decode, stop);
        if (asset->name == name) return asset;
        return std::make_shared<const Asset>(Asset{name, asset->bytes, asset->picture, asset->hash});
    };
    return RecipeReader(stored).read(text, true);
}

}  // namespace edgewise
