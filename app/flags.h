#pragma once

#include "app/command.h"
#include "core/edit/parameter.h"

/// Makes flags from parameters, and reads their values. A wrong value throws InvalidValue, which names its
/// flag.
namespace edgewise {

Flag flagFor(const Parameter& parameter);

/// Returns `work()`. If that throws InvalidValue, the flag's name is put before the message.
template <class Work>
auto namingFlag(std::string_view flag, const Work& work) {
    try {
        return work();
    } catch (const InvalidValue& failure) {
        throw InvalidValue("--" + std::string(flag) + ": " + failure.what());
    }
}

/// The parameter's value from its flag, or its default if the flag is not given.
Value valueOf(const Arguments& arguments, const Parameter& parameter);
/// The value of an integer flag, from `least` to `most`, or 0 if the flag is not given.
int wholeFlag(const Arguments& arguments, std::string_view flag, int least, int most);

/// Splits at every comma. Empty parts are included.
std::vector<std::string> splitAtCommas(const std::string& text);

}  // namespace edgewise
