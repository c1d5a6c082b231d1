#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Text conversions and pieces of messages. None depends on the locale.
namespace edgewise {

/// The shortest decimal that reads back as `value`, with a point in every locale.
std::string formatNumber(double value);

/// Converts UTF-8 or UTF-16 text to UTF-8 without a byte order mark. Throws Error if it is broken UTF-16.
std::string asUtf8(std::string_view text);

/// How many bytes at the start of the text are valid UTF-8.
std::size_t validUtf8Length(std::string_view text);

/// ASCII letters in lower case; other bytes as they are.
std::string lowerCase(std::string_view text);

/// Joins words in the form "a, b or c".
std::string listAlternatives(const std::vector<std::string_view>& words);

/// `text` in quotes, cut short if it is long: for naming something from a file in a message.
std::string inQuotes(std::string_view text);

}  // namespace edgewise
