#pragma once

#include <concepts>
#include <variant>

#include "core/edit/selection.h"

namespace edgewise {

/// The steps that are attached to another. They are shared, and never changed.
struct SharedSteps {
    std::shared_ptr<const std::vector<Step>> steps;  ///< Null if there are none.

    Hash hash() const;
};

/// The value of one parameter, of any `Parameter::Kind`. A string is the key of a choice. A
/// default-constructed Value holds nothing.
class Value {
public:
    Value() = default;
    template <class Number>
        requires std::is_arithmetic_v<Number>
    Value(Number number) {
        if constexpr (std::same_as<Number, bool>) {
            held_ = number;
        } else {
            held_ = double(number) + 0;  // Minus zero would be shown and saved with its sign.
        }
    }
    Value(const char* choice) : held_(std::string(choice)) {}
    Value(std::string_view choice) : held_(std::string(choice)) {}
    Value(Points points) : held_(std::move(points)) {}
    Value(Strokes strokes) : held_(std::move(strokes)) {}
    Value(Selection selection) : held_(std::move(selection)) {}
    Value(Source file) : held_(std::move(file)) {}
    Value(SharedAsset file) : held_(Source(std::move(file))) {}
    Value(Values::List items) : held_(std::move(items)) {}
    Value(SharedSteps steps) : held_(std::move(steps)) {}

    /// Returns null if the value is of another type.
    template <class Held>
    const Held* getIf() const {
        return std::get_if<Held>(&held_);
    }
    template <class Held>
    const Held& get() const {
        return std::get<Held>(held_);
    }
    double number() const { return get<double>(); }
    bool isSet() const { return held_.index() != 0; }
    bool hasSameTypeAs(const Value& other) const { return held_.index() == other.held_.index(); }

    Hash hash() const;
    /// Values are compared by their hashes.
    bool operator==(const Value& other) const { return hash() == other.hash(); }

private:
    std::variant<std::monostate, double, bool, std::string, Points, Strokes, Selection, Source, Values::List,
                 SharedSteps>
        held_;
};

/// A parameter's key with a value for it. An empty key means that there is no setting.
struct Setting {
    std::string_view key;
    Value value;
};

/// Calls `visit` for each value of `values`, and for each in its lists and in the parts of its selections.
void forEachValue(const Values& values, const std::function<void(const Value&)>& visit);

}  // namespace edgewise
