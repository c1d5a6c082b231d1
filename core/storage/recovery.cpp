#include "core/storage/recovery.h"

#include "core/storage/recipe.h"

namespace edgewise {

namespace fs = std::filesystem;

void RecoveryFolder::save(const Document& document, const Path& origin) {
    namingFile(folder_, [&] { return fs::create_directories(folder_); });
    // Something else may have cleaned the folder.
    std::erase_if(written_, [&](const auto& file) {
        std::error_code ignored;
        return !fs::exists(folder_ / file.second, ignored);
    });
    std::vector<std::string> used;
    const std::string recipe = encodeManifest(document, [&](const Asset& asset) {
        auto found = std::ranges::find(written_, asset.hash, &std::pair<Hash, std::string>::first);
        if (found == written_.end()) {
            const std::string entry = std::to_string(nextNumber_++);
            writeFile(folder_ / entry, asset.bytes, Existing::Replace);
            found = written_.insert(found, {asset.hash, entry});
        }
        return used.emplace_back(found->second);
    });
    writeFile(folder_ / "origin", origin.string(), Existing::Replace);
    writeFile(folder_ / "recipe.json", recipe, Existing::Replace);

    std::erase_if(written_, [&](const auto& file) {
        std::error_code ignored;
        return std::ranges::count(used, file.second) == 0 && fs::remove(folder_ / file.second, ignored);
    });
}

void RecoveryFolder::clear() {
    std::error_code ignored;
    fs::remove(folder_ / "recipe.json", ignored);  // First, so that half a folder is never offered back.
    fs::remove_all(folder_, ignored);
    written_.clear();
}

bool RecoveryFolder::holdsWork() const {
    std::error_code ignored;
    return fs::exists(folder_ / "recipe.json", ignored);
}

Path RecoveryFolder::origin() const {
    try {
        return readFile(folder_ / "origin");
    } catch (const FileError&) {
        return {};
    }
}

RecoveryFolder::Work RecoveryFolder::load(const std::stop_token& stop) const {
    const auto fetch = [&](const std::string& entry) {
        if (entry.find_first_not_of("0123456789") != std::string::npos)
            throw Error("names a file outside its folder");
        return readFile(folder_ / entry);
    };
    const Path recipe = folder_ / "recipe.json";
    return {namingFile(recipe, [&] { return decodeManifest(readFile(recipe), fetch, stop); }), origin()};
}

}  // namespace edgewise
