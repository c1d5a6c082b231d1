#include "core/storage/recipe.h"

#include <glib.h>

#include <nlohmann/json.hpp>

#include "core/storage/step_json.h"

namespace edgewise {
namespace {

/// What a recipe or a manifest holds. Only a manifest has a source.
struct Contents {
    Edits edits;
    Source source;
};

Size sizeFrom(const JsonReader& json) {
    json.allowOnly({"width", "height"});
    return {json["width"].count(), json["height"].count()};
}

Contents readContents(const Json& json, const StepReader& reader, bool withSource) {
    requireReadableFormat(json);
    const JsonReader root(json);
    root.allowOnly({"edgewise", "source", "checksum", "orientation", "size", "rating", "development", "steps",
                    "selection"});

    Edits edits;
    const std::vector<JsonReader> steps = root["steps"].items();
    if (std::ssize(steps) > kMostSteps) throw Error("has more than " + std::to_string(kMostSteps) + " steps");
    for (const JsonReader& each : steps) edits.steps.push_back(reader.step(each));
    makeStepIdsUnique(edits.steps);
    if (const auto given = root.find("checksum")) edits.checksum = given->text();
    if (const auto given = root.find("orientation")) edits.orientation = int(given->number(1, 8));
    if (const auto given = root.find("size")) edits.size = sizeFrom(*given);
    if (const auto given = root.find("rating")) edits.rating = int(given->number(kRejected, kMostStars));
    if (const auto given = root.find("development")) edits.development = reader.development(*given);
    if (const auto given = root.find("selection")) edits.selection = reader.selection(*given);
    return {std::move(edits), withSource ? reader.source(root["source"]) : Source()};
}

/// Encodes the contents and reads them back, with a placeholder for every file. So a limit that only the
/// reader checks is reported now, while the work is still open.
std::string encodeAndVerify(const Contents& contents, const Registry& known, std::string_view dataKey,
                            const EntryWriter& data) {
    const StepWriter writer([&](const Asset& asset) {
        return Json{{"name", asset.name}, {dataKey, data(asset)}};
    });
    const auto& [edits, source] = contents;
    Json root{{"edgewise", kFormatVersion}};
    if (source) root["source"] = writer.source(source);
    if (!edits.checksum.empty()) root["checksum"] = edits.checksum;
    if (edits.locksOrientation() && edits.orientation != 0) root["orientation"] = edits.orientation;
    if (edits.size != Size()) root["size"] = {{"width", edits.size.width}, {"height", edits.size.height}};
    if (edits.rating) root["rating"] = *edits.rating;
    if (edits.development && !source) root["development"] = writer.development(*edits.development);
    root["steps"] = Json::array();
    for (const Step& step : edits.steps) root["steps"].push_back(writer.step(step));
    if (edits.selection.hash() != Selection().hash()) root["selection"] = writer.selection(edits.selection);
    std::string text = root.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
    try {
        auto placeholder = std::make_shared<const Asset>(
            Asset{.picture = {.colour = share(Image({1, 1}, 3)), .raw = RawData()}});
        readContents(parseJson(text),
                     {known, dataKey, [&](const JsonReader&, Decoder) { return placeholder; }}, bool(source));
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

std::string embed(const Asset& asset) {
    return toBase64(asset.bytes);
}

/// Reads a recipe whose files are embedded as base64.
Contents readWithEmbedded(const Json& root, const Registry& known, const std::stop_token& stop) {
    const auto embedded = [&](const JsonReader& json, Decoder decode) {
        return decodeFile(json, fromBase64(json["base64"].text()), decode, stop);
    };
    return readContents(root, {known, "base64", embedded}, false);
}

/// Reads a recipe whose files come from `fetch`. An entry that is used twice is decoded once for each
/// decoder.
Contents readWithEntries(const Json& root, const EntryReader& fetch, bool withSource,
                         const std::stop_token& stop) {
    std::map<std::string, std::map<Decoder, SharedAsset>> decoded;
    const auto stored = [&](const JsonReader& json, Decoder decode) {
        const std::string entry = json["entry"].text(), name = Path(json["name"].text()).filename();
        SharedAsset& asset = decoded[entry][decode];
        if (!asset) asset = decodeFile(json, fetch(entry), decode, stop);
        if (asset->name == name) return asset;
        return std::make_shared<const Asset>(Asset{name, asset->bytes, asset->picture, asset->hash});
    };
    return readContents(root, {registry(), "entry", stored}, withSource);
}

}  // namespace

std::string encodeRecipe(const Steps& steps, const Registry& known) {
    return encodeAndVerify({{.steps = steps}}, known, "base64", embed);
}

Steps decodeRecipe(std::string_view text, const std::stop_token& stop, const Registry& known) {
    return readWithEmbedded(parseJson(text), known, stop).edits.steps;
}

std::string encodeEdits(const Edits& edits, const EntryWriter& store) {
    return edits.checksum.empty() ? encodeAndVerify({edits}, registry(), "base64", embed)
                                  : encodeAndVerify({edits}, registry(), "entry", store);
}

Edits decodeEdits(std::string_view text, const EntryReader& fetch, const std::stop_token& stop) {
    const Json root = parseJson(text);
    return fetch && root.contains("checksum") ? readWithEntries(root, fetch, false, stop).edits
                                              : readWithEmbedded(root, registry(), stop).edits;
}

std::string encodeManifest(const Document& document, const EntryWriter& store) {
    return encodeAndVerify({editsOf(document), document.source}, registry(), "entry", store);
}

Document decodeManifest(std::string_view text, const EntryReader& fetch, const std::stop_token& stop) {
    auto [edits, source] = readWithEntries(parseJson(text), fetch, true, stop);
    return {std::move(source), std::move(edits.steps), std::move(edits.selection), edits.rating};
}

Edits editsInManifest(std::string_view text, const EntryReader& fetch, const std::stop_token& stop) {
    auto [edits, source] = readWithEntries(parseJson(text), fetch, true, stop);
    // A project without a size is from release 1.0, which applied only a project's steps, as they stood.
    if (edits.size != Size()) edits.development = source.development;
    return std::move(edits);
}

}  // namespace edgewise
