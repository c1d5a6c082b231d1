#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"
#include "core/image/rows.h"
#include "core/solve/objects/graph_cut.h"
#include "core/solve/objects/object_colours.h"
#include "core/solve/objects/object_cut.h"

namespace edgewise {
namespace {

constexpr int kSamplesEachWay = 4;  // They lie as far apart as the outline may move.
constexpr float kKernelWidth = 0.02F, kLeastLikeness = 0.02F;
constexpr float kBandWeight = 0.3F;  // Of a sample whose own side is in doubt.
/// In the units of log odds. A wide brush may have strayed over the edge, so its mark is no law here.
constexpr float kOldLabel = 0.3F, kMark = 3, kBandTension = 2;

}  // namespace

Image sharpenObject(const MarkedPhoto& marked, const Image& object, int slack) {
    const Image features = objectFeatures(marked.photo, marked.primaries);
    const Rect bounds = object.bounds();
    cv::Mat1b band;
    cv::morphologyEx(asMat(object) > 0.5, band, cv::MORPH_GRADIENT,
                     cv::getStructuringElement(cv::MORPH_ELLIPSE, {2 * slack + 1, 2 * slack + 1}));
    const auto isInBand = [&](int x, int y) { return band(y - bounds.top, x - bounds.left) != 0; };

    // A pixel leans to the side on which more of those around it have its colour.
    const auto leaningAt = [&](int, int x, int y) {
        if (!isInBand(x, y)) return object(0, x, y) > 0.5F ? CutCosts::kSettled : -CutCosts::kSettled;
        std::array likeness{kLeastLikeness, kLeastLikeness};
        const Rect around = Rect{x, y, x + 1, y + 1}.grown(kSamplesEachWay * slack) & bounds;
        for (int v = around.top; v < around.bottom; v += slack) {
            for (int u = around.left; u < around.right; u += slack) {
                float apart = 0;
                for (int c = 0; c < 3; ++c) apart += square(features(c, u, v) - features(c, x, y));
                likeness[object(0, u, v) > 0.5F ? 1 : 0] +=
                    (isInBand(u, v) ? kBandWeight : 1) / square(1 + apart / square(kKernelWidth));
            }
        }
        return std::log(likeness[1] / likeness[0]) + kOldLabel * (2 * object(0, x, y) - 1) +
               kMark * std::trunc(marked.marks(0, x, y));
    };
    return cheapestCut({computeImage(object, 1, leaningAt), features, kBandTension});
}

}  // namespace edgewise
