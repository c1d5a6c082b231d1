#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <vector>

#include "core/edit/parameter.h"

namespace edgewise {

using Json = nlohmann::ordered_json;

/// Takes UTF-8 or UTF-16, with or without a byte order mark, and comments. Throws Error with the line of a
/// mistake, for a key that appears twice, and for nesting deeper than any recipe's.
Json parseJson(std::string_view text);

/// Throws Error unless it is a recipe in a format that this release reads.
void requireReadableFormat(const Json& recipe);

/// A value in a JSON file that knows where it stands, so that every complaint can say so.
class JsonReader {
public:
    explicit JsonReader(const Json& value, std::string place = {})
        : value_(&value), place_(std::move(place)) {}

    [[noreturn]] void fail(const std::string& complaint) const;

    JsonReader operator[](std::string_view key) const;
    std::optional<JsonReader> find(std::string_view key) const;
    std::vector<std::string> keys() const;
    /// A key that is not known is an error: it may be a typing mistake, or an edit that would be lost.
    void allowOnly(const std::vector<std::string_view>& known) const;
    std::vector<JsonReader> items() const;

    std::string text() const;
    bool truth() const;
    double number(double least, double most) const;
    /// A whole number from 1.
    int count() const;
    std::vector<Stroke::Sample> samples() const;
    /// For a parameter that `isText`.
    Value valueOf(const Parameter& parameter) const;

private:
    const Json* value_;
    std::string place_;
};

}  // namespace edgewise
