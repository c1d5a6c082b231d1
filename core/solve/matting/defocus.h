#pragma once

#include "core/image/image.h"

namespace edgewise {

/// The stretches of a matte's edge that are out of focus in the photo, with an alpha that is as soft as they
/// are.
class DefocusedEdge {
public:
    /// The area up to which an edge is worth measuring in full detail.
    static constexpr std::int64_t kMostPixels = 3'000'000;

    DefocusedEdge() = default;
    /// `photo` covers `alpha`, and both are shrunk by `shrink`.
    DefocusedEdge(const Image& alpha, const Image& photo, int shrink);

    /// Replaces those stretches in a region of the same matte, which is shrunk by `shrink`.
    void soften(Image& alpha, int shrink) const;
    std::size_t bytes() const { return soft_.bytes(); }

private:
    Image soft_;  ///< Two channels: alpha, and the share in which it counts. No image if all is sharp.
    int shrink_ = 1;
};

}  // namespace edgewise
