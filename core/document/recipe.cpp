#include "core/document/recipe.h"

#include <glib.h>

#include <nlohmann/json.hpp>

#include "core/document/step_json.h"

namespace edgewise {
namespace {

Document readDocument(std::string_view text, const StepReader& reader, bool withSource) {
    const Json json = parseJson(text);
    if (!json.is_object() || !json.contains("edgewise")) throw Error("is not an Edgewise recipe");
    const JsonReader root(json);
    if (const int format = root["edgewise"].count(); format > kFormatVersion) {
        throw Error("is in format " + std::to_string(format) +
                    ", from a newer Edgewise; this one reads up to " + std::to_string(kFormatVersion));
    }
    root.allowOnly({"edgewise", "source", "steps", "selection"});

    Document document;
    const std::vector<JsonReader> steps = root["steps"].items();
    if (std::ssize(steps) > kMostSteps) throw Error("has more than " + std::to_string(kMostSteps) + " steps");
    for (const JsonReader& each : steps) document.steps.push_back(reader.step(each));
    tellStepsApart(document.steps);
    if (const auto selected = root.find("selection")) document.selection = reader.selection(*selected);
    if (withSource) document.source = reader.source(root["source"]);
    return document;
}

/// Reads back what it has written, so that a limit which only the reader knows shows now, while the work is
/// still open.
std::string writeAndProofread(const Document& document, const Registry& known, std::string_view dataKey,
                              const EntryWriter& data) {
    const StepWriter writer([&](const Asset& asset) {
        return Json{{"name", asset.name}, {dataKey, data(asset)}};
    });
    Json root{{"edgewise", kFormatVersion}};
    if (document.source) root["source"] = writer.source(document.source);
    root["steps"] = Json::array();
    for (const Step& step : document.steps) root["steps"].push_back(writer.step(step));
    if (document.selection.hash() != Selection().hash())
        root["selection"] = writer.selection(document.selection);
    std::string text = root.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
    try {
        auto any = std::make_shared<const Asset>(Asset{.picture = {.raw = RawData()}});
        readDocument(text, {known, dataKey, [&](const JsonReader&, Decoder) { return any; }},
                     bool(document.source));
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

std::string encodeRecipe(const Steps& steps, const Registry& known) {
    return writeAndProofread({.steps = steps}, known, "base64",
                             [](const Asset& asset) { return toBase64(asset.bytes); });
}

Steps decodeRecipe(std::string_view text, const std::stop_token& stop, const Registry& known) {
    const auto embedded = [&](const JsonReader& json, Decoder decode) {
        return decodeFile(json, fromBase64(json["base64"].text()), decode, stop);
    };
    return readDocument(text, {known, "base64", embedded}, false).steps;
}

std::string encodeManifest(const Document& document, const EntryWriter& store) {
    return writeAndProofread(document, registry(), "entry", store);
}

Document decodeManifest(std::string_view text, const EntryReader& fetch, const std::stop_token& stop) {
    std::map<std::string, std::map<Decoder, SharedAsset>> decoded;
    const auto stored = [&](const JsonReader& json, Decoder decode) {
        const std::string entry = json["entry"].text(), name = Path(json["name"].text()).filename();
        SharedAsset& asset = decoded[entry][decode];
        if (!asset) asset = decodeFile(json, fetch(entry), decode, stop);
        if (asset->name == name) return asset;
        return std::make_shared<const Asset>(Asset{name, asset->bytes, asset->picture, asset->hash});
    };
    return readDocument(text, {registry(), "entry", stored}, true);
}

}  // namespace edgewise
