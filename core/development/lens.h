#pragma once

#include "core/edit/step.h"
#include "core/image/tone_table.h"
#include "core/io/lens_profile.h"

/// Corrects a lens by its profile and by sliders, for a raw file's development and for the Lens step.
/// Vignetting and colour fringes are corrected in place. Distortion joins the crop's resampling, which comes
/// last.
namespace edgewise {

/// The switch for the profile, and the sliders, whose controls go to `sliders`.
std::vector<Parameter> lensParameters(Parameter::Place sliders);

class LensCorrection {
public:
    /// `profile` may be null.
    LensCorrection(const Step& step, const Picture& photo, const LensProfile* profile);

    bool hasFringes() const { return red_ || blue_; }
    bool hasVignetting() const { return gains_.has_value(); }
    /// How far `withoutFringes` reads around a region, in source pixels.
    int reach() const;
    /// Covers what `withoutFringes` does.
    Hash fringeHash() const { return red_.hash().add(blue_.hash()); }

    /// A region of the input, with red and blue moved to where green is.
    Image withoutFringes(const StepInput& input, Rect region, int shrink) const;
    /// Changes a run of linear light.
    void undoVignetting(const PixelRun& run, int shrink) const;

private:
    Point axis_;
    double radius_;
    Distortion red_, blue_;
    std::optional<ToneTable> gains_;  ///< Over the squared distance from the axis.
};

/// Adds the distortion that the step corrects to the framing. `profile` may be null.
void addDistortion(const Step& step, const Picture& photo, const LensProfile* profile, Framing& framing);

}  // namespace edgewise
