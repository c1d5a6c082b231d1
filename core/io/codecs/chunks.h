#pragma once

#include "core/io/metadata/metadata.h"
#include "core/io/profile.h"

/// The chunks of PNG and WebP files that libvips ignores, or writes differently from release to release.
namespace edgewise {

/// Starts the text chunk that holds XMP: the keyword, then no compression, no language and no translated
/// keyword.
constexpr std::string_view kPngXmpHead("XML:com.adobe.xmp\0\0\0\0\0", 22);

/// A PNG file's colour space, by the standard's order of precedence: cICP, the ICC profile `icc`, sRGB, then
/// gAMA and cHRM. Null means sRGB.
SharedProfile profileOfPng(std::string_view png, Bytes icc, Profile::Model model, Warnings& warnings);

/// Fills in the EXIF and XMP from a PNG file's chunks, including those that follow the pixels.
void readPngChunks(std::string_view png, Metadata& metadata);

/// These return a copy of the file, with its EXIF and XMP replaced by those of `metadata`.
Bytes withPngChunks(std::string_view png, const Metadata& metadata);
Bytes withWebpChunks(std::string_view webp, const Metadata& metadata);

}  // namespace edgewise
