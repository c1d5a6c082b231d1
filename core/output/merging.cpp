#include "core/output/merging.h"

#include "core/document/registry.h"
#include "core/image/encoding.h"
#include "core/render/renderer.h"

namespace edgewise {

std::vector<SharedAsset> readBracket(const std::vector<Path>& files, const Progress& progress,
                                     const std::stop_token& stop) {
    std::vector<SharedAsset> photos;
    for (const Path& file : files) {
        photos.push_back(readPhoto(file, stop));
        const Size size = photos.back()->picture.size(), first = photos.front()->picture.size();
        if (size != first)
            throw FileError(file,
                            "is " + toText(size) + ", but " + photos.front()->name + " is " + toText(first));
        if (progress) progress(double(photos.size()) / double(files.size()));
    }
    if (!std::ranges::all_of(photos,
                             [](const SharedAsset& photo) { return photo->picture.raw.has_value(); })) {
        for (SharedAsset& photo : photos) photo = developed(photo, stop);
    }
    return photos;
}

Picture mergedPicture(const Bracket& bracket, const std::stop_token& stop) {
    Picture merged = mergeBracket(bracket, stop);
    const Picture& frame = bracket.frames[bracket.reference.value_or(0)].photo->picture;
    if (!frame.raw || (!frame.raw->lens && frame.raw->frame == RawData().frame)) return merged;

    // The merged light is developed as a raw file that needs nothing but these corrections.
    const auto readLight = [read = merged.colour.reader()](const PixelRun& run) {
        read(run);
        for (const std::span<float> row : run.rgb) toLinear(row);
    };
    Asset light{.picture = merged};
    light.picture.colour = share(imageFrom(readLight, merged.size().rect(), merged.size(), stop));
    light.picture.raw = {.primaries = merged.primaries, .frame = frame.raw->frame, .lens = frame.raw->lens};
    Source source = std::make_shared<const Asset>(std::move(light));
    source.development = std::make_shared<const Step>(
        Step(registry().developments["raw"]).set({{"curve", "linear"}, {"sharpening", 0}}));
    const SharedAsset shown = asShown(source, stop);
    merged.colour = (shown == source.file ? developed(source, stop) : shown)->picture.colour;
    return merged;
}

SharedAsset mergedAsset(const Bracket& bracket, const std::stop_token& stop) {
    Picture merged = mergedPicture(bracket, stop);
    const WriterSettings settings{.format = *findFormat("exr"),
                                  .size = merged.size(),
                                  .depth = 16,
                                  .primaries = merged.primaries,
                                  .profile = merged.profile,
                                  .metadata = merged.metadata};
    Bytes file = encodePicture(settings, *merged.colour.whole(), nullptr, stop);
    merged.colour = {};
    const Path name = bracket.frames[bracket.reference.value_or(0)].photo->name;
    Asset asset = *makeAsset(name.stem().string() + "-hdr.exr", std::move(file), decodePicture, stop);
    asset.picture.warnings = std::move(merged.warnings);
    return std::make_shared<const Asset>(std::move(asset));
}

}  // namespace edgewise
