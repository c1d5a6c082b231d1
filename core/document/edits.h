#pragma once

#include "core/document/document.h"

namespace edgewise {

/// A document without its photo: the contents of a recipe, or of a photo's sidecar.
struct Edits {
    Steps steps;
    /// The settings for a raw file. Null means the defaults.
    std::shared_ptr<const Step> development;
    /// The size of the photo that lengths and positions refer to. If it is unknown it is empty, and they are
    /// never scaled.
    Size size;
    Selection selection;
    std::optional<int> rating;
    /// The `photoChecksum` of the photo that the edits are saved with. Empty in a recipe.
    std::string checksum;
    /// The EXIF orientation that an XMP sidecar gave the photo when the edits were made, or 0.
    int orientation = 0;

    /// For a sync, by step: the keys whose values are not to be given to the other photo. Never saved.
    std::map<StepId, std::vector<std::string_view>> withheld;

    /// Set if a sync should follow the basic sliders between raw files and others; see `forKindOfPhoto`.
    /// Never saved.
    std::optional<bool> isOfRaw;

    /// Whether they come from rating a photo that was never edited. Such a photo opens with its starting
    /// steps.
    bool areOnlyARating() const { return rating && steps.empty() && size == Size(); }
    /// Whether they belong to one photo and refer to positions in it, so that it must stay in the orientation
    /// that it had when they were made.
    bool locksOrientation() const;
    /// A hash of what decides the pixels: the steps and the development.
    Hash lookHash() const;
};

Edits editsOf(const Document& document);

/// Scales lengths and positions to a photo of this size, as far as their ranges allow.
Edits fitted(Edits edits, Size photo);

/// The photo with these edits, fitted to it.
Document withEdits(const SharedAsset& photo, const Edits& edits);

/// The document that a photo without edits opens as, with its `startingSteps`.
Document unedited(const SharedAsset& photo);
/// A tone map for a high dynamic range photo, which cannot be shown without one. Other photos get no steps.
Steps startingSteps(const Picture& photo);

}  // namespace edgewise
