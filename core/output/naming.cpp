#include "core/output/naming.h"

#include "core/base/text.h"
#include "core/io/photo_info.h"
#include "core/storage/saved_edits.h"

namespace edgewise {
namespace {

std::string fieldFor(std::string_view field, const Path& photo, std::size_t index, std::size_t count) {
    if (field == "{name}") return photo.stem();
    if (field == "{date}") return dateOf(photo);
    if (field == "{rating}") return std::to_string(std::max(starsOf(photo), 0));
    if (field != "{number}")
        throw InvalidValue(inQuotes(field) + " is not {name}, {number}, {date} or {rating}");
    const std::string number = std::to_string(index + 1);
    return std::string(std::max<std::size_t>(3, std::to_string(count).size()) - number.size(), '0') + number;
}

}  // namespace

void checkPattern(std::string_view pattern) {
    if (pattern.find_first_not_of(" .") == std::string_view::npos) throw InvalidValue("the name is empty");
    if (pattern.find('/') != std::string_view::npos) throw InvalidValue("a name cannot hold a slash");
    nameFor(pattern, {}, 0, 1);
}

std::string nameFor(std::string_view pattern, const Path& photo, std::size_t index, std::size_t count) {
    std::string name;
    while (!pattern.empty()) {
        const bool isField = pattern.front() == '{';
        const std::string_view part =
            pattern.substr(0, isField ? std::min(pattern.find('}'), pattern.size()) + 1 : pattern.find('{'));
        name += isField ? fieldFor(part, photo, index, count) : std::string(part);
        pattern.remove_prefix(part.size());
    }
    return name;
}

}  // namespace edgewise
