#include "core/edit/released.h"

#include <nlohmann/json.hpp>

namespace edgewise {

extern const char* const kReleasedDeclarations;  // The JSON text. The build generates its definition.

NLOHMANN_JSON_SERIALIZE_ENUM(Parameter::Kind, {{Parameter::Kind::Number, "number"},
                                               {Parameter::Kind::Whole, "whole"},
                                               {Parameter::Kind::Choice, "choice"},
                                               {Parameter::Kind::Switch, "switch"},
                                               {Parameter::Kind::Curve, "curve"},
                                               {Parameter::Kind::Outline, "outline"},
                                               {Parameter::Kind::Drawing, "drawing"},
                                               {Parameter::Kind::Area, "area"},
                                               {Parameter::Kind::File, "file"},
                                               {Parameter::Kind::List, "list"},
                                               {Parameter::Kind::Attached, "attached"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Parameter::Place, {{Parameter::Place::Main, "main"},
                                                {Parameter::Place::Advanced, "advanced"},
                                                {Parameter::Place::Canvas, "canvas"}})
NLOHMANN_JSON_SERIALIZE_ENUM(Parameter::Measure, {{Parameter::Measure::None, "none"},
                                                  {Parameter::Measure::Length, "length"},
                                                  {Parameter::Measure::Across, "across"},
                                                  {Parameter::Measure::Down, "down"}})

namespace {

using Entry = nlohmann::ordered_json;

/// Calls `visit(name, member)` for each member that is stored, so that one list serves reading and writing.
template <class Record, class Visit>
void forEachMember(Record& record, const Visit& visit) {
    // A member is stored by each kind of record that has one of that name.
#define EDGEWISE_MEMBER(name) \
    if constexpr (requires { record.name; }) visit(#name, record.name);
    // clang-format off
    EDGEWISE_MEMBER(key) EDGEWISE_MEMBER(version) EDGEWISE_MEMBER(name) EDGEWISE_MEMBER(value)
    EDGEWISE_MEMBER(label) EDGEWISE_MEMBER(help) EDGEWISE_MEMBER(summary) EDGEWISE_MEMBER(kind)
    EDGEWISE_MEMBER(least) EDGEWISE_MEMBER(most) EDGEWISE_MEMBER(initial) EDGEWISE_MEMBER(unit)
    EDGEWISE_MEMBER(choices) EDGEWISE_MEMBER(sliderEnd) EDGEWISE_MEMBER(logarithmic) EDGEWISE_MEMBER(scales)
    EDGEWISE_MEMBER(measure) EDGEWISE_MEMBER(place) EDGEWISE_MEMBER(shownWhen) EDGEWISE_MEMBER(required)
    EDGEWISE_MEMBER(file) EDGEWISE_MEMBER(implies) EDGEWISE_MEMBER(fields) EDGEWISE_MEMBER(alias)
    EDGEWISE_MEMBER(parameters) EDGEWISE_MEMBER(presets) EDGEWISE_MEMBER(settings) EDGEWISE_MEMBER(isListed)
    EDGEWISE_MEMBER(start) EDGEWISE_MEMBER(views) EDGEWISE_MEMBER(readings) EDGEWISE_MEMBER(neutral)
    EDGEWISE_MEMBER(isPartial)
    // clang-format on
#undef EDGEWISE_MEMBER
}

Entry entryFor(const Value& value) {
    if (const auto* choice = value.getIf<std::string>()) return *choice;
    if (const auto* isOn = value.getIf<bool>()) return *isOn;
    if (const auto* number = value.getIf<double>()) return *number;
    Entry points;
    if (value.isSet()) {
        for (const Point point : value.get<Points>()) points.push_back({point.x, point.y});
    }
    return points;
}

Value valueIn(const Entry& entry) {
    if (entry.is_string()) return std::string_view(entry.get_ref<const std::string&>());
    if (entry.is_boolean()) return entry.get<bool>();
    if (entry.is_number()) return entry.get<double>();
    Points points;
    for (const Entry& point : entry) points.push_back({point[0], point[1]});
    return points;
}

/// Converts a declaration, or any member of one, to JSON. A member that has its struct's default is left out.
template <class Type>
Entry entryFor(const Type& object) {
    Entry entry;
    if constexpr (std::is_scalar_v<Type> || std::same_as<Type, std::string_view>) {
        entry = object;
    } else if constexpr (std::ranges::range<Type>) {
        for (const auto& item : object) entry.push_back(entryFor(item));
    } else {
        const Type blank{};
        Entry defaults;
        forEachMember(blank,
                      [&](const char* name, const auto& member) { defaults[name] = entryFor(member); });
        forEachMember(object, [&](const char* name, const auto& member) {
            if (Entry value = entryFor(member); value != defaults[name]) entry[name] = std::move(value);
        });
    }
    return entry;
}

/// The inverse of `entryFor`. The string views in `object` point into `entry`, which must outlive them.
template <class Type>
void readEntry(const Entry& entry, Type& object) {
    if constexpr (std::same_as<Type, Value>) {
        object = valueIn(entry);
    } else if constexpr (std::same_as<Type, std::string_view>) {
        object = entry.get_ref<const std::string&>();
    } else if constexpr (std::is_scalar_v<Type>) {
        entry.get_to(object);
    } else if constexpr (std::ranges::range<Type>) {
        for (const Entry& item : entry) readEntry(item, object.emplace_back());
    } else {
        forEachMember(object, [&](const char* name, auto& member) {
            if (entry.contains(name)) readEntry(entry[name], member);
        });
    }
}

template <class Type>
Type released(const char* section, std::string_view key, int version) {
    static const Entry kAll = Entry::parse(kReleasedDeclarations);
    Type type;
    readEntry(kAll.at(section).at(std::string(key) + "-" + std::to_string(version)), type);
    return type;
}

}  // namespace

StepType releasedStep(std::string_view key, int version) {
    return released<StepType>("steps", key, version);
}

ShapeType releasedShape(std::string_view key, int version) {
    return released<ShapeType>("shapes", key, version);
}

std::string declarationOf(const StepType& type) {
    return entryFor(type).dump();
}

std::string declarationOf(const ShapeType& type) {
    return entryFor(type).dump();
}

}  // namespace edgewise
