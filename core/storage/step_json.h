#pragma once

#include "core/document/registry.h"
#include "core/storage/json_reader.h"

/// Steps, selections and sources in a recipe, all from their declarations. docs/files.md gives the layout.
namespace edgewise {

class StepWriter {
public:
    /// Gives a file's place in the recipe.
    using FileWriter = std::function<Json(const Asset&)>;

    explicit StepWriter(FileWriter file) : file_(std::move(file)) {}

    Json step(const Step& step) const;
    Json selection(const Selection& selection) const;
    Json source(const Source& source) const;
    Json development(const Step& development) const;

private:
    Json value(const Parameter& parameter, const Value& value) const;
    void addValues(Json& json, const Values& values, bool inSections) const;

    FileWriter file_;
};

class StepReader {
public:
    /// Gives the file that such a place names.
    using FileReader = std::function<SharedAsset(const JsonReader&, Decoder)>;

    /// `dataKey` is where a place keeps what `file` reads.
    StepReader(const Registry& known, std::string_view dataKey, FileReader file)
        : known_(known), dataKey_(dataKey), file_(std::move(file)) {}

    Step step(const JsonReader& json) const;
    Selection selection(const JsonReader& json) const;
    Source source(const JsonReader& json, Decoder decode = decodePicture) const;
    std::shared_ptr<const Step> development(const JsonReader& json) const;

private:
    using Keys = std::vector<std::string_view>;

    Value value(const Parameter& parameter, const JsonReader& json) const;
    /// Each refuses any key that is neither a parameter's nor one of `others`.
    void readValues(const JsonReader& json, Values& values, Keys others) const;
    void readSections(const JsonReader& json, Step& step, Keys others) const;

    const Registry& known_;
    std::string_view dataKey_;
    FileReader file_;
};

}  // namespace edgewise
