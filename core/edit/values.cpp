#include "core/edit/values.h"

#include "core/edit/parameter.h"

namespace edgewise {

Values::Values(const std::vector<Parameter>& declared) : declared_(&declared) {
    for (const Parameter& parameter : declared) values_.push_back(parameter.defaultValue());
}

Values::Values(const Values&) = default;
Values::Values(Values&&) noexcept = default;
Values& Values::operator=(const Values&) = default;
Values& Values::operator=(Values&&) noexcept = default;
Values::~Values() = default;

std::size_t Values::indexOf(std::string_view key) const {
    const auto found = std::ranges::find(*declared_, key, &Parameter::key);
    if (found == declared_->end()) throw std::logic_error("there is no parameter " + std::string(key));
    return found - declared_->begin();
}

/// Casts constness away, so that the const and the mutable accessors can share it.
template <class Held>
Held& Values::valueAs(std::string_view key) const {
    const Held* found = value(key).getIf<Held>();
    if (!found) throw std::logic_error(std::string(key) + " is a parameter of another kind");
    return const_cast<Held&>(*found);
}

const Parameter& Values::parameter(std::string_view key) const {
    return (*declared_)[indexOf(key)];
}
const Value& Values::value(std::string_view key) const {
    return values_[indexOf(key)];
}
double Values::operator[](std::string_view key) const {
    return valueAs<double>(key);
}
bool Values::isOn(std::string_view key) const {
    return valueAs<bool>(key);
}
const Points& Values::points(std::string_view key) const {
    return valueAs<Points>(key);
}
const Source& Values::file(std::string_view key) const {
    return valueAs<Source>(key);
}
const Strokes& Values::strokes(std::string_view key) const {
    return valueAs<Strokes>(key);
}
Strokes& Values::strokes(std::string_view key) {
    return valueAs<Strokes>(key);
}
const Selection& Values::selection(std::string_view key) const {
    return valueAs<Selection>(key);
}
Selection& Values::selection(std::string_view key) {
    return valueAs<Selection>(key);
}
const Values::List& Values::list(std::string_view key) const {
    return valueAs<List>(key);
}

Values& Values::addItem(std::string_view key) {
    return valueAs<List>(key).emplace_back(parameter(key).fields);
}

bool Values::is(std::string_view key, std::string_view choice) const {
    return holds({key, choice});
}

bool Values::holds(const Setting& setting) const {
    return value(setting.key) == parameter(setting.key).checked(setting.value);
}

Values& Values::set(std::string_view key, Value value) {
    values_[indexOf(key)] = parameter(key).checked(std::move(value));
    return *this;
}

Hash Values::hash() const {
    Hash hash;
    for (const Value& each : values_) hash.add(each.hash());
    return hash;
}

}  // namespace edgewise
