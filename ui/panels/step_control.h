#pragma once

#include "core/edit/step.h"

namespace edgewise {

/// A control that reads a step through `get` and edits it through `set`.
struct StepControl {
    Parameter parameter;
    std::function<Value(const Step&)> get;
    std::function<void(Step&, const Value&)> set;
};

/// The control that shows and sets just this parameter of a step.
inline StepControl plainControl(const Parameter& parameter) {
    return {parameter, [key = parameter.key](const Step& step) { return step.value(key); },
            [key = parameter.key](Step& step, const Value& value) { step.set(key, value); }};
}

}  // namespace edgewise
