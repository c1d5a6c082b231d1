#pragma once

#include "core/io/files.h"

/// Patterns for the names of exported files, such as "{date}-{name}".
namespace edgewise {

/// The field for the photo's own file name, without its extension. It is also the default pattern.
constexpr std::string_view kOwnName = "{name}";

/// Throws InvalidValue for a pattern that is empty, names a folder, or has a field other than {name},
/// {number}, {date} and {rating}.
void checkPattern(std::string_view pattern);

/// The name, without an extension, of the export of photo `index` of `count`. Numbers start at 1, and are
/// padded so that the files sort in order.
std::string nameFor(std::string_view pattern, const Path& photo, std::size_t index, std::size_t count);

}  // namespace edgewise
