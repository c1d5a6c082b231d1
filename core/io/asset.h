#pragma once

#include "core/base/hash.h"
#include "core/io/picture.h"

namespace edgewise {

/// A file that a document owns: the photo, a guide, a patch. Its bytes are kept, so that a project holds
/// the very file and still opens after the original has moved.
struct Asset {
    std::string name;  ///< The file's name, for display. Never used as a path.
    Bytes bytes;
    Picture picture;
    Hash hash;
    Bytes sidecar;  ///< The XMP that stood beside the file. The picture's metadata includes it.
    /// The orientation that the file states, where an XMP sidecar has overruled it; otherwise 0.
    int overruledOrientation = 0;

    /// The one that has taken its place, or 0.
    int givenOrientation() const { return overruledOrientation == 0 ? 0 : picture.metadata.orientation; }
};
using SharedAsset = std::shared_ptr<const Asset>;

using Decoder = Picture (*)(std::string_view bytes, const std::stop_token& stop);

/// Errors name the file.
SharedAsset makeAsset(const std::string& name, Bytes bytes, Decoder decode = decodePicture,
                      const std::stop_token& stop = {});
/// Turned as its XMP sidecar says.
SharedAsset readAsset(const Path& file, Decoder decode = decodePicture, const std::stop_token& stop = {});

/// The file that a document is about, with its sidecar. Its `bytes` are read unless they are given.
SharedAsset readPhoto(const Path& file, const std::stop_token& stop = {}, Bytes bytes = {});
/// A copy that has this sidecar.
SharedAsset withSidecar(Asset asset, Bytes sidecar);

/// With this orientation in place of its file's, or for 0 with the file's own. It is copied only if it
/// changes.
SharedAsset withOrientation(const SharedAsset& asset, int orientation);

/// With its dot, if it is fit to end a file's name, so that someone who finds a stored copy can open it.
std::string plainExtension(const Asset& asset);

/// Throws FileError, which gives both sizes.
void requireSameSize(const Asset& asset, Size size);

/// A picture made in memory, as a 16-bit PNG file. `colour` has one channel or three.
SharedAsset assetFromPixels(const std::string& name, const Image& colour, const Image* alpha = nullptr,
                            const Primaries& primaries = Primaries::srgb());

}  // namespace edgewise
