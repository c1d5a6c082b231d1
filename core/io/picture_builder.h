#pragma once

#include "core/io/picture.h"

/// What all decoders share: their errors, and the conversion of their rows into a Picture.
namespace edgewise {

/// Throws unless a picture of this size may be opened. Call it on the header, before decoding.
void checkPictureSize(std::int64_t width, std::int64_t height);

/// Throws the error for a file of a known format that does not decode. `cause` may be empty.
[[noreturn]] void failAsDamaged(std::string_view format, std::string_view cause);

/// Throws the error for a valid file of an unsupported kind, such as "a 12-bit JPEG file".
[[noreturn]] void failAsUnsupported(const std::string& kind);

/// The colour model that has this many colour channels: 1, 3 or 4.
Profile::Model modelWith(int colours);

/// How a decoder's interleaved rows are laid out.
struct RasterLayout {
    enum class Sample { Byte, Word, Float };

    Size size;  ///< As stored, before orientation.
    Sample sample = Sample::Byte;
    /// The bit depth of the file's integers if `sample` is wider than they are, else 0. Words then hold the
    /// integers unscaled, and floats hold them scaled to [0, 1].
    int bits = 0;
    Profile::Model model = Profile::Model::Colour;
    int bands = 3;  ///< Samples per pixel, of every kind.
    /// The number of bands to skip between the colours and alpha. There is alpha only if a band is left after
    /// these, and any further bands are ignored.
    int otherBands = 0;
    bool premultiplied = false;
    int orientation = 1;    ///< As in EXIF.
    SharedProfile profile;  ///< Null means sRGB for integers and linear Rec. 709 for floats.

    bool isFloatFile() const { return sample == Sample::Float && bits == 0; }
    int sampleBytes() const { return sample == Sample::Byte ? 1 : sample == Sample::Word ? 2 : 4; }
};

/// Converts a decoder's rows into a Picture: upright, planar, in the working encoding, with straight alpha.
/// Every decoder's pixels pass through it.
class PictureBuilder {
public:
    explicit PictureBuilder(RasterLayout layout);

    /// Takes `count` stored rows from `top`, `stride` bytes apart. Threads may add different rows at once.
    void addRows(int top, int count, const void* rows, std::ptrdiff_t stride);
    /// Adds all rows, in parallel. A `stride` of 0 means that there are no gaps between rows.
    void addAll(const void* rows, const std::stop_token& stop, std::ptrdiff_t stride = 0);

    /// Call it once all rows are added. An alpha channel that is wholly opaque is dropped.
    Picture finish(Metadata metadata = {}, Warnings warnings = {}) &&;

private:
    /// Copies the colour samples of `part` into `packed_`, turned upright. `rows` points to the first row of
    /// `part`.
    template <class T>
    void pack(const void* rows, std::ptrdiff_t stride, Rect part);
    /// Converts one stored row to working colour and straight alpha. An output that is empty is skipped.
    void normaliseRow(const void* stored, const RgbRows& colour, std::span<float> alpha) const;

    RasterLayout layout_;
    int colours_;  ///< Colour channels in the file: 1, 3 or 4.
    ColourTransform transform_;
    std::optional<PackedImage> packed_;  ///< Used in place of `colour_` if the samples can stay integers.
    Image colour_, alpha_;
};

}  // namespace edgewise
