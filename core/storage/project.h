#pragma once

#include "core/document/edits.h"

/// Project files (.edgewise), which hold a whole document, and opening any file that may be one.
namespace edgewise {

/// A project is a zip of the recipe, the original file's bytes and every attached file.
Bytes encodeProject(const Document& document);
Document decodeProject(std::string_view bytes, const std::stop_token& stop = {});

struct OpenedFile {
    Document document;
    bool isProject;
};

/// Opens a project, or a photo with no steps; the content decides which. Errors name the file.
OpenedFile openDocument(const Path& file, const std::stop_token& stop = {});

/// Reads the `transferable` edits of a recipe, a project or a photo's sidecar. Errors name the file.
Edits readRecipe(const Path& file, const std::stop_token& stop = {});

}  // namespace edgewise
