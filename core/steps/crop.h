#pragma once

#include "core/edit/step.h"
#include "core/solve/perspective/camera_angles.h"

/// The geometry of the Crop step, which the crop tool shares.
namespace edgewise {

/// Where a Crop step cuts.
struct CropBox {
    Size whole;    ///< The largest upright frame that the turned and straightened photo fills.
    Rect cropped;  ///< The part of that frame that remains, in its pixels.
};

/// `photo` is the size of `Document::uncropped`.
CropBox cropBoxOf(const Step& crop, Size photo);

/// The angles count in the photo as it is after mirroring and quarter turns.
/// The guides that the user has drawn, in source pixels. They are kept for editing: only the angles act.
std::vector<Segment> guidesOf(const Step& crop);
Step& setGuides(Step& crop, const std::vector<Segment>& guides);

CameraAngles anglesOf(const Step& crop);
Step& setAngles(Step& crop, CameraAngles angles);

/// Width over height that the crop is held to, or 0 if it is free.
double ratioOf(const Step& crop);

}  // namespace edgewise
