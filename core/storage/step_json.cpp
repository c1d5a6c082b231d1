#include "core/storage/step_json.h"

#include <charconv>
#include <nlohmann/json.hpp>

#include "core/base/text.h"

namespace edgewise {
namespace {

using Kind = Parameter::Kind;

/// The saved names of the kinds of stroke, in the order of Stroke::Kind.
const Parameter kStrokeKind{.kind = Kind::Choice, .choices = {{"paint"}, {"keep"}, {"erase"}, {"barrier"}}};
constexpr std::size_t kColourDigits = 6, kIdDigits = 16;

/// The key of the object within a step's JSON that holds this parameter. Empty if it stands directly in the
/// step's own object.
std::string_view sectionOf(const Parameter& parameter) {
    return parameter.isText() ? "parameters" : parameter.kind == Kind::File ? "files" : "";
}

std::string toHex(std::uint64_t number, std::size_t digits) {
    std::array<char, kIdDigits> text{};
    const std::string tail(text.data(), std::to_chars(text.begin(), text.end(), number, 16).ptr);
    return std::string(digits - tail.size(), '0') + tail;
}

std::optional<std::uint64_t> fromHex(std::string_view text, std::size_t digits) {
    std::uint64_t number = 0;
    const char* end = text.data() + text.size();
    if (text.size() != digits || std::from_chars(text.data(), end, number, 16).ptr != end)
        return std::nullopt;
    return number;
}

std::uint64_t idFrom(const JsonReader& json) {
    const std::uint64_t id = fromHex(json.text(), kIdDigits).value_or(0);
    if (id == 0) json.fail("must be 16 hexadecimal digits, not all zero");
    return id;
}

Json strokeToJson(const Stroke& stroke) {
    Json json{{"kind", kStrokeKind.choices.at(std::size_t(stroke.kind)).key},
              {"colour", "#" + toHex(stroke.colour, kColourDigits)},
              {"width", stroke.width},
              {"points", formatSamples(stroke.samples)}};
    if (!stroke.name.empty()) json["name"] = stroke.name;
    if (stroke.within > 0) json["within"] = stroke.within;
    if (stroke.fills) json["fills"] = true;
    return json;
}

Stroke strokeFromJson(const JsonReader& json) {
    json.allowOnly({"kind", "colour", "width", "points", "name", "within", "fills"});
    Stroke stroke{.width = json["width"].number(0.1, kWidestStroke), .samples = json["points"].samples()};
    if (const auto kind = json.find("kind"))
        stroke.kind = Stroke::Kind(kStrokeKind.indexOf(kind->valueOf(kStrokeKind)));
    if (const auto colour = json.find("colour")) {
        const std::string text = colour->text();
        const auto number = text.starts_with('#') ? fromHex(text.substr(1), kColourDigits) : std::nullopt;
        if (!number) colour->fail("must be a colour such as \"#c08060\"");
        stroke.colour = std::uint32_t(*number);
    }
    if (const auto name = json.find("name")) stroke.name = name->text();
    if (const auto within = json.find("within")) stroke.within = within->count();
    if (const auto fills = json.find("fills")) stroke.fills = fills->boolean();
    return stroke;
}

/// Looks up the type that `json[typeField]` and `json["version"]` name. A missing version means 1, because
/// format 1 had no versions, and holds only first ones.
template <class Type>
const Type& typeOf(const JsonReader& json, const std::string& typeField, const Versions<Type>& known) {
    const std::string key = json[typeField].text();
    const Type* newest = known.newest(key);
    if (!newest)
        json.fail("is the unknown " + typeField + " " + inQuotes(key) + ", perhaps from a newer Edgewise");
    const auto given = json.find("version");
    const int version = given ? given->count() : 1;
    const Type* type = known.find(key, version);
    if (!type) {
        json.fail("is version " + std::to_string(version) + " of " + inQuotes(key) +
                  ", from a newer Edgewise; this one has up to " + std::to_string(newest->version));
    }
    return *type;
}

}  // namespace

Json StepWriter::value(const Parameter& parameter, const Value& value) const {
    Json list = Json::array();
    switch (parameter.kind) {
        case Kind::Number: return value.number();
        case Kind::Whole: return int(value.number());
        case Kind::Switch: return value.get<bool>();
        case Kind::Area: return selection(value.get<Selection>());
        case Kind::File: return source(value.get<Source>());
        case Kind::Drawing:
            for (const SharedStroke& stroke : value.get<Strokes>()) list.push_back(strokeToJson(*stroke));
            return list;
        case Kind::List:
            for (const Values& item : value.get<Values::List>())
                addValues(list.emplace_back(Json::object()), item, false);
            return list;
        case Kind::Attached:
            for (const Step& attached : *value.get<SharedSteps>().steps) list.push_back(step(attached));
            return list;
        default: return parameter.format(value);
    }
}

void StepWriter::addValues(Json& json, const Values& values, bool inSections) const {
    for (const Parameter& parameter : values.declared()) {
        const bool absent =
            (parameter.kind == Kind::File && !values.file(parameter.key)) ||
            (parameter.kind == Kind::Outline && values.points(parameter.key).empty()) ||
            (parameter.kind == Kind::Attached && values.value(parameter.key) == parameter.defaultValue());
        if (absent) continue;
        Json& section = inSections && !sectionOf(parameter).empty() ? json[sectionOf(parameter)] : json;
        section[parameter.publicKey()] = value(parameter, values.value(parameter.key));
    }
}

Json StepWriter::step(const Step& step) const {
    Json json{{"step", step.type->key},
              {"version", step.type->version},
              {"id", toHex(std::uint64_t(step.id), kIdDigits)}};
    if (!step.name.empty()) json["name"] = step.name;
    json["enabled"] = step.enabled;
    json["opacity"] = step.opacity;
    addValues(json, step, true);
    if (step.mask.hash() != Selection().hash()) json["mask"] = selection(step.mask);
    if (const MaskLink link = step.maskLink; link.group != 0)
        json["mask-link"] = {{"group", toHex(link.group, kIdDigits)}, {"opposite", link.isOpposite}};
    return json;
}

Json StepWriter::selection(const Selection& selection) const {
    Json parts = Json::array();
    for (const SelectionPart& part : selection.parts) {
        Json& json = parts.emplace_back(Json{{"shape", part.type->key}, {"version", part.type->version}});
        if (part.type->joins) json["subtract"] = part.subtracts();
        if (part.join == SelectionPart::Join::Intersect) json["intersect"] = true;
        addValues(json, part, false);
    }
    Json json{{"grow", int(selection.grow)}, {"feather", int(selection.feather)}};
    if (selection.smooth != 0) json["smooth"] = int(selection.smooth);
    json["parts"] = std::move(parts);
    return json;
}

Json StepWriter::source(const Source& source) const {
    Json json = file_(*source.file);
    if (!source->sidecar.empty()) json["sidecar"] = source->sidecar;
    if (source->givenOrientation() != 0) json["orientation"] = source->givenOrientation();
    if (const auto& raw = source->picture.raw; raw && raw->hasBorder) json["border"] = true;
    if (const auto own = withDevelopment(source).development) json["development"] = development(*own);
    return json;
}

Json StepWriter::development(const Step& development) const {
    Json json{{"step", development.type->key}, {"version", development.type->version}};
    addValues(json, development, true);
    return json;
}

Value StepReader::value(const Parameter& parameter, const JsonReader& json) const {
    if (parameter.isText()) return json.valueOf(parameter);
    if (parameter.kind == Kind::Area) return selection(json);
    if (parameter.kind == Kind::File) return source(json, parameter.file.decode);
    if (parameter.kind == Kind::Drawing) {
        Strokes strokes;
        for (const JsonReader& item : json.items()) strokes.emplace_back(strokeFromJson(item));
        return strokes;
    }
    if (parameter.kind == Kind::Attached) {
        Steps steps;
        for (const JsonReader& item : json.items()) {
            // This is checked before the step is read, since reading recurses.
            if (!canBeAttached(typeOf(item, "step", known_.steps)))
                item.fail("cannot be attached to another step");
            if (std::ssize(steps) == kMostAttached)
                json.fail("has more than " + std::to_string(kMostAttached) + " steps");
            steps.push_back(step(item));
        }
        return SharedSteps{std::make_shared<const Steps>(std::move(steps))};
    }
    Values::List items;
    for (const JsonReader& item : json.items()) readValues(item, items.emplace_back(parameter.fields), {});
    return items;
}

void StepReader::readValues(const JsonReader& json, Values& values, Keys others) const {
    for (const Parameter& parameter : values.declared()) others.push_back(parameter.publicKey());
    json.allowOnly(others);
    for (const Parameter& parameter : values.declared()) {
        if (parameter.required || json.find(parameter.publicKey()))
            values.set(parameter.key, value(parameter, json[parameter.publicKey()]));
    }
}

/// Files come first, so that a parameter that is given overrules what they imply.
void StepReader::readSections(const JsonReader& json, Step& step, Keys others) const {
    others.insert(others.end(), {"step", "version", "parameters", "files"});
    for (const std::string_view name : {"", "files", "parameters"}) {
        const std::optional<JsonReader> section = name.empty() ? json : json.find(name);
        if (!section) continue;
        Keys keys = name.empty() ? others : Keys();
        for (const Parameter& parameter : step.declared()) {
            if (sectionOf(parameter) != name) continue;
            keys.push_back(parameter.publicKey());
            if (const auto given = section->find(parameter.publicKey()))
                step.set({{parameter.key, value(parameter, *given)}, parameter.file.implies});
        }
        section->allowOnly(keys);
    }
}

Step StepReader::step(const JsonReader& json) const {
    Step step(typeOf(json, "step", known_.steps));
    Keys others{"id", "name", "enabled", "opacity"};
    if (step.type->analyse) others.insert(others.end(), {"mask", "mask-link"});
    readSections(json, step, others);
    if (const auto id = json.find("id")) step.id = StepId(idFrom(*id));
    if (const auto name = json.find("name")) step.name = name->text();
    if (const auto enabled = json.find("enabled")) step.enabled = enabled->boolean();
    if (const auto opacity = json.find("opacity"))
        step.opacity = opacity->valueOf(opacityParameter()).number();
    if (const auto mask = json.find("mask")) step.mask = selection(*mask);
    if (const auto link = json.find("mask-link")) {
        link->allowOnly({"group", "opposite"});
        step.maskLink = {idFrom((*link)["group"]), (*link)["opposite"].boolean()};
    }
    return step;
}

Selection StepReader::selection(const JsonReader& json) const {
    json.allowOnly({"grow", "feather", "smooth", "parts"});
    Selection selection;
    if (const auto grow = json.find("grow")) selection.grow = grow->valueOf(growParameter()).number();
    if (const auto feather = json.find("feather"))
        selection.feather = feather->valueOf(featherParameter()).number();
    if (const auto smooth = json.find("smooth"))
        selection.smooth = smooth->valueOf(smoothParameter()).number();
    for (const JsonReader& item : json["parts"].items()) {
        SelectionPart& part = selection.parts.emplace_back(typeOf(item, "shape", known_.shapes));
        Keys others{"shape", "version"};
        if (part.type->joins) others.insert(others.end(), {"subtract", "intersect"});
        readValues(item, part, others);
        if (const auto subtract = item.find("subtract"); subtract && subtract->boolean())
            part.join = SelectionPart::Join::Subtract;
        if (const auto intersect = item.find("intersect"); intersect && intersect->boolean()) {
            if (part.subtracts()) intersect->fail("cannot go with \"subtract\"");
            part.join = SelectionPart::Join::Intersect;
        }
    }
    return selection;
}

std::shared_ptr<const Step> StepReader::development(const JsonReader& json) const {
    Step step(typeOf(json, "step", known_.developments));
    readSections(json, step, {});
    return std::make_shared<const Step>(std::move(step));
}

Source StepReader::source(const JsonReader& json, Decoder decode) const {
    json.allowOnly({"name", dataKey_, "sidecar", "orientation", "border", "development"});
    // Version 1 of the raw development did not crop the sensor's border, and the positions in edits made with
    // it count from that border's corner.
    const auto given = json.find("development"), border = json.find("border");
    const bool isFirst = !given || typeOf(*given, "step", known_.developments).version == 1;
    const bool keepsBorder = decode == decodePicture && (isFirst || (border && border->boolean()));
    Source source = file_(json, keepsBorder ? decodeWithBorder : decode);
    if (const auto sidecar = json.find("sidecar")) source = withSidecar(*source.file, sidecar->text());
    if (const auto orientation = json.find("orientation"))
        source = withOrientation(source.file, int(orientation->number(1, 8)));
    if (given) {
        if (!source->picture.raw) given->fail("is only for raw files");
        source.development = development(*given);
    } else if (source->picture.raw) {
        source.development = std::make_shared<const Step>(*known_.developments.find("raw", 1));
    }
    return source;
}

}  // namespace edgewise
