#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <vector>

#include "core/edit/parameter.h"

/// Strict reading of JSON, with error messages for people who write recipes by hand.
namespace edgewise {

using Json = nlohmann::ordered_json;

/// Accepts UTF-8 or UTF-16, with or without a byte order mark, and comments. Throws Error for a syntax error,
/// with its line; for a key that appears twice; and for more nesting or keys than any recipe has.
Json parseJson(std::string_view text);

/// Throws Error unless the JSON is a recipe in a format that this release reads.
void requireReadableFormat(const Json& recipe);

/// A JSON value with its location in the file, such as "steps[2].mask". The accessors throw an Error that
/// gives the location if the value is missing, of the wrong type or out of range. The Json must outlive the
/// reader.
class JsonReader {
public:
    explicit JsonReader(const Json& value, std::string location = {})
        : value_(&value), location_(std::move(location)) {}

    /// Throws Error with the location followed by `complaint`.
    [[noreturn]] void fail(const std::string& complaint) const;

    JsonReader operator[](std::string_view key) const;
    std::optional<JsonReader> find(std::string_view key) const;
    std::vector<std::string> keys() const;
    /// Throws for any key that is not in `known`: it may be a typing mistake, or an edit that would be lost.
    void allowOnly(const std::vector<std::string_view>& known) const;
    std::vector<JsonReader> items() const;

    std::string text() const;
    bool boolean() const;
    double number(double least, double most) const;
    /// Reads a positive integer.
    int count() const;
    std::vector<Stroke::Sample> samples() const;
    /// Reads and checks the value of a parameter that `isText`.
    Value valueOf(const Parameter& parameter) const;

private:
    const Json* value_;
    std::string location_;
};

}  // namespace edgewise
