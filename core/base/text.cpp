#include "core/base/text.h"

#include <array>
#include <charconv>

namespace edgewise {

std::string formatNumber(double value) {
    std::array<char, 32> digits{};
    return {digits.data(),
            std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general).ptr};
}

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    for (char& c : lower) {
        if (c >= 'A' && c <= 'Z') c = char(c - 'A' + 'a');
    }
    return lower;
}

std::string listAlternatives(const std::vector<std::string_view>& words) {
    std::string list;
    for (std::size_t i = 0; i < words.size(); ++i) {
        if (i > 0) list += i + 1 == words.size() ? " or " : ", ";
        list += words[i];
    }
    return list;
}

std::string inQuotes(std::string_view text) {
    constexpr std::size_t kLongest = 60;
    std::string quoted = "\"";
    quoted += text.substr(0, kLongest);
    return quoted + (text.size() > kLongest ? "...\"" : "\"");
}

}  // namespace edgewise
