#include "core/edit/parameter.h"

#include <charconv>
#include <sstream>

#include "core/base/text.h"

namespace edgewise {
namespace {

using Kind = Parameter::Kind;

bool isCurve(const Points& points) {
    const auto inside = [](Point point) {
        return point.x >= 0 && point.x <= 1 && point.y >= 0 && point.y <= 1;
    };
    return points.size() >= 2 && std::ranges::all_of(points, inside) &&
           std::ranges::adjacent_find(points, std::greater_equal(), &Point::x) == points.end();
}

/// The default of a parameter that declares none. It also shows which type the parameter's values have.
Value blankValue(const Parameter& parameter) {
    switch (parameter.kind) {
        case Kind::Choice: return parameter.choices.at(0).key;
        case Kind::Switch: return false;
        case Kind::Curve: return Points{{0, 0}, {1, 1}};
        case Kind::Outline: return Points();
        case Kind::Drawing: return Strokes();
        case Kind::Area: return Selection();
        case Kind::File: return Source();
        case Kind::List: return Values::List();
        case Kind::Attached: return SharedSteps();
        default: return 0;
    }
}

}  // namespace

Value Parameter::defaultValue() const {
    return checked(initial.isSet() ? initial : blankValue(*this));
}

std::string Parameter::allowed() const {
    if (kind == Kind::Switch) return "true or false";
    if (kind == Kind::Curve)
        return "two or more points from 0 to 1, left to right, such as \"0,0 0.5,0.6 1,1\"";
    if (kind == Kind::Outline) return "points such as \"10,20 30.5,40\"";
    if (kind == Kind::Choice) {
        std::vector<std::string_view> keys;
        keys.reserve(choices.size());
        for (const Choice& choice : choices) keys.push_back(choice.key);
        return listAlternatives(keys);
    }
    return (kind == Kind::Whole ? "a whole number from " : "a number from ") + formatNumber(least) + " to " +
           formatNumber(most);
}

int Parameter::indexOf(const Value& choice) const {
    return int(std::ranges::find(choices, choice.get<std::string>(), &Choice::key) - choices.begin());
}

double Parameter::nearest(double number) const {
    return std::clamp(kind == Kind::Whole ? std::round(number) : number, least, most);
}

Value Parameter::checked(Value value) const {
    if (!value.hasSameTypeAs(blankValue(*this)))
        throw std::logic_error(std::string(key) + " takes another kind of value");
    if (kind == Kind::Choice && std::ranges::count(choices, value.get<std::string>(), &Choice::key) == 0)
        throw std::logic_error(std::string(key) + " has no choice " + value.get<std::string>());
    if ((isNumeric() && nearest(value.number()) != value.number()) ||
        (kind == Kind::Curve && !isCurve(value.get<Points>())))
        throw InvalidValue("must be " + allowed() + ", not " + format(value));
    return value;
}

Value Parameter::parse(std::string_view text) const {
    if (kind == Kind::Switch) {
        if (text == "true" || text == "false") return text == "true";
    } else if (kind == Kind::Choice) {
        if (std::ranges::count(choices, text, &Choice::key) > 0) return text;
    } else if (isNumeric()) {
        double value = 0;
        const char* end = text.data() + text.size();
        const auto [stop, failure] =
            std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
        if (failure == std::errc() && stop == end) return checked(value);
    } else {
        Points points;
        for (const Stroke::Sample& sample : parseSamples(text)) points.push_back(sample.at);
        return checked(points);
    }
    throw InvalidValue("must be " + allowed() + ", not " + inQuotes(text));
}

std::string Parameter::format(const Value& value) const {
    if (kind == Kind::Switch) return value.get<bool>() ? "true" : "false";
    if (kind == Kind::Choice) return value.get<std::string>();
    if (isNumeric()) return formatNumber(value.number());
    std::vector<Stroke::Sample> samples;
    for (const Point point : value.get<Points>()) samples.push_back({point});
    return formatSamples(samples);
}

std::vector<Stroke::Sample> parseSamples(std::string_view text) {
    const Parameter coordinate{.least = -kFarthestPoint, .most = kFarthestPoint}, pressure;
    std::vector<Stroke::Sample> samples;
    std::istringstream words{std::string(text)};
    for (std::string word; words >> word;) {
        const std::size_t first = word.find(',');
        if (first == std::string::npos)
            throw InvalidValue("must hold points such as \"10,20 30.5,40\", not " + inQuotes(word));
        const std::size_t second = word.find(',', first + 1);
        try {
            samples.push_back(
                {{coordinate.parse(word.substr(0, first)).number(),
                  coordinate.parse(word.substr(first + 1, second - first - 1)).number()},
                 second == std::string::npos ? 1 : pressure.parse(word.substr(second + 1)).number()});
        } catch (const InvalidValue& failure) {
            throw InvalidValue(std::string("has a value that ") + failure.what());
        }
    }
    if (samples.empty()) throw InvalidValue("must hold at least one point");
    return samples;
}

std::string formatSamples(const std::vector<Stroke::Sample>& samples) {
    std::string text;
    for (const auto& [at, pressure] : samples) {
        text += (text.empty() ? "" : " ") + formatNumber(at.x) + "," + formatNumber(at.y) +
                (pressure == 1 ? "" : "," + formatNumber(pressure));
    }
    return text;
}

}  // namespace edgewise
