#pragma once

#include "app/command.h"
#include "core/edit/parameter.h"

/// Between parameters and flags. A value that is wrong throws InvalidValue, which names its flag.
namespace edgewise {

Flag flagFor(const Parameter& parameter);

/// Names the flag in any complaint that `work` has about its value.
template <class Work>
auto forFlag(std::string_view flag, const Work& work) {
    try {
        return work();
    } catch (const InvalidValue& failure) {
        throw InvalidValue("--" + std::string(flag) + ": " + failure.what());
    }
}

/// Its default if the flag is not given.
Value valueOf(const Arguments& arguments, const Parameter& parameter);
/// 0 if the flag is not given.
int wholeFlag(const Arguments& arguments, std::string_view flag, int least, int most);

std::vector<std::string> splitAtCommas(const std::string& text);

}  // namespace edgewise
