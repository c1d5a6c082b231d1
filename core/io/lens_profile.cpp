// Lensfun's own code evaluates each model along one radius, so its conventions for sensor size and aspect
// ratio hold, whichever model a lens was fitted with.

#include "core/io/lens_profile.h"

#include <lensfun.h>

#include <mutex>

#include "core/io/metadata/tiff_directory.h"

namespace edgewise {
namespace {

/// The text of an ASCII tag, without padding.
std::string tagText(const TiffDirectory& directory, TiffTag tag) {
    std::string_view text = bytesOf(directory, tag);
    text = text.substr(0, text.find('\0'));
    return std::string(text.substr(0, text.find_last_not_of(' ') + 1));
}

/// The matches of a search, best first. It frees Lensfun's list.
template <class Entry>
std::vector<const Entry*> listOf(const Entry** matches) {
    std::vector<const Entry*> list;
    for (const Entry** each = matches; each && *each; ++each) list.push_back(*each);
    lf_free(static_cast<void*>(matches));
    return list;
}

const lfCamera* findCamera(const lfDatabase& database, const std::string& make, const std::string& model) {
    for (const lfCamera* camera : listOf(database.FindCameras(make.c_str(), model.c_str()))) return camera;
    // LibRaw shortens names: "NIKON CORPORATION" and "NIKON D700" become "Nikon" and "D700".
    const std::string whole = make + " " + model;
    for (const lfCamera* camera : listOf(database.FindCamerasExt(make.c_str(), model.c_str()))) {
        if (strcasecmp(camera->Model, whole.c_str()) == 0 || strcasecmp(camera->Model, model.c_str()) == 0)
            return camera;
    }
    return nullptr;
}

const lfLens* findLens(const lfDatabase& database, const lfCamera& camera, const std::string& name,
                       double focal) {
    // By the database's convention, the mount of a built-in lens starts with a small letter.
    const bool isBuiltIn = camera.Mount && std::islower(static_cast<unsigned char>(*camera.Mount)) != 0;
    if (!isBuiltIn && name.empty()) return nullptr;
    // A name of nothing but numbers, such as "18-55mm f/3.5-5.6", counts only if a single lens fits it.
    const bool isVague = !isBuiltIn && name.find_first_not_of("0123456789.-/ mfF") == std::string::npos;
    const auto matches = listOf(database.FindLenses(&camera, nullptr, isBuiltIn ? nullptr : name.c_str()));
    const lfLens* best = nullptr;
    for (const lfLens* lens : matches) {
        constexpr double kRounding = 1.03;
        if (focal * kRounding < lens->MinFocal || focal > lens->MaxFocal * kRounding) continue;
        if (best && isVague && std::string_view(best->Model) != lens->Model) return nullptr;
        if (!best) best = lens;
    }
    return best;
}

/// That of the camera, unless the photo says that only the middle of the sensor was read, as in a DX mode.
float cropFactorOf(const lfCamera& camera, const TiffTags& tags, double focal) {
    constexpr float kLeastCrop = 1.15F, kMostCrop = 4;
    const auto stated = float(tags.number(tags.exif, TiffTag::FocalLengthIn35mm).value_or(0) / focal);
    return stated > kLeastCrop * camera.CropFactor && stated < kMostCrop * camera.CropFactor
               ? stated
               : camera.CropFactor;
}

LensProfile profileOf(const lfLens& lens, float cropFactor, Size photo, double focal, double aperture) {
    constexpr int kWidth = 6001;      // Of a picture with the photo's shape, whose middle is a pixel.
    constexpr float kFarAway = 1000;  // In metres.
    const int height = 2 * (kWidth / 2 * std::min(photo.width, photo.height) / photo.longSide()) + 1;
    lfModifier modifier(&lens, cropFactor, kWidth, height);
    const int known = modifier.Initialize(
        &lens, LF_PF_F32, float(focal), float(aperture), kFarAway, 1, lens.Type,
        LF_MODIFY_DISTORTION | LF_MODIFY_TCA | (aperture > 0 ? LF_MODIFY_VIGNETTING : 0), false);
    const float middleX = (kWidth - 1) / 2.F, middleY = float(height - 1) / 2;
    const auto columnAt = [&](double distance) {
        return middleX + float(std::max(distance, 0.004)) * std::hypot(middleX, middleY);
    };
    const auto fringe = [&](std::size_t channel) {
        return RadialCurve::invertible([&](double distance) {
            std::array<float, 6> places{};
            modifier.ApplySubpixelDistortion(columnAt(distance), middleY, 1, 1, places.data());
            return (places[2 * channel] - middleX) / (places[2] - middleX);
        });
    };

    LensProfile profile{.name = lens.Model};
    if ((known & LF_MODIFY_DISTORTION) != 0) {
        profile.distortion = RadialCurve::invertible([&](double distance) {
            std::array<float, 2> place{};
            modifier.ApplyGeometryDistortion(columnAt(distance), middleY, 1, 1, place.data());
            return (place[0] - middleX) / (columnAt(distance) - middleX);
        });
    }
    if ((known & LF_MODIFY_TCA) != 0) {
        profile.red = fringe(0);
        profile.blue = fringe(2);
    }
    if ((known & LF_MODIFY_VIGNETTING) != 0) {
        profile.vignetting = RadialCurve([&](double distance) {
            float gain = 1;
            modifier.ApplyColorModification(&gain, columnAt(std::min(distance, 1.)), middleY, 1, 1,
                                            LF_CR_1(INTENSITY), 0);
            return gain;
        });
    }
    return profile;
}

}  // namespace

std::optional<LensProfile> findLensProfile(std::string_view exif, Size photo) {
    const TiffTags tags = parseTiff(exif).value_or(TiffTags());
    const std::string make = tagText(tags.image, TiffTag::Make), model = tagText(tags.image, TiffTag::Model);
    const double focal = tags.number(tags.exif, TiffTag::FocalLength).value_or(0);
    if (make.empty() || model.empty() || focal <= 0) return std::nullopt;

    static std::mutex searching;  // A search writes scores into the database.
    const std::scoped_lock lock(searching);
    static const auto database = [] {
        auto loaded = std::make_unique<lfDatabase>();
        loaded->Load();
        return loaded;
    }();
    const lfCamera* camera = findCamera(*database, make, model);
    const lfLens* lens =
        camera ? findLens(*database, *camera, tagText(tags.exif, TiffTag::Lens), focal) : nullptr;
    if (!lens) return std::nullopt;
    LensProfile profile = profileOf(*lens, cropFactorOf(*camera, tags, focal), photo, focal,
                                    tags.number(tags.exif, TiffTag::FNumber).value_or(0));
    if (!profile.distortion && !profile.red && !profile.vignetting) return std::nullopt;
    return profile;
}

std::shared_ptr<const LensProfile> lensProfileOf(const Picture& photo) {
    if (photo.raw) return photo.raw->lens;
    thread_local std::pair<Hash, std::shared_ptr<const LensProfile>> last;
    if (const Hash key = photo.size().rect().hash().add(photo.metadata.exif); key != last.first) {
        const std::optional<LensProfile> found = findLensProfile(photo.metadata.exif, photo.size());
        last = {key, found ? std::make_shared<const LensProfile>(*found) : nullptr};
    }
    return last.second;
}

}  // namespace edgewise
