#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace edgewise {

/// A value for a parameter, by key. A choice is its index, and a switch 0 or 1.
struct Setting {
    std::string_view key;
    double value = 0;
};

/// The one declaration from which a parameter's control, flag, validation, JSON and cache key all come.
struct Parameter {
    enum class Kind { Number, Whole, Choice, Switch };
    enum class Place { Main, Advanced, Canvas };  ///< Canvas: set by a tool, and given no control.
    struct Choice {
        std::string_view key, label;
    };

    std::string_view key;  ///< In recipes, and with "--" the flag. A released key never changes.
    std::string_view label;
    std::string_view help;
    Kind kind = Kind::Number;
    double least = 0, most = 1, initial = 0;
    std::string_view unit;
    std::vector<Choice> choices;
    double sliderEnd = 0;      ///< Where the slider stops, if larger values are only for typing.
    bool logarithmic = false;  ///< The slider moves by ratios.
    Place place = Place::Main;
    Setting shownWhen;  ///< If it has a key, the parameter matters only while that setting holds.

    /// What is allowed, in words: "a number from 0 to 5".
    std::string allowed() const;
    /// Both throw InvalidValue, with a message that reads on from the parameter's name.
    double checked(double value) const;
    double parse(std::string_view text) const;
    /// What `parse` reads.
    std::string format(double value) const;
};

}  // namespace edgewise
