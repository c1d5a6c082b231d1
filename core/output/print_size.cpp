#include "core/output/print_size.h"

#include <charconv>
#include <map>

#include "core/base/text.h"
#include "core/io/metadata/metadata.h"

namespace edgewise {

double PrintSize::lengthOf(Size picture) const {
    return std::min(longSide, shortSide * picture.longSide() / std::min(picture.width, picture.height));
}

PrintSize parsePrintSize(std::string_view text) {
    static const std::map<std::string, PrintSize> kNamed{
        {"a2", {594, 420}}, {"a3", {420, 297}}, {"a3+", {483, 329}},       {"a4", {297, 210}},
        {"a5", {210, 148}}, {"a6", {148, 105}}, {"letter", {279.4, 215.9}}};
    static const std::map<std::string, double> kMillimetres{
        {"mm", 1}, {"cm", 10}, {"in", kMillimetresPerInch}};
    std::string plain = lowerCase(text);
    std::erase(plain, ' ');
    std::ranges::replace(plain, ',', '.');
    if (const std::size_t times = plain.find("×"); times != std::string::npos)
        plain.replace(times, std::size("×") - 1, "x");
    if (kNamed.contains(plain)) return kNamed.at(plain);

    double first = 0, second = 0;
    const char *end = plain.data() + plain.size(), *next = std::from_chars(plain.data(), end, first).ptr;
    if (*next == 'x') next = std::from_chars(next + 1, end, second).ptr;
    const double unit = kMillimetres.contains(next) ? kMillimetres.at(next) : 0;
    const auto isPaper = [&](double side) { return side * unit >= 10 && side * unit <= 10'000; };
    if (!isPaper(first) || !isPaper(second))
        throw InvalidValue("a print size must be like 20x30cm, 8x10in or A4, from 1 cm to 10 m, not " +
                           inQuotes(text));
    return {std::max(first, second) * unit, std::min(first, second) * unit};
}

}  // namespace edgewise
