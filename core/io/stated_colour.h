#pragma once

#include "core/io/metadata/metadata.h"
#include "core/io/profile.h"

/// The ways in which a file can state its colours. A statement that cannot be used gives a warning.
namespace edgewise {

/// Null if there is none, or it does not suit the picture. CMYK always gets one.
SharedProfile embeddedProfile(Bytes icc, Profile::Model model, Warnings& warnings);

/// The numbers of ITU-T H.273, as in HEIF's nclx box, PNG's cICP chunk and JPEG XL's header.
struct ColourCodes {
    int primaries, transfer;
    bool fullRange = true;

    bool isHighDynamicRange() const;
};
SharedProfile codedProfile(ColourCodes codes, Warnings& warnings);
/// The same with primaries that are given by their coordinates.
SharedProfile codedProfile(const Primaries& primaries, ColourCodes codes, Warnings& warnings);

}  // namespace edgewise
