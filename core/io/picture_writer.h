#pragma once

#include <functional>
#include <stop_token>

#include "core/io/file_format.h"
#include "core/io/metadata/metadata.h"
#include "core/io/profile.h"

namespace edgewise {

/// Told the share of some work that is done, from 0 to 1, on any thread. It may be empty.
using Progress = std::function<void(double)>;

struct WriterSettings {
    const FileFormat& format;
    Size size;
    int depth = 8;      ///< One of the format's. 32, and any depth of OpenEXR, store linear light.
    int quality = 0;    ///< 1 to 100, or 0 for the format's default. 100 is lossless where the format can be.
    bool grey = false;  ///< The three channels are equal.
    bool alpha = false;                       ///< JPEG has none, and shows the picture on white.
    Primaries primaries = Primaries::srgb();  ///< Of the pixels handed in.
    SharedProfile profile = Profile::srgb();  ///< Of the file.
    Metadata metadata;
};

/// Collects a picture band by band in the file's own samples, then encodes it.
class PictureWriter {
public:
    explicit PictureWriter(const WriterSettings& settings);

    /// Takes `region` from images in the working encoding. `alpha` is needed if the settings promise it.
    void add(const Image& colour, const Image* alpha, Rect region);

    Bytes encode(const Progress& progress = {}, const std::stop_token& stop = {}) const;

private:
    bool isFloat() const;
    template <class T>
    void pack(std::span<const float> values, const float* offsets, int band, int x, int y);

    WriterSettings settings_;
    int colours_ = 3, bands_ = 3;
    ColourTransform transform_;
    PixelMemory samples_;
};

}  // namespace edgewise
