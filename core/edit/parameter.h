#pragma once

#include "core/edit/value.h"

namespace edgewise {

/// The one declaration from which a parameter's control, flag, validation, JSON and cache key all come.
struct Parameter {
    enum class Kind {
        Number,
        Whole,
        Choice,
        Switch,
        Curve,    ///< Two or more points in the unit square, from left to right.
        Outline,  ///< Points in source pixels.
        Drawing,  ///< Strokes.
        Area,     ///< A selection.
        File,
        List,  ///< Any number of items, each with a value for each of `fields`.
    };
    enum class Place { Main, Advanced, Canvas };  ///< Canvas: left to the step's tools and own rows.
    /// What it measures in the photo's pixels, so that it can follow to a photo of another size.
    enum class Measure { None, Length, Across, Down };
    struct Choice {
        std::string_view key, label;
    };
    struct FileRules {
        Decoder decode = decodePicture;
        Setting implies;  ///< Set when the file is attached.
        /// Throws Error if the file cannot go with a photo of this size.
        void (*check)(const Asset& file, Size photo) = nullptr;
    };

    std::string_view key;  ///< In recipes, and with "--" the flag. A released key never changes.
    std::string_view label;
    std::string_view help;
    Kind kind = Kind::Number;
    double least = 0, most = 1;
    Value initial;  ///< Without one: 0, the first choice, off, the diagonal, or nothing.
    std::string_view unit;
    std::vector<Choice> choices;
    double sliderEnd = 0;      ///< Where the slider stops, if larger values are only for typing.
    bool logarithmic = false;  ///< The slider moves by ratios.
    bool scales = false;       ///< Presets give it for 24 MP.
    Measure measure = Measure::None;
    Place place = Place::Main;
    Setting shownWhen;      ///< If it has a key, the parameter matters only while that setting holds.
    bool required = false;  ///< By a command, or in a part of a selection. In the editor a step waits for it.
    FileRules file;
    std::vector<Parameter> fields;
    std::string_view
        alias;  ///< Stands for `key` in recipes and flags, where a file shares its name with another.

    std::string_view publicKey() const { return alias.empty() ? key : alias; }
    bool isNumeric() const { return kind == Kind::Number || kind == Kind::Whole; }
    /// Whether it has a control of its own making.
    bool isScalar() const { return isNumeric() || kind == Kind::Choice || kind == Kind::Switch; }
    /// Whether `parse` and `format` serve it.
    bool isText() const { return isScalar() || kind == Kind::Curve || kind == Kind::Outline; }

    Value defaultValue() const;
    /// What is allowed, in words: "a number from 0 to 5".
    std::string allowed() const;
    /// Of a choice among `choices`.
    int indexOf(const Value& choice) const;
    double nearest(double number) const;
    /// Both throw InvalidValue, with a message that reads on from the parameter's name. `checked` throws
    /// std::logic_error for a value of another kind or an undeclared choice, which only code can give it.
    Value checked(Value value) const;
    Value parse(std::string_view text) const;
    std::string format(const Value& value) const;
};

/// Points as text, "x,y x,y,pressure", so that a stroke takes one line. Parsing throws InvalidValue.
std::vector<Stroke::Sample> parseSamples(std::string_view text);
std::string formatSamples(const std::vector<Stroke::Sample>& samples);

}  // namespace edgewise
