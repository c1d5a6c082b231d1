#pragma once

#include "core/document/document.h"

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

/// The steps of a recipe or a project. Errors name the file.
Steps readSteps(const Path& file, const std::stop_token& stop = {});

}  // namespace edgewise
