#include "core/document/project.h"

#include "core/base/text.h"
#include "core/document/archive.h"
#include "core/document/recipe.h"

namespace edgewise {
namespace {

constexpr const char* kRecipeEntry = "recipe.json";

/// Keeps a plain extension, so that someone who unzips the project can open the file.
std::string entryName(std::size_t number, const Asset& asset) {
    const std::string extension = lowerCase(Path(asset.name).extension().string());
    const bool plain =
        extension.size() <= 6 &&
        extension.find_first_not_of(".abcdefghijklmnopqrstuvwxyz0123456789") == std::string::npos;
    return (number == 0 ? "source" : "files/" + std::to_string(number)) + (plain ? extension : "");
}

}  // namespace

Bytes encodeProject(const Document& document) {
    std::vector<ArchiveEntry> entries;
    const std::string recipe = encodeManifest(document, [&](const Asset& asset) {
        const auto same = std::ranges::find(entries, std::string_view(asset.bytes), &ArchiveEntry::bytes);
        if (same != entries.end()) return same->name;
        entries.push_back({entryName(entries.size(), asset), asset.bytes});
        return entries.back().name;
    });
    entries.insert(entries.begin(), {.name = kRecipeEntry, .bytes = recipe, .compressed = true});
    return encodeArchive(entries);
}

Document decodeProject(std::string_view bytes, const std::stop_token& stop) {
    ArchiveReader archive(bytes);
    return decodeManifest(
        archive.read(kRecipeEntry), [&](const std::string& entry) { return archive.read(entry); }, stop);
}

OpenedFile openDocument(const Path& file, const std::stop_token& stop) {
    return concerning(file, [&]() -> OpenedFile {
        Bytes bytes = readFile(file);
        if (isArchive(bytes)) return {decodeProject(bytes, stop), true};
        return {{withDevelopment(readPhoto(file, stop, std::move(bytes)))}, false};
    });
}

Steps readSteps(const Path& file, const std::stop_token& stop) {
    return concerning(file, [&] {
        const Bytes bytes = readFile(file);
        return isArchive(bytes) ? decodeProject(bytes, stop).steps : decodeRecipe(bytes, stop);
    });
}

}  // namespace edgewise
