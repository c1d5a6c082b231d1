#include "core/model/selection_model.h"

namespace edgewise {
namespace {

Bytes readModelFile(const Path& file) {
    if (std::error_code ignored; !exists(file, ignored))
        throw FileError(file, "the selection model is not there", Remedy::FetchModel);
    const PinnedFile pinned = SelectionModel::published();
    requireMemory(pinned.size);
    Bytes bytes = is_regular_file(file) && file_size(file) != pinned.size ? Bytes() : readFile(file);
    if (!pinned.matches(bytes))
        throw FileError(file, "is damaged, or is not the model sam2.1-hiera-tiny", Remedy::FetchModel);
    return bytes;
}

}  // namespace

SelectionModel::SelectionModel(const Path& folder)
    : weights_(readModelFile(fileIn(folder))), decoder_(weights_) {}

PinnedFile SelectionModel::published() {
    const char* mirror = std::getenv("HF_ENDPOINT");  // NOLINT(concurrency-mt-unsafe): nothing sets it.
    return {
        std::string(mirror && *mirror != 0 ? mirror : "https://huggingface.co") +
            "/facebook/sam2.1-hiera-tiny/resolve/de431c4043854a71d8101e17995dfe596bf101a5/model.safetensors",
        155'908'064, "48c14467e5cf9e51870511feb72c89688e82dd74523142c0538b663e193ac2a7"};
}

bool SelectionModel::fetch(const Path& folder, const DownloadOptions& options) {
    try {
        readModelFile(fileIn(folder));
        return false;
    } catch (const FileError& failure) {
        if (failure.remedy() != Remedy::FetchModel) throw;
    }
    download(published(), fileIn(folder), options);
    return true;
}

}  // namespace edgewise
