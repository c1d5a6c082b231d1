#include "core/document/update.h"

namespace edgewise {
namespace {

/// Copies each value whose key `to` also declares. Numbers are clamped to the new range. A value of another
/// kind, or a choice that `to` lacks, is skipped.
void carryOver(const Values& from, Values& to) {
    for (const Parameter& old : from.declared()) {
        const auto parameter = std::ranges::find(to.declared(), old.key, &Parameter::key);
        if (parameter == to.declared().end()) continue;
        const Value& value = from.value(old.key);
        if (old.isNumeric() && parameter->isNumeric()) {
            to.set(old.key, parameter->nearest(value.number()));
        } else if (old.kind != parameter->kind) {
            continue;
        } else if (old.kind == Parameter::Kind::List) {
            for (const Values& item : from.list(old.key)) carryOver(item, to.addItem(old.key));
        } else if (old.kind != Parameter::Kind::Choice ||
                   std::ranges::count(parameter->choices, value.get<std::string>(), &Parameter::Choice::key) >
                       0) {
            to.set(old.key, value);
        }
    }
}

/// Updates the selection parts and raw developments that are nested in `values`.
void updateNested(Values& values, const Registry& known);

void updateParts(Selection& selection, const Registry& known) {
    for (SelectionPart& part : selection.parts) {
        SelectionPart newer(known.shapes[part.type->key]);
        carryOver(part, newer);
        updateNested(newer, known);
        newer.join = part.join;
        part = std::move(newer);
    }
}

void updateNested(Values& values, const Registry& known) {
    for (const Parameter& parameter : values.declared()) {
        if (parameter.kind == Parameter::Kind::Area) {
            updateParts(values.selection(parameter.key), known);
        } else if (parameter.kind == Parameter::Kind::List) {
            Values::List items = values.list(parameter.key);
            for (Values& item : items) updateNested(item, known);
            values.set(parameter.key, std::move(items));
        } else if (parameter.kind == Parameter::Kind::File && values.file(parameter.key).development) {
            Source file = values.file(parameter.key);
            file.development = std::make_shared<const Step>(updated(*file.development, known));
            values.set(parameter.key, std::move(file));
        }
    }
}

}  // namespace

Step asVersion(const Step& step, const StepType& type) {
    Step other = step;
    other.type = &type;
    other.view = nullptr;
    other.values() = Values(type.parameters);
    carryOver(step, other);
    return other;
}

Step updated(const Step& step, const Registry& known) {
    const StepType* development = known.developments.newest(step.type->key);
    const StepType& newest = development ? *development : known.steps[step.type->key];
    Step result = &newest == step.type ? step : asVersion(step, newest);
    if (&newest != step.type && newest.inherit) newest.inherit(result, step);
    updateNested(result, known);
    updateParts(result.mask, known);
    return result;
}

bool isOutdated(const Step& step, const Registry& known) {
    return updated(step, known).hash() != step.hash();
}

}  // namespace edgewise
