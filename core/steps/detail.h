#pragma once

#include "core/edit/step.h"
#include "core/filter/sparse_norm.h"

namespace edgewise {

/// Up to this radius, in pixels, stronger detail counts as sharpening, and beyond it as clarity.
constexpr int kWidestSharpening = 4;

/// The ways in which a retired version of Detail differs from the newest.
struct DetailVariant {
    /// Changes the filter's options at full size. May be null.
    void (*adapt)(FilterOptions& options) = nullptr;
    bool gatesByTexture = true;  ///< Whether wide radii and Keep features use the texture map.
    bool followsDenoise = true;  ///< Whether it allows for the noise that earlier steps have removed.
};

Operation analyseDetail(const DetailVariant& variant, const Step& step, const StepInput& input);
std::optional<int> detailSpread(const DetailVariant& variant, const Step& step);
/// A `View::show` that displays the step's change around middle grey.
void showDifference(Image& result, const Image& input);

/// Gives a declaration of Detail its functions.
template <const DetailVariant& kVariant>
StepType withDetailFunctions(StepType type) {
    std::ranges::find(type.views, "Detail", &View::label)->show = showDifference;
    type.analyse = [](const Step& step, const StepInput& input) {
        return analyseDetail(kVariant, step, input);
    };
    type.spread = [](const Step& step) { return detailSpread(kVariant, step); };
    return type;
}

}  // namespace edgewise
