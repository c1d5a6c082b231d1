#pragma once

#include "core/edit/value.h"

namespace edgewise {

/// The one declaration from which a parameter's control, flag, validation, JSON and cache key all come.
struct Parameter {
    enum class Kind {
        Number,
        Whole,    ///< An integer.
        Choice,   ///< One of `choices`.
        Switch,   ///< On or off.
        Curve,    ///< Two or more points in the unit square, from left to right.
        Outline,  ///< Points in source pixels.
        Drawing,  ///< Brush strokes.
        Area,     ///< A selection.
        File,
        List,      ///< Any number of items, each with a value for each of `fields`.
        Attached,  ///< Steps that act on this step's object. See `Step::attached`.
    };
    /// Where the control goes on the step's page. Canvas parameters get no generated control: they are left
    /// to the step's tools and its own rows.
    enum class Place { Main, Advanced, Canvas };
    /// What a number measures in the photo's pixels: a length, an x (Across) or a y (Down). It decides how
    /// the number is scaled when edits move to a photo of another size.
    enum class Measure { None, Length, Across, Down };
    struct Choice {
        std::string_view key, label;
    };
    /// How the file of a File parameter is decoded and checked.
    struct FileRules {
        Decoder decode = decodePicture;
        /// Another parameter's value, which is set when the file is attached.
        Setting implies;
        /// Throws Error if the file cannot go with a photo of this size.
        void (*check)(const Asset& file, Size photo) = nullptr;
    };

    /// The name in recipes and, after "--", the command-line flag. A released key never changes.
    std::string_view key;
    std::string_view label;
    std::string_view help;
    Kind kind = Kind::Number;
    double least = 0, most = 1;  ///< The range of a number, inclusive.
    /// The default. If it is not set, the default is 0, the first choice, off, the diagonal curve, or empty.
    Value initial;
    /// The number that changes nothing. Controls count from it, so that it shows as 0 on every slider.
    double neutral = 0;
    std::string_view unit;
    std::vector<Choice> choices;
    /// Where the slider stops, if larger values can only be typed.
    double sliderEnd = 0;
    /// Whether equal distances on the slider are equal ratios.
    bool logarithmic = false;
    /// Whether presets and starting values are given for a 24 MP photo, and scaled by the square root of the
    /// actual photo's relative area.
    bool scales = false;
    Measure measure = Measure::None;
    Place place = Place::Main;
    /// If this has a key, the parameter matters only while that setting holds.
    Setting shownWhen;
    /// Whether a command, or a selection part in a recipe, must give a value. In the editor a step may exist
    /// without one, and waits for it.
    bool required = false;
    FileRules file;
    std::vector<Parameter> fields;  ///< The parameters of each item of a List.
    /// Replaces `key` in recipes and flags, for a file that shares its public name with another parameter.
    std::string_view alias;

    /// The name that recipes and flags use.
    std::string_view publicKey() const { return alias.empty() ? key : alias; }
    bool isNumeric() const { return kind == Kind::Number || kind == Kind::Whole; }
    /// Whether it is a number, a choice or a switch, for which a control can be generated.
    bool isScalar() const { return isNumeric() || kind == Kind::Choice || kind == Kind::Switch; }
    /// Whether its values have a text form, which `parse` reads and `format` writes.
    bool isText() const { return isScalar() || kind == Kind::Curve || kind == Kind::Outline; }

    Value defaultValue() const;
    /// The allowed values in words, such as "a number from 0 to 5".
    std::string allowed() const;
    /// The position of a choice in `choices`.
    int indexOf(const Value& choice) const;
    /// The nearest allowed number: clamped to the range, and rounded if the kind is Whole.
    double nearest(double number) const;
    /// Returns `value` if it is allowed. Otherwise it throws InvalidValue, with a message that is written to
    /// follow the parameter's name ("must be ..."). A value of another kind or an undeclared choice, which
    /// only code can give, throws std::logic_error.
    Value checked(Value value) const;
    /// Throws InvalidValue as `checked` does.
    Value parse(std::string_view text) const;
    std::string format(const Value& value) const;
};

/// Read and write points as text, "x,y x,y,pressure", so that a stroke takes one line of a recipe. Parsing
/// throws InvalidValue.
std::vector<Stroke::Sample> parseSamples(std::string_view text);
std::string formatSamples(const std::vector<Stroke::Sample>& samples);

}  // namespace edgewise
