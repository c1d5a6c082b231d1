#pragma once

#include "core/base/hash.h"
#include "core/io/picture.h"

/// Input files in memory, each as both its bytes and its decoded picture.
namespace edgewise {

/// A file that a document owns: the photo, a guide, a patch. Its bytes are retained, so that a project can
/// store an exact copy and still opens after the original has moved.
struct Asset {
    std::string name;  ///< The file's name, for display. Never used as a path.
    Bytes bytes;
    Picture picture;
    Hash hash;      ///< Identifies the decoded pixels. It does not cover the sidecar's metadata.
    Bytes sidecar;  ///< The XMP sidecar's packet, if any. It is already merged into the picture's metadata.
    /// The EXIF orientation that the file states, if an XMP sidecar has overruled it; otherwise 0.
    int overruledOrientation = 0;

    /// The EXIF orientation that is used in place of the file's, or 0 if the file's own is used.
    int givenOrientation() const { return overruledOrientation == 0 ? 0 : picture.metadata.orientation; }
};
using SharedAsset = std::shared_ptr<const Asset>;

using Decoder = Picture (*)(std::string_view bytes, const std::stop_token& stop);

/// Decodes a file that is already in memory. Any error's message starts with `name`.
SharedAsset makeAsset(const std::string& name, Bytes bytes, Decoder decode = decodePicture,
                      const std::stop_token& stop = {});
/// Reads and decodes a file. Of its XMP sidecar, only the orientation is applied.
SharedAsset readAsset(const Path& file, Decoder decode = decodePicture, const std::stop_token& stop = {});

/// Reads a document's main photo, and applies both the orientation and the metadata of its XMP sidecar. If
/// `bytes` is not empty, it is taken as the file's content.
SharedAsset readPhoto(const Path& file, const std::stop_token& stop = {}, Bytes bytes = {});
/// Returns the asset with this XMP packet attached and merged into its metadata.
SharedAsset withSidecar(Asset asset, Bytes sidecar);

/// Returns the asset turned to this EXIF orientation, or for 0 to its file's own. The asset is copied only if
/// it changes.
SharedAsset withOrientation(const SharedAsset& asset, int orientation);

/// The extension for a stored copy of the asset, so that someone who finds the copy can open it. It is in
/// lower case and has its dot. Empty unless the name's extension is at most five letters and digits.
std::string safeExtension(const Asset& asset);

/// Throws a FileError that gives both sizes, unless the asset's picture has this size.
void requireSameSize(const Asset& asset, Size size);

/// Makes an asset of pixels in memory, by encoding them as a 16-bit PNG file. `colour` has one channel or
/// three.
SharedAsset assetFromPixels(const std::string& name, const Image& colour, const Image* alpha = nullptr,
                            const Primaries& primaries = Primaries::srgb());

}  // namespace edgewise
