#include "core/io/asset.h"

#include "core/base/text.h"
#include "core/io/metadata/sidecar.h"
#include "core/io/picture_writer.h"

namespace edgewise {
namespace {

/// Covers all that decides the decoded pixels: the bytes, a retained raw border and an overriding
/// orientation.
Hash hashOf(const Asset& asset) {
    Hash hash = Hash().add(asset.bytes);
    if (asset.picture.raw && asset.picture.raw->hasBorder) hash.add("border");
    return hash.add(asset.givenOrientation());
}

int orientationOfFile(const Asset& asset) {
    return asset.overruledOrientation == 0 ? asset.picture.metadata.orientation : asset.overruledOrientation;
}

/// Turns the picture to an EXIF `orientation`, or for 0 to the one that its file states, and renews the hash.
Asset oriented(Asset asset, int orientation) {
    const int fileOrientation = orientationOfFile(asset);
    reorient(asset.picture, orientation == 0 ? fileOrientation : orientation);
    asset.overruledOrientation = asset.picture.metadata.orientation == fileOrientation ? 0 : fileOrientation;
    asset.hash = hashOf(asset);
    return asset;
}

Asset decodeAsset(const std::string& name, Bytes bytes, Decoder decode, int orientation,
                  const std::stop_token& stop) {
    Picture picture = namingFile(name, [&] { return decode(bytes, stop); });
    return oriented({Path(name).filename(), std::move(bytes), std::move(picture)}, orientation);
}

}  // namespace

SharedAsset makeAsset(const std::string& name, Bytes bytes, Decoder decode, const std::stop_token& stop) {
    return std::make_shared<const Asset>(decodeAsset(name, std::move(bytes), decode, 0, stop));
}

SharedAsset readAsset(const Path& file, Decoder decode, const std::stop_token& stop) {
    return std::make_shared<const Asset>(
        decodeAsset(file, readFile(file), decode, orientationInSidecar(file), stop));
}

SharedAsset readPhoto(const Path& file, const std::stop_token& stop, Bytes bytes) {
    Asset asset = decodeAsset(file, bytes.empty() ? readFile(file) : std::move(bytes), decodePicture,
                              orientationInSidecar(file), stop);
    Bytes sidecar = readSidecar(file, asset.picture.warnings);
    return withSidecar(std::move(asset), std::move(sidecar));
}

SharedAsset withSidecar(Asset asset, Bytes sidecar) {
    addSidecar(asset.picture.metadata, sidecar);
    asset.sidecar = std::move(sidecar);
    return std::make_shared<const Asset>(std::move(asset));
}

SharedAsset withOrientation(const SharedAsset& asset, int orientation) {
    const int wanted = orientation == 0 ? orientationOfFile(*asset) : orientation;
    return wanted == asset->picture.metadata.orientation
               ? asset
               : std::make_shared<const Asset>(oriented(*asset, wanted));
}

std::string safeExtension(const Asset& asset) {
    const std::string extension = lowerCase(Path(asset.name).extension().string());
    const bool isSafe =
        extension.size() <= 6 &&
        extension.find_first_not_of(".abcdefghijklmnopqrstuvwxyz0123456789") == std::string::npos;
    return isSafe ? extension : "";
}

void requireSameSize(const Asset& asset, Size size) {
    if (asset.picture.size() == size) return;
    throw FileError(asset.name, "is " + toText(asset.picture.size()) + ", but must be " + toText(size) +
                                    " to fit the photo");
}

SharedAsset assetFromPixels(const std::string& name, const Image& colour, const Image* alpha,
                            const Primaries& primaries) {
    const bool grey = colour.channels() == 1;
    Image rgb = grey ? colour.blank(3) : Image();
    for (int c = 0; c < rgb.channels(); ++c) {
        for (int y = 0; y < colour.height(); ++y) std::ranges::copy(colour.row(0, y), rgb.row(c, y).begin());
    }
    const WriterSettings settings{.format = *findFormat("png"),
                                  .size = colour.frame(),
                                  .depth = 16,
                                  .grey = grey,
                                  .alpha = alpha != nullptr,
                                  .primaries = primaries};
    return makeAsset(name, encodePicture(settings, grey ? rgb : colour, alpha));
}

}  // namespace edgewise
