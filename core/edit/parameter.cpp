#include "core/edit/parameter.h"

#include <charconv>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"

namespace edgewise {

std::string Parameter::allowed() const {
    if (kind == Kind::Switch) return "true or false";
    if (kind == Kind::Choice) {
        std::vector<std::string_view> keys;
        keys.reserve(choices.size());
        for (const Choice& choice : choices) keys.push_back(choice.key);
        return listAlternatives(keys);
    }
    return (kind == Kind::Whole ? "a whole number from " : "a number from ") + formatNumber(least) + " to " +
           formatNumber(most);
}

double Parameter::checked(double value) const {
    const double highest = kind == Kind::Choice ? double(choices.size()) - 1 : most;
    if (value >= least && value <= highest && (kind == Kind::Number || value == std::floor(value)))
        return value;
    throw InvalidValue("must be " + allowed() + ", not " + formatNumber(value));
}

double Parameter::parse(std::string_view text) const {
    if (kind == Kind::Switch) {
        if (text == "true" || text == "false") return text == "true" ? 1 : 0;
    } else if (kind == Kind::Choice) {
        for (std::size_t i = 0; i < choices.size(); ++i) {
            if (choices[i].key == text) return double(i);
        }
    } else {
        double value = 0;
        const char* end = text.data() + text.size();
        const auto [stop, failure] =
            std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
        if (failure == std::errc() && stop == end) return checked(value);
    }
    throw InvalidValue("must be " + allowed() + ", not " + inQuotes(text));
}

std::string Parameter::format(double value) const {
    if (kind == Kind::Switch) return value != 0 ? "true" : "false";
    return kind == Kind::Choice ? std::string(choices.at(std::size_t(value)).key) : formatNumber(value);
}

}  // namespace edgewise
