#pragma once

#include "core/io/metadata/metadata.h"
#include "core/io/profile.h"

/// The chunks of PNG and WebP files that libvips ignores, or writes differently from release to release.
namespace edgewise {

/// Starts the text chunk that holds XMP: the keyword, then no compression, no language and no translated
/// keyword.
constexpr std::string_view kPngXmpHead("XML:com.adobe.xmp\0\0\0\0\0", 22);

/// By the order of the standard: cICP, the ICC profile given here, sRGB, then gAMA and cHRM. Null means sRGB.
SharedProfile profileOfPng(std::string_view png, Bytes icc, Profile::Model model, Warnings& warnings);

/// Fills in EXIF and XMP, which may also stand after the pixels.
void readPngChunks(std::string_view png, Metadata& metadata);

/// Both replace whatever EXIF and XMP the file has.
Bytes withPngChunks(std::string_view png, const Metadata& metadata);
Bytes withWebpChunks(std::string_view webp, const Metadata& metadata);

}  // namespace edgewise
