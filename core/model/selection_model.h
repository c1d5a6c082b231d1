#pragma once

#include "core/model/mask_decoder.h"
#include "core/model/pinned_file.h"

namespace edgewise {

/// SAM 2.1 Hiera Tiny, by Meta, under the Apache 2.0 licence. Any number of threads may use it at once.
class SelectionModel {
public:
    /// Throws FileError, with Remedy::FetchModel, if its file in `folder` is missing or damaged.
    explicit SelectionModel(const Path& folder);

    /// The publisher's file on the Hugging Face hub, or on the mirror that HF_ENDPOINT names.
    static PinnedFile published();
    static Path defaultFolder() { return userDataFolder() / "models/sam2.1-hiera-tiny"; }
    static Path fileIn(const Path& folder) { return folder / "model.safetensors"; }
    /// Downloads the file, unless it is there and whole. Returns whether it did.
    static bool fetch(const Path& folder, const DownloadOptions& options);

    ImageFeatures encode(const Image& picture, const std::stop_token& stop) const {
        return encodeImage(weights_, picture, stop);
    }
    PredictedMasks decode(const ImageFeatures& features, const Prompt& prompt) const {
        return decoder_.decode(features, prompt);
    }

private:
    Weights weights_;
    MaskDecoder decoder_;
};

}  // namespace edgewise
