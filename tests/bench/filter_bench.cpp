// The filter beside OpenCV's, on 12 MP of RGB floats. All have the same threads and write into memory that
// has been touched before.

#include <hwy/targets.h>

#include <opencv2/imgproc.hpp>
#include <opencv2/ximgproc/edge_filter.hpp>

#include "core/base/parallel.h"
#include "core/filter/reference.h"
#include "tests/bench/bench.h"

namespace edgewise {

void benchFilter() {
    constexpr double kMegapixels = 12;
    const Document document = benchPhoto({4000, 3000});
    const Image photo = document.photo().colour.whole()->copy();
    const cv::Mat input = interleaved(photo, CV_32F);
    cv::Mat output = input.clone();
    cv::setNumThreads(threadCount());

    const double peer =
        bestTime([&] { cv::ximgproc::dtFilter(input, input, output, 10, 0.1, cv::ximgproc::DTF_RF); });
    const auto line = [&](const std::string& what, double time) {
        report(what, "%6.1f ms/MP  %5.2f x the domain transform's speed", time / kMegapixels, peer / time);
    };
    line("OpenCV recursive domain transform", peer);
    line("OpenCV guided filter, r = 10",
         bestTime([&] { cv::ximgproc::guidedFilter(input, input, output, 10, 0.01); }, 1));
    line("OpenCV bilateral filter, r = 10",
         bestTime([&] { cv::bilateralFilter(input, output, 21, 0.1, 5); }, 1));
    line("OpenCV box filter, r = 10", bestTime([&] { cv::blur(input, output, {21, 21}); }));

    // A large window is checked on a strip, where the reference is affordable.
    const Image strip = photoPixels({500, 24});
    const auto timeSelfGuided = [&](const FilterOptions& options) {
        require(psnr(sparseNormFilter(strip, strip.bounds(), options),
                     referenceFilter(strip, nullptr, options)) > 50,
                "the filter");
        return bestTime([&] { sparseNormFilter(photo, photo.bounds(), options); }, 4);
    };
    for (const int radius : {2, 10, 200})
        line("Sparse norm filter, r = " + std::to_string(radius), timeSelfGuided({.radius = radius}));
    for (const int radius : {10, 200})
        line("Soft window, r = " + std::to_string(radius),
             timeSelfGuided({.radius = radius, .window = Window::Soft}));

    const Image guide = photo.copyChannels(1);
    const Image stripGuide = strip.copyChannels(1);
    require(psnr(jointFilter({strip, stripGuide}, strip.bounds(), {}),
                 referenceFilter(strip, &stripGuide, {})) > 50,
            "the joint filter");
    line("Joint filter, three channels, r = 10", bestTime(
                                                     [&] {
                                                         jointFilter({photo, guide}, photo.bounds(), {});
                                                     },
                                                     4));
#if HWY_ARCH_X86
    if ((hwy::SupportedTargets() & HWY_AVX2) != 0) {
        hwy::SetSupportedTargetsForTest(HWY_AVX2);
        line("Limited to AVX2, r = 10", timeSelfGuided({}));
        hwy::SetSupportedTargetsForTest(0);
    }
#endif
    std::array<double, 2> times{};
    for (const int threads : {1, 2}) withThreads(threads, [&] { times[threads - 1] = timeSelfGuided({}); });
    report("Two threads against one", "%6.2f x", times[0] / times[1]);
}

}  // namespace edgewise
