#pragma once

#include "core/io/metadata/metadata.h"
#include "core/io/profile.h"

/// Makes a Profile from the ways in which a file can state its colour space. A statement that cannot be used
/// adds a warning.
namespace edgewise {

/// Parses a file's ICC profile. Returns null if it is missing, damaged or for another colour model, except
/// that CMYK then gets a generic press profile.
SharedProfile embeddedProfile(Bytes icc, Profile::Model model, Warnings& warnings);

/// The code points of ITU-T H.273 (CICP), as in HEIF's nclx box, PNG's cICP chunk and JPEG XL's header.
struct ColourCodes {
    int primaries, transfer;
    bool fullRange = true;  ///< False for video's limited range, which is 16 to 235 in 8 bits.

    bool isHighDynamicRange() const;
};
/// The profile that the code points describe. Unsupported codes are read as sRGB's.
SharedProfile codedProfile(ColourCodes codes, Warnings& warnings);
/// The same, with `primaries` in place of `codes.primaries`.
SharedProfile codedProfile(const Primaries& primaries, ColourCodes codes, Warnings& warnings);

}  // namespace edgewise
