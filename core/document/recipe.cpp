#include "core/document/recipe.h"

#include <glib.h>

#include <nlohmann/json.hpp>

#include "core/base/text.h"
#include "core/document/drawing_json.h"
#include "core/steps/registry.h"

namespace edgewise {
namespace {

constexpr std::size_t kMostSteps = 1000;

class RecipeWriter {
public:
    explicit RecipeWriter(EntryWriter store = {}) : store_(std::move(store)) {}

    std::string write(const Document& document) const {
        Json root{{"edgewise", kFormatVersion}};
        if (document.source) root["source"] = file(*document.source);
        root["steps"] = Json::array();
        for (const Step& each : document.steps) root["steps"].push_back(step(each));
        if (document.selection.hash() != Selection().hash())
            root["selection"] = selection(document.selection);
        return root.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
    }

private:
    Json file(const Asset& asset) const {
        if (store_) return {{"name", asset.name}, {"entry", store_(asset)}};
        const std::unique_ptr<char, decltype(&g_free)> text(
            g_base64_encode(reinterpret_cast<const guchar*>(asset.bytes.data()), asset.bytes.size()), g_free);
        return {{"name", asset.name}, {"base64", text.get()}};
    }

    Json selection(const Selection& each) const {
        return selectionToJson(each, [this](const Asset& asset) { return file(asset); });
    }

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
        for (const auto& [key, asset] : step.files) json["files"][key] = file(*asset);
        if (step.type->takesStrokes) json["strokes"] = strokesToJson(step.strokes);
        if (step.type->takesRegion) json["region"] = selection(step.region);
        if (step.mask.hash() != Selection().hash()) json["mask"] = selection(step.mask);
        return json;
    }

    EntryWriter store_;
};

class RecipeReader {
public:
    RecipeReader(EntryReader fetch, std::stop_token stop)
        : fetch_(std::move(fetch)), stop_(std::move(stop)) {}

    Document read(std::string_view text) {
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
        if (steps.size() > kMostSteps) throw Error("has more than " + std::to_string(kMostSteps) + " steps");
        for (const JsonReader& each : steps) document.steps.push_back(step(each));
        if (const auto selected = root.find("selection")) document.selection = selection(*selected);
        if (fetch_) document.source = file(root["source"], decodePicture);
        return document;
    }

private:
    SharedAsset file(const JsonReader& json, Decoder decode) {
        json.allowOnly({"name", fetch_ ? "entry" : "base64"});
        const std::string name = json["name"].text();
        if (fetch_) {
            SharedAsset& asset = entries_[{json["entry"].text(), name, decode == decodePicture}];
            if (!asset) asset = decoded(json, name, fetch_(json["entry"].text()), decode);
            return asset;
        }
        Bytes bytes = json["base64"].text();
        gsize length = 0;
        if (bytes.size() >= 4) g_base64_decode_inplace(bytes.data(), &length);
        bytes.resize(length);
        return decoded(json, name, std::move(bytes), decode);
    }

    SharedAsset decoded(const JsonReader& json, const std::string& name, Bytes bytes, Decoder decode) const {
        try {
            return makeAsset(name, std::move(bytes), decode, stop_);
        } catch (const FileError& failure) {
            json.fail(std::string("cannot be used: ") + failure.what());
        }
    }

    Selection selection(const JsonReader& json) {
        return selectionFromJson(json,
                                 [this](const JsonReader& picture) { return file(picture, decodePicture); });
    }

    template <class Declarations>
    static void allowKeysOf(const JsonReader& json, const Declarations& declarations) {
        std::vector<std::string_view> keys;
        keys.reserve(declarations.size());
        for (const auto& declaration : declarations) keys.push_back(declaration.key);
        json.allowOnly(keys);
    }

    Step step(const JsonReader& json) {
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
                step.attach(name, file((*files)[name], type->attachment(name)->decode));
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

    EntryReader fetch_;
    std::stop_token stop_;
    std::map<std::tuple<std::string, std::string, bool>, SharedAsset> entries_;
};

}  // namespace

std::string encodeRecipe(const Steps& steps) {
    return RecipeWriter().write({.steps = steps});
}

Steps decodeRecipe(std::string_view text, const std::stop_token& stop) {
    return RecipeReader({}, stop).read(text).steps;
}

std::string encodeManifest(const Document& document, const EntryWriter& store) {
    return RecipeWriter(store).write(document);
}

Document decodeManifest(std::string_view text, const EntryReader& fetch, const std::stop_token& stop) {
    return RecipeReader(fetch, stop).read(text);
}

}  // namespace edgewise
