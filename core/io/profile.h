#pragma once

#include <memory>
#include <optional>

#include "core/image/primaries.h"
#include "core/io/files.h"
#include "core/io/tone_curve.h"

namespace edgewise {

/// Diffuse white in HDR video (ITU-R BT.2408), which becomes 1.
constexpr double kWhiteNits = 203;

struct Profile;
using SharedProfile = std::shared_ptr<const Profile>;

/// An ICC profile: what the numbers in a file mean.
struct Profile {
    enum class Model { Grey, Colour, Cmyk };

    enum class Light { Standard, Pq, Hlg };

    Bytes icc;  ///< Empty for what ICC cannot say, such as an HDR curve. Such a profile serves only for
                ///< reading.
    std::string name;
    Model model = Model::Colour;
    /// Whether it is more than primaries and curves. Such a profile is applied by Little CMS, and
    /// `primaries` are then those of a space wide enough to edit its colours in.
    bool usesTables = false;
    Primaries primaries = Primaries::srgb();
    std::array<ToneCurve, 3> curves;
    Light light = Light::Standard;
    /// From PNG's gAMA chunk, which writers also put on masks, whose values are no colours.
    bool isHint = false;

    /// Throws Error unless the bytes are a grey, RGB or CMYK profile.
    static SharedProfile parse(Bytes icc);
    static SharedProfile srgb();
    /// With the sRGB curve unless a gamma is given.
    static SharedProfile of(const Primaries& primaries, std::optional<double> gamma = {});
    static SharedProfile grey(double gamma);
    static SharedProfile linear(const Primaries& primaries);
    /// "srgb", "p3", "adobe", "prophoto", "rec2020", or else the path of an RGB profile.
    static SharedProfile find(const std::string& nameOrFile);
};

/// "Display P3", or "RGB" for primaries without a name.
std::string nameOf(const Primaries& primaries);

/// Between a profile's values and the working encoding. One object may serve many threads.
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
    Matrix3 matrix_{};
    std::shared_ptr<void> tables_;
};

}  // namespace edgewise
