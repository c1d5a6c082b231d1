#pragma once

#include <vector>

#include "core/io/files.h"

namespace edgewise {

constexpr int kMostStars = 5;
constexpr double kMillimetresPerInch = 25.4;

/// Each reads on from the file's name.
using Warnings = std::vector<std::string>;

/// What a file says about its picture, in forms that belong to no one format.
struct Metadata {
    Bytes exif;  ///< A TIFF structure, without JPEG's "Exif" prefix.
    Bytes xmp;
    Bytes iptc;                      ///< Bare IIM records, without Photoshop's wrapping.
    double pixelsPerMillimetre = 0;  ///< 0 if unknown.
    int orientation = 1;             ///< As in EXIF, of the stored pixels. Face regions refer to those.
};

/// Unwraps blocks as files hold them, and drops what would be untrue of any picture that Edgewise writes: how
/// the old file was stored, what else it held, and other editors' settings.
void normalise(Metadata& metadata, Warnings& warnings);

/// What a sidecar says overrules the file's own.
void addSidecar(Metadata& metadata, std::string_view sidecar);

}  // namespace edgewise
