#pragma once

#include "core/document/edits.h"
#include "core/document/registry.h"

namespace edgewise {

/// Raised when a change to the format would make an older release misread a file. See docs/files.md.
constexpr int kFormatVersion = 2;

/// Steps as JSON text. Attached files are embedded, so that a recipe stands alone. All encoders throw Error
/// rather than return what their decoder would refuse.
std::string encodeRecipe(const Steps& steps, const Registry& known = registry());
/// Throws Error, which names the place of the first thing that cannot be kept.
Steps decodeRecipe(std::string_view text, const std::stop_token& stop = {},
                   const Registry& known = registry());

/// The recipe inside a project also names the photo, and leaves files to the archive.
using EntryWriter = std::function<std::string(const Asset&)>;
using EntryReader = std::function<Bytes(const std::string& entry)>;
std::string encodeManifest(const Document& document, const EntryWriter& store);
Document decodeManifest(std::string_view text, const EntryReader& fetch, const std::stop_token& stop);
Edits editsInManifest(std::string_view text, const EntryReader& fetch, const std::stop_token& stop);

/// A recipe with all that it can say. Edits that have a checksum are a photo's own: their files are not
/// embedded, but go through `store` and `fetch`.
std::string encodeEdits(const Edits& edits, const EntryWriter& store = {});
Edits decodeEdits(std::string_view text, const EntryReader& fetch = {}, const std::stop_token& stop = {});

}  // namespace edgewise
