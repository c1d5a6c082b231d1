#include "app/flags.h"

#include <sstream>

namespace edgewise {

Flag flagFor(const Parameter& parameter) {
    const std::string name(parameter.publicKey()), help(parameter.help);
    if (!parameter.isText()) return {name, "FILE", help, parameter.required};
    const std::string unit = parameter.unit.empty() ? "" : " " + std::string(parameter.unit);
    return {
        name,
        parameter.kind == Parameter::Kind::Switch ? kSwitchValue
        : parameter.isNumeric()                   ? "N"
        : parameter.isScalar()                    ? "WORD"
                                                  : "POINTS",
        help + "\n(" + parameter.allowed() + unit + "; default " +
            parameter.format(parameter.defaultValue()) +
            (parameter.neutral == 0 ? "" : "; " + parameter.format(parameter.neutral) + " changes nothing") +
            ")"};
}

Value valueOf(const Arguments& arguments, const Parameter& parameter) {
    const std::string_view flag = parameter.publicKey();
    if (!arguments.has(flag)) return parameter.defaultValue();
    return namingFlag(flag, [&] { return parameter.parse(arguments[flag]); });
}

int wholeFlag(const Arguments& arguments, std::string_view flag, int least, int most) {
    const Parameter whole{
        .key = flag, .kind = Parameter::Kind::Whole, .least = double(least), .most = double(most)};
    return arguments.has(flag) ? int(valueOf(arguments, whole).number()) : 0;
}

std::vector<std::string> splitAtCommas(const std::string& text) {
    std::vector<std::string> parts;
    std::istringstream stream(text + ",");
    for (std::string part; std::getline(stream, part, ',');) parts.push_back(part);
    return parts;
}

}  // namespace edgewise
