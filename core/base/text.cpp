#include "core/base/text.h"

#include <glib.h>

#include <array>
#include <charconv>
#include <memory>

#include "core/base/error.h"

namespace edgewise {

std::string formatNumber(double value) {
    std::array<char, 32> digits{};
    return {digits.data(),
            std::to_chars(digits.begin(), digits.end(), value, std::chars_format::general).ptr};
}

std::string asUtf8(std::string_view text) {
    // UTF-16 is recognised by its byte order mark, or by a zero byte in its first character.
    const bool hasByteOrderMark = text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff");
    if (!hasByteOrderMark && (text.size() < 2 || (text[0] != 0 && text[1] != 0)))
        return std::string(text.substr(text.starts_with("\xef\xbb\xbf") ? 3 : 0));
    const char* encoding = hasByteOrderMark ? "UTF-16" : text[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    gsize length = 0;
    const std::unique_ptr<char, decltype(&g_free)> converted(
        g_convert(text.data(), gssize(text.size()), "UTF-8", encoding, nullptr, &length, nullptr), g_free);
    if (!converted) throw Error("is neither UTF-8 nor UTF-16 text");
    return {converted.get(), length};
}

std::size_t validUtf8Length(std::string_view text) {
    const char* end = text.data();
    if (!text.empty()) g_utf8_validate_len(text.data(), text.size(), &end);
    return end - text.data();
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
    constexpr std::size_t kMostBytes = 60;
    std::string quoted = "\"";
    quoted += text.substr(0, kMostBytes);
    return quoted + (text.size() > kMostBytes ? "...\"" : "\"");
}

}  // namespace edgewise
