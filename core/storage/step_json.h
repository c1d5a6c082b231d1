#pragma once

#include "core/document/registry.h"
#include "core/storage/json_reader.h"

/// Converts steps, selections and sources to and from a recipe's JSON, driven by their parameters'
/// declarations. docs/files.md gives the layout.
namespace edgewise {

/// Writes the JSON. How a file's bytes are stored is left to the caller's `FileWriter`.
class StepWriter {
public:
    /// Returns the JSON object that stands for a file: its name, and its bytes or a reference to them.
    using FileWriter = std::function<Json(const Asset&)>;

    explicit StepWriter(FileWriter file) : file_(std::move(file)) {}

    Json step(const Step& step) const;
    Json selection(const Selection& selection) const;
    Json source(const Source& source) const;
    Json development(const Step& development) const;

private:
    Json value(const Parameter& parameter, const Value& value) const;
    /// With `inSections`, values go under "parameters" and "files" as in a step; otherwise directly in
    /// `json`.
    void addValues(Json& json, const Values& values, bool inSections) const;

    FileWriter file_;
};

/// Reads and validates the JSON. Every fault throws an Error that says where it is.
class StepReader {
public:
    /// Loads and decodes the file that a `StepWriter::FileWriter`'s object stands for.
    using FileReader = std::function<SharedAsset(const JsonReader&, Decoder)>;

    /// `dataKey` is the key under which such an object has the file's data: "base64" or "entry".
    StepReader(const Registry& known, std::string_view dataKey, FileReader file)
        : known_(known), dataKey_(dataKey), file_(std::move(file)) {}

    Step step(const JsonReader& json) const;
    Selection selection(const JsonReader& json) const;
    Source source(const JsonReader& json, Decoder decode = decodePicture) const;
    std::shared_ptr<const Step> development(const JsonReader& json) const;

private:
    using Keys = std::vector<std::string_view>;

    Value value(const Parameter& parameter, const JsonReader& json) const;
    /// `readValues` reads values that stand directly in `json`, and `readSections` those of a step. Both
    /// refuse any key that is neither a parameter's nor one of `others`.
    void readValues(const JsonReader& json, Values& values, Keys others) const;
    void readSections(const JsonReader& json, Step& step, Keys others) const;

    const Registry& known_;
    std::string_view dataKey_;
    FileReader file_;
};

}  // namespace edgewise
