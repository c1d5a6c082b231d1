#include "core/edit/value.h"

#include "core/edit/parameter.h"

namespace edgewise {

Hash Value::hash() const {
    Hash hash = Hash().add(held_.index());
    const auto add = [&]<class Held>(const Held& held) {
        if constexpr (requires { hash.add(held); }) {
            hash.add(held);
        } else if constexpr (requires { held.hash(); }) {
            hash.add(held.hash());
        } else if constexpr (std::same_as<Held, Points>) {
            for (const Point point : held) hash.add(point.x).add(point.y);
        } else if constexpr (!std::same_as<Held, std::monostate>) {
            for (const auto& item : held) hash.add(item.hash());
        }
    };
    std::visit(add, held_);
    return hash;
}

void forEachValue(const Values& values, const std::function<void(const Value&)>& visit) {
    for (const Parameter& parameter : values.declared()) {
        const Value& value = values.value(parameter.key);
        visit(value);
        if (const auto* items = value.getIf<Values::List>()) {
            for (const Values& item : *items) forEachValue(item, visit);
        } else if (const auto* selection = value.getIf<Selection>()) {
            for (const SelectionPart& part : selection->parts) forEachValue(part, visit);
        }
    }
}

}  // namespace edgewise
