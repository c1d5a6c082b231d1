#pragma once

#include "core/io/asset.h"

namespace edgewise {

struct Step;

/// A file as a document uses it: the photo itself, or one that a step takes. A raw file is no picture until
/// it is developed, so read pixels through a StepInput and not from the file.
struct Source {
    Source() = default;
    template <std::convertible_to<SharedAsset> Pointer>
    Source(Pointer asset) : file(std::move(asset)) {}

    SharedAsset file;
    /// The settings that develop a raw file; null for other files. A raw file without them gets the newest
    /// development at its defaults.
    std::shared_ptr<const Step> development;

    explicit operator bool() const { return file != nullptr; }
    const Asset* operator->() const { return file.get(); }
    Hash hash() const;
};

}  // namespace edgewise
