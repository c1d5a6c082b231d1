#include "core/io/text_matrix.h"

#include <charconv>
#include <sstream>

#include "core/base/text.h"
#include "core/io/picture_builder.h"

namespace edgewise {
namespace {

/// Whether commas are decimal separators, as spreadsheets write them in much of the world. They are not if
/// any word has a full stop, more than one comma, or a comma at either end. Otherwise it takes some evidence:
/// columns that spaces or semicolons separate, or a number such as "0,05".
bool hasDecimalCommas(const std::vector<std::string>& lines) {
    bool hasEvidence = false;
    for (std::string line : lines) {
        std::ranges::replace(line, ';', ' ');
        std::istringstream words(line);
        int columns = 0;
        for (std::string word; words >> word; ++columns) {
            const std::size_t comma = word.find(',');
            const bool hasOneInnerComma = comma != std::string::npos && comma > 0 &&
                                          comma + 1 < word.size() && word.rfind(',') == comma;
            if (word.find('.') != std::string::npos || (comma != std::string::npos && !hasOneInnerComma))
                return false;
            hasEvidence |=
                hasOneInnerComma && word.size() > comma + 2 && word[comma + 1] == '0';  // As in "0,05".
        }
        hasEvidence |= columns > 1;
    }
    return hasEvidence;
}

/// Parses one line, which errors refer to as `where`. A comma between quotes is decimal in any file.
std::vector<float> numbersIn(std::string line, bool decimalCommas, const std::string& where) {
    bool isQuoted = false;
    for (char& c : line) {
        isQuoted ^= c == '"';
        if (c == ',' && (decimalCommas || isQuoted)) c = '.';
        if (std::string_view(",;[]\"").find(c) != std::string_view::npos) c = ' ';
    }
    std::vector<float> numbers;
    std::istringstream words(line);
    for (std::string word; words >> word;) {
        double value = 0;
        const char* end = word.data() + word.size();
        const auto [stop, failure] =
            std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), end, value);
        if (failure != std::errc() || stop != end || !(std::abs(value) < 1e9))
            throw Error(where + " has " + inQuotes(word) + " where a number should be");
        if (value < 0) throw Error(where + " has a negative value, but light only adds");
        numbers.push_back(float(value));
    }
    return numbers;
}

}  // namespace

Picture decodePictureOrMatrix(std::string_view bytes, const std::stop_token& stop) {
    const std::string text = bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")
                                 ? asUtf8(bytes)
                                 : std::string(bytes.substr(0, 64));
    // Radiance and PFM files start with text too. Every other picture format has control bytes early on.
    const bool isText = std::ranges::none_of(text, [](unsigned char c) { return c < '\t'; }) &&
                        text.find("#?R") == std::string::npos && !text.starts_with('P');
    if (!isText) return decodePicture(bytes, stop);

    std::string all = asUtf8(bytes);
    if (all.find('\n') == std::string::npos) std::ranges::replace(all, '\r', '\n');
    std::istringstream stream(all);
    std::vector<std::string> lines;
    for (std::string line; std::getline(stream, line);) lines.push_back(line.substr(0, line.find('#')));
    const bool decimalCommas = hasDecimalCommas(lines);
    std::vector<float> values;
    Size size;
    int number = 0;
    for (const std::string& line : lines) {
        const std::string where = "line " + std::to_string(++number);
        const std::vector<float> row = numbersIn(line, decimalCommas, where);
        if (row.empty()) continue;
        if (size.height > 0 && std::ssize(row) != size.width) {
            throw Error(where + " has " + std::to_string(row.size()) + " numbers, but the rows before have " +
                        std::to_string(size.width));
        }
        size = {int(row.size()), size.height + 1};
        values.insert(values.end(), row.begin(), row.end());
    }
    PictureBuilder builder(
        {.size = size, .sample = RasterLayout::Sample::Float, .model = Profile::Model::Grey, .bands = 1});
    builder.addAll(values.data(), stop);
    return std::move(builder).finish();
}

}  // namespace edgewise
