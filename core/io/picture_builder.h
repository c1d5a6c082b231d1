#pragma once

#include "core/io/picture.h"

namespace edgewise {

/// Throws unless a picture of this size may be opened. Call it on the header, before decoding.
void checkPictureSize(std::int64_t width, std::int64_t height);

/// The error for a file of a known format that does not decode.
[[noreturn]] void failAsDamaged(std::string_view format, std::string_view cause);

/// The error for a sound file of a kind that is not read, such as "a 12-bit JPEG file".
[[noreturn]] void failAsUnread(const std::string& kind);

/// For one, three or four channels of colour.
Profile::Model modelWith(int colours);

/// How a decoder's interleaved rows are laid out.
struct RasterLayout {
    enum class Sample { Byte, Word, Float };

    Size size;  ///< As stored, before orientation.
    Sample sample = Sample::Byte;
    /// Of the file's integers, if `sample` is wider. Words then hold them as they are, and floats from 0
    /// to 1.
    int bits = 0;
    Profile::Model model = Profile::Model::Colour;
    int bands = 3;
    int otherBands = 0;  ///< After the colours come these, then alpha if there is room. The rest are ignored.
    bool premultiplied = false;
    int orientation = 1;    ///< As in EXIF.
    SharedProfile profile;  ///< Null means sRGB for integers and linear Rec. 709 for floats.

    bool isFloatFile() const { return sample == Sample::Float && bits == 0; }
    int sampleBytes() const { return sample == Sample::Byte ? 1 : sample == Sample::Word ? 2 : 4; }
};

/// The one door by which pixels enter: every decoder hands its rows to this.
class PictureBuilder {
public:
    explicit PictureBuilder(RasterLayout layout);

    /// Takes `count` stored rows from `top`, `stride` bytes apart. Threads may add different rows at once.
    void addRows(int top, int count, const void* rows, std::ptrdiff_t stride);
    /// Takes all rows. Without a stride they have no gaps.
    void addAll(const void* rows, const std::stop_token& stop, std::ptrdiff_t stride = 0);

    Picture finish(Metadata metadata = {}, Warnings warnings = {}) &&;

private:
    template <class T>
    void pack(const void* rows, std::ptrdiff_t stride, Rect part);
    /// Each that is not empty.
    void normalise(const void* stored, const RgbRows& colour, std::span<float> alpha) const;

    RasterLayout layout_;
    int colours_;
    ColourTransform transform_;
    std::optional<PackedImage> packed_;  ///< In place of `colour_`.
    Image colour_, alpha_;
};

}  // namespace edgewise
