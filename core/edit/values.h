#pragma once

#include "core/edit/source.h"
#include "core/image/stroke.h"

namespace edgewise {

class Value;
struct Parameter;
struct Selection;
struct Setting;
struct Step;

using Points = std::vector<Point>;

/// A valid value for each of a list of declared parameters: those of a step, of a part of a selection, or of
/// an item of a list.
///
/// A key or a choice that is not declared, or a value of the wrong kind, is a mistake in the program and
/// throws std::logic_error. The registry's test catches any such mistake in a declaration, an analysis or a
/// render.
class Values {
public:
    using List = std::vector<Values>;

    /// Sets every parameter to its default. `declared` must outlive the object.
    explicit Values(const std::vector<Parameter>& declared);
    Values(const Values& other);
    Values(Values&& other) noexcept;
    Values& operator=(const Values& other);
    Values& operator=(Values&& other) noexcept;
    ~Values();

    const std::vector<Parameter>& declared() const { return *declared_; }
    const Parameter& parameter(std::string_view key) const;
    const Value& value(std::string_view key) const;

    /// The value of a numeric parameter. `number` and `whole` convert it to float and int.
    double operator[](std::string_view key) const;
    float number(std::string_view key) const { return float((*this)[key]); }
    int whole(std::string_view key) const { return int((*this)[key]); }
    /// The state of a switch.
    bool isOn(std::string_view key) const;
    /// Whether a choice parameter is set to `choice`.
    bool is(std::string_view key, std::string_view choice) const;
    /// Whether the setting's parameter has the setting's value.
    bool holds(const Setting& setting) const;
    /// The points of a curve or an outline.
    const Points& points(std::string_view key) const;
    /// The Source is empty until a file is attached.
    const Source& file(std::string_view key) const;
    const Strokes& strokes(std::string_view key) const;
    Strokes& strokes(std::string_view key);
    const Selection& selection(std::string_view key) const;
    Selection& selection(std::string_view key);
    const List& list(std::string_view key) const;
    /// Appends an item with default values to a list parameter, and returns the item.
    Values& addItem(std::string_view key);

    /// Throws InvalidValue for a value out of range.
    Values& set(std::string_view key, Value value);

    Hash hash() const;
    bool operator==(const Values& other) const { return hash() == other.hash(); }

private:
    std::size_t indexOf(std::string_view key) const;
    template <class Held>
    Held& valueAs(std::string_view key) const;

    const std::vector<Parameter>* declared_;
    std::vector<Value> values_;
};

}  // namespace edgewise
