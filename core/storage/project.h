#pragma once

#include "core/document/edits.h"

namespace edgewise {

/// A zip of the recipe, the original file's bytes and every attached file.
Bytes encodeProject(const Document& document);
Document decodeProject(std::string_view bytes, const std::stop_token& stop = {});

struct OpenedFile {
    Document document;
    bool isProject;
};

/// A project, or a photo with no steps; told apart by content. Errors name the file.
OpenedFile openDocument(const Path& file, const std::stop_token& stop = {});

/// What a recipe, a project or a photo's sidecar can give to other photos. Errors name the file.
Edits readRecipe(const Path& file, const std::stop_token& stop = {});

}  // namespace edgewise
