#pragma once

#include "core/document/edits.h"
#include "core/document/registry.h"

/// The JSON format that recipes, sidecars and projects share. Every encoder throws Error rather than return
/// what its decoder would refuse.
namespace edgewise {

/// Raised when a change to the format would make an older release misread a file. See docs/files.md.
constexpr int kFormatVersion = 2;

/// Writes steps as JSON text. Attached files are embedded, so that a recipe stands alone.
std::string encodeRecipe(const Steps& steps, const Registry& known = registry());
/// Throws Error, which gives the location of the first thing that cannot be read.
Steps decodeRecipe(std::string_view text, const std::stop_token& stop = {},
                   const Registry& known = registry());

/// Stores a file outside the JSON, and returns the name of its entry.
using EntryWriter = std::function<std::string(const Asset&)>;
/// Returns the bytes of a stored entry.
using EntryReader = std::function<Bytes(const std::string& entry)>;
/// A manifest is the recipe inside a project or a recovery folder. It also names the photo, and refers to
/// files by their entries.
std::string encodeManifest(const Document& document, const EntryWriter& store);
Document decodeManifest(std::string_view text, const EntryReader& fetch, const std::stop_token& stop);
/// The edits in a manifest, for applying to another photo.
Edits editsInManifest(std::string_view text, const EntryReader& fetch, const std::stop_token& stop);

/// These write and read a recipe with every member of `Edits`. Edits that have a checksum are a photo's own:
/// their files are not embedded, but go through `store` and `fetch`.
std::string encodeEdits(const Edits& edits, const EntryWriter& store = {});
Edits decodeEdits(std::string_view text, const EntryReader& fetch = {}, const std::stop_token& stop = {});

}  // namespace edgewise
