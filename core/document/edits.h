#pragma once

#include "core/document/document.h"

namespace edgewise {

/// A document without its photo: what a recipe holds, and what is kept beside a photo.
struct Edits {
    Steps steps;
    std::shared_ptr<const Step> development;  ///< For a raw file. Null is the default.
    Size size;  ///< Of the photo whose pixels they count. Empty if unknown; they are then never scaled.
    Selection selection;
    std::optional<int> rating;
    std::string checksum;  ///< Of the photo that they belong to, if they are kept with one.
    int orientation = 0;   ///< That an XMP sidecar gave the photo when they were made, or 0.

    /// Whether they come from rating a photo that was never edited. It then opens with its starting steps.
    bool areOnlyARating() const { return rating && steps.empty() && size == Size(); }
    /// Whether they are a photo's own and mark places in it, so that it must stay turned as it was.
    bool fixOrientation() const;
    /// Of what decides the pixels.
    Hash lookHash() const;
};

Edits editsOf(const Document& document);

/// Lengths and places follow to a photo of this size, as far as their ranges allow.
Edits fitted(Edits edits, Size photo);

/// The photo with these edits, fitted to it.
Document withEdits(const SharedAsset& photo, const Edits& edits);

/// As a photo opens: without steps, but for a tone map on measured light, which cannot be seen as it is.
Document unedited(const SharedAsset& photo);
Steps startingSteps(const Picture& photo);

}  // namespace edgewise
