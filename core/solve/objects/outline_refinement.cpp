// Refines an enlarged outline by a graph cut in a narrow band around it. The unary term compares kernel
// density estimates of a pixel's colour among nearby samples of the object and of the background.

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/objects/graph_cut.h"
#include "core/solve/objects/object_colours.h"
#include "core/solve/objects/object_cut.h"

namespace edgewise {
namespace {

/// Samples on each side of a pixel, along each axis. They lie as far apart as the outline may move.
constexpr int kSamplesEachWay = 4;
/// The bandwidth of the density estimate, in objectFeatures, and the density that each side starts with.
constexpr float kKernelWidth = 0.02F, kLeastDensity = 0.02F;
/// The weight of a sample inside the band, whose own label is in doubt.
constexpr float kBandWeight = 0.3F;
/// In units of log odds: the weights of the previous label and of a stroke, and CutCosts::smoothness. A wide
/// brush may have strayed over the edge, so a stroke is not a hard constraint here.
constexpr float kOldLabelWeight = 0.3F, kMarkWeight = 3, kBandSmoothness = 2;

}  // namespace

Image refineOutline(const MarkedPhoto& marked, const Image& object, int slack) {
    return refineOutline(objectFeatures(marked.photo, marked.primaries), marked.marks, object, slack);
}

Image refineOutline(const Image& features, const Image& marks, const Image& object, int slack) {
    const Rect bounds = object.bounds();
    cv::Mat1b band;
    cv::morphologyEx(asMat(object) > 0.5, band, cv::MORPH_GRADIENT,
                     cv::getStructuringElement(cv::MORPH_ELLIPSE, {2 * slack + 1, 2 * slack + 1}));
    const auto isInBand = [&](int x, int y) { return band(y - bounds.top, x - bounds.left) != 0; };

    // A pixel favours the side on which more of the samples around it have its colour.
    const auto unaryAt = [&](int, int x, int y) {
        if (!isInBand(x, y))
            return object(0, x, y) > 0.5F ? CutCosts::kHardConstraint : -CutCosts::kHardConstraint;
        std::array density{kLeastDensity, kLeastDensity};
        const Rect around = Rect{x, y, x + 1, y + 1}.grown(kSamplesEachWay * slack) & bounds;
        const Rgb own{features(0, x, y), features(1, x, y), features(2, x, y)};
        for (int v = around.top; v < around.bottom; v += slack) {
            const std::array rows{features.at(0, around.left, v), features.at(1, around.left, v),
                                  features.at(2, around.left, v)};
            const float* labels = object.at(0, around.left, v);
            for (int i = 0; i < around.width(); i += slack) {
                float squaredDistance = 0;
                for (int c = 0; c < 3; ++c) squaredDistance += square(rows[c][i] - own[c]);
                density[labels[i] > 0.5F ? 1 : 0] += (isInBand(around.left + i, v) ? kBandWeight : 1) /
                                                     square(1 + squaredDistance / square(kKernelWidth));
            }
        }
        return std::log(density[1] / density[0]) + kOldLabelWeight * (2 * object(0, x, y) - 1) +
               kMarkWeight * std::trunc(marks(0, x, y));
    };
    return minimumCut({computeImage(object, 1, unaryAt), features, kBandSmoothness});
}

}  // namespace edgewise
