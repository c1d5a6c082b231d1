#include "core/storage/project.h"

#include "core/document/transfer.h"
#include "core/storage/archive.h"
#include "core/storage/recipe.h"
#include "core/storage/saved_edits.h"

namespace edgewise {
namespace {

constexpr const char* kRecipeEntry = "recipe.json";

std::string entryName(std::size_t number, const Asset& asset) {
    return (number == 0 ? "source" : "files/" + std::to_string(number)) + safeExtension(asset);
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
    return namingFile(file, [&]() -> OpenedFile {
        Bytes bytes = readFile(file);
        if (isArchive(bytes)) return {decodeProject(bytes, stop), true};
        return {{withDevelopment(readPhoto(file, stop, std::move(bytes)))}, false};
    });
}

Edits readRecipe(const Path& file, const std::stop_token& stop) {
    return namingFile(file, [&] {
        const Bytes bytes = readFile(file);
        if (!isArchive(bytes)) return transferable(decodeEdits(bytes, attachmentsOf(file), stop));
        ArchiveReader archive(bytes);
        return transferable(editsInManifest(
            archive.read(kRecipeEntry), [&](const std::string& entry) { return archive.read(entry); }, stop));
    });
}

}  // namespace edgewise
