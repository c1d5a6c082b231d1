#include "core/storage/json_reader.h"

#include <nlohmann/json.hpp>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/storage/recipe.h"

namespace edgewise {
namespace {

constexpr int kDeepestNesting = 16;

}  // namespace

Json parseJson(std::string_view text) {
    std::vector<std::set<std::string>> keysSeen;
    const auto checkEvent = [&](int depth, Json::parse_event_t event, Json& parsed) {
        if (depth > kDeepestNesting) throw Error("is nested too deeply to be a recipe");
        if (event == Json::parse_event_t::object_start) keysSeen.emplace_back();
        if (event == Json::parse_event_t::object_end) keysSeen.pop_back();
        if (event != Json::parse_event_t::key) return true;
        if (keysSeen.back().size() > 256) throw Error("has too many keys to be a recipe");
        const auto key = parsed.get<std::string>();
        if (!keysSeen.back().insert(key).second) throw Error("has the key " + inQuotes(key) + " twice");
        return true;
    };
    try {
        return Json::parse(asUtf8(text), checkEvent, true, true);
    } catch (const Json::exception& failure) {
        std::string_view cause = failure.what();
        cause = cause.substr(cause.find(' ') + 1, 200);  // Without the library's error number.
        throw Error("is not valid JSON: " + std::string(cause.substr(0, cause.find("; last read"))));
    }
}

void JsonReader::fail(const std::string& complaint) const {
    throw Error(location_.empty() ? complaint : location_ + " " + complaint);
}

std::optional<JsonReader> JsonReader::find(std::string_view key) const {
    if (!value_->is_object()) fail("must be an object in braces");
    const auto found = value_->find(key);
    if (found == value_->end()) return std::nullopt;
    return JsonReader(*found, location_ + (location_.empty() ? "" : ".") + std::string(key));
}

JsonReader JsonReader::operator[](std::string_view key) const {
    const std::optional<JsonReader> found = find(key);
    if (!found) fail("lacks the key " + inQuotes(key));
    return *found;
}

std::vector<std::string> JsonReader::keys() const {
    if (!value_->is_object()) fail("must be an object in braces");
    std::vector<std::string> keys;
    for (const auto& item : value_->items()) keys.push_back(item.key());
    return keys;
}

void JsonReader::allowOnly(const std::vector<std::string_view>& known) const {
    for (const std::string& key : keys()) {
        if (std::ranges::count(known, key) > 0) continue;
        fail("has the unknown key " + inQuotes(key) +
             (known.empty() ? "" : "; use " + listAlternatives(known)));
    }
}

std::vector<JsonReader> JsonReader::items() const {
    if (!value_->is_array()) fail("must be a list in square brackets");
    std::vector<JsonReader> items;
    for (const Json& item : *value_)
        items.emplace_back(item, location_ + "[" + std::to_string(items.size()) + "]");
    return items;
}

std::string JsonReader::text() const {
    if (!value_->is_string()) fail("must be text in quotes");
    return value_->get<std::string>();
}

bool JsonReader::boolean() const {
    if (!value_->is_boolean()) fail("must be true or false");
    return value_->get<bool>();
}

double JsonReader::number(double least, double most) const {
    return valueOf({.least = least, .most = most}).number();
}

int JsonReader::count() const {
    return int(valueOf({.kind = Parameter::Kind::Whole, .least = 1, .most = 1e9}).number());
}

std::vector<Stroke::Sample> JsonReader::samples() const {
    try {
        return parseSamples(text());
    } catch (const InvalidValue& failure) {
        fail(failure.what());
    }
}

Value JsonReader::valueOf(const Parameter& parameter) const {
    try {
        if (parameter.kind == Parameter::Kind::Switch) return boolean();
        if (!parameter.isNumeric()) return parameter.parse(text());
        if (!value_->is_number()) fail("must be " + parameter.allowed());
        return parameter.checked(value_->get<double>());
    } catch (const InvalidValue& failure) {
        fail(failure.what());
    }
}

void requireReadableFormat(const Json& recipe) {
    if (!recipe.is_object() || !recipe.contains("edgewise")) throw Error("is not an Edgewise recipe");
    if (const int format = JsonReader(recipe)["edgewise"].count(); format > kFormatVersion) {
        throw Error("is in format " + std::to_string(format) +
                    ", from a newer Edgewise; this one reads up to " + std::to_string(kFormatVersion));
    }
}

}  // namespace edgewise
