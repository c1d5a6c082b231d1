#pragma once

#include <memory>
#include <optional>

#include "core/image/primaries.h"
#include "core/io/files.h"
#include "core/io/transfer_curve.h"

/// Colour profiles, and conversion between them and the working encoding (the extended sRGB curve).
namespace edgewise {

/// The luminance of diffuse white in HDR video (ITU-R BT.2408), which is mapped to a linear value of 1.
constexpr double kWhiteNits = 203;

struct Profile;
using SharedProfile = std::shared_ptr<const Profile>;

/// An ICC profile: what the numbers in a file mean.
struct Profile {
    enum class Model { Grey, Colour, Cmyk };

    /// The dynamic range: standard, or HDR by the perceptual quantiser or by hybrid log-gamma.
    enum class Light { Standard, Pq, Hlg };

    /// The profile's bytes. Empty for a colour space that ICC cannot describe, such as one with an HDR curve.
    /// Such a profile serves only for reading.
    Bytes icc;
    std::string name;
    Model model = Model::Colour;
    /// Whether the profile needs lookup tables, and not just primaries and curves. It is then applied by
    /// Little CMS, and `primaries` are those of a space wide enough to edit its colours in.
    bool usesTables = false;
    Primaries primaries = Primaries::srgb();
    std::array<TransferCurve, 3> curves;
    Light light = Light::Standard;
    /// Whether the profile was made from PNG's gAMA and cHRM chunks. Writers put gAMA on masks too, whose
    /// values are not colours, so code that reads a mask undoes such a profile's curve.
    bool isHint = false;

    /// Throws Error unless the bytes are a grey, RGB or CMYK profile.
    static SharedProfile parse(Bytes icc);
    static SharedProfile srgb();
    /// An RGB profile with these primaries. It has the sRGB curve unless a gamma is given.
    static SharedProfile of(const Primaries& primaries, std::optional<double> gamma = {});
    static SharedProfile grey(double gamma);
    static SharedProfile linear(const Primaries& primaries);
    /// The built-in profile "srgb", "p3", "adobe", "prophoto" or "rec2020". Any other text is read as the
    /// path of an RGB profile.
    static SharedProfile find(const std::string& nameOrFile);
};

/// The usual name of the primaries, such as "Display P3", or "RGB" if they have none.
std::string nameOf(const Primaries& primaries);

/// Converts pixels between a profile's values and the working encoding. One object may serve many threads.
class ColourTransform {
public:
    /// From the profile's values into the working encoding, with the profile's own `primaries`.
    static ColourTransform reading(SharedProfile from);
    /// From the working encoding into the profile's values. Results may lie outside [0, 1].
    static ColourTransform writing(const Primaries& from, SharedProfile to);

    /// Whether `apply` would leave every value as it is.
    bool isIdentity() const;
    /// Converts in place. A grey value is in `rows[0]`; `black` is the fourth ink of CMYK.
    void apply(const RgbRows& rows, std::span<const float> black = {}) const;

private:
    ColourTransform(SharedProfile profile, bool reading) : profile_(std::move(profile)), reading_(reading) {}
    void applyTables(const RgbRows& rows, std::span<const float> black) const;

    SharedProfile profile_;
    bool reading_;
    bool convertsPrimaries_ = false;
    Matrix3 matrix_{};  ///< Converts linear light to the profile's primaries, if `convertsPrimaries_`.
    std::shared_ptr<void> tables_;  ///< The Little CMS transform, if the profile uses tables.
};

}  // namespace edgewise
