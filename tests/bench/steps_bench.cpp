// Times each step on a whole 24 MP photo, in units of one Detail step, and the solvers against their
// counterparts in OpenCV and Eigen.

#include <Eigen/SparseCore>
#include <opencv2/imgproc.hpp>
#include <opencv2/photo.hpp>
#include <thread>

#include "core/base/stopwatch.h"
#include "core/document/registry.h"
#include "core/edit/coverage.h"
#include "core/filter/sparse_norm.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/render/renderer.h"
#include "core/render/selection_pictures.h"
#include "core/solve/regions/normalized_cut.h"
#include "core/solve/regions/region_tree.h"
#include "tests/bench/bench.h"
#include "ui/tools/gestures.h"

namespace edgewise {
namespace {

/// Renders the document tile by tile with an empty cache, as an export does, and returns the last tile.
Pixels renderWholePhoto(const Document& document, const std::stop_token& stop = {}) {
    Pixels last;
    RenderCache cache(0);
    Renderer renderer(document, cache, {stop});
    renderer.renderTiles(renderer.size(), renderer.size().rect(),
                         [&](const Pixels& pixels, Rect) { last = pixels; });
    return last;
}

/// The best time of renderWholePhoto in milliseconds. Throws if the steps leave the last tile unchanged.
double timeWholePhoto(const Document& document) {
    Pixels last;
    const double time = bestTime([&] { last = renderWholePhoto(document); });
    const float change = worstDifference(*last.colour, *document.photo().colour.part(last.colour->bounds()));
    require(change > 0.01F && std::isfinite(change), std::string(document.steps[0].type->key));
    return time;
}

/// Milliseconds from a stop request until a render has ended: the worst of four moments of asking.
double timeCancelling(const Document& document) {
    double worst = 0;
    for (const int delay : {15, 45, 75, 105}) {
        std::jthread worker([&](const std::stop_token& stop) {
            try {
                for (;;) renderWholePhoto(document, stop);
            } catch (const Cancelled&) {
                return;
            }
        });
        std::this_thread::sleep_for(std::chrono::milliseconds(delay));
        const Stopwatch watch;
        worker = {};
        worst = std::max(worst, watch.milliseconds());
    }
    return worst;
}

/// The document's photo, without steps, with `change` applied to every sample.
Document withSamplesMapped(const Document& document,
                           const std::function<float(float value, int x, int y)>& change) {
    const Image pixels = document.photo().colour.whole()->copy();
    Asset asset = *document.source.file;
    asset.picture.colour =
        share(computeImage(pixels, 3, [&](int c, int x, int y) { return change(pixels(c, x, y), x, y); }));
    asset.hash.add("changed");
    return {std::make_shared<Asset>(asset)};
}

void benchPasting() {
    Document document = benchPhoto({2400, 1800});
    Step paste = makeStep("paste").set("x", 130).set("y", 110);
    paste.selection("region") = megapixelAround({1070, 790});
    document.steps = {paste};
    Image ours;
    const double time = bestTime([&] {
        RenderCache cache(0);
        ours = Renderer(document, cache, {}).render({490, 440, 1910, 1360}).colour->copy();
    });
    const cv::Mat photo = interleaved(*document.photo().colour.whole(), CV_8U);
    cv::Mat output = photo.clone();
    const auto clone = [&] {
        cv::Mat mask = cv::Mat::zeros(photo.size(), CV_8U);
        cv::ellipse(mask, {1070, 790}, {700, 455}, 0, 0, 360, 255, cv::FILLED);
        cv::seamlessClone(photo, photo, mask, {1200, 900}, output, cv::NORMAL_CLONE);
    };
    const double peer = bestTime(clone);
    require(std::abs(ours(1, 1200, 900) - float(output.at<cv::Vec3b>(900, 1200)[1]) / 255) < 0.05F,
            "the paste");
    report("Paste, 1 MP region, converged", "%6.0f ms     %5.1f x the speed of cv::seamlessClone", time,
           peer / time);
}

void benchSelecting() {
    const Document document = documentOf(samplePixels("coffee.png", {0, 0, 600, 400}));
    const Stroke subject{.width = 8, .samples = {{{250, 140}}, {{330, 150}}}};
    const Stroke rest{.kind = Stroke::Kind::Erase,
                      .width = 8,
                      .samples = {{{30, 380}}, {{30, 30}}, {{570, 10}}, {{570, 380}}}};
    const Selection selection{
        {makePart("quick").set("strokes", Strokes{SharedStroke(subject), SharedStroke(rest)})}};
    Image mask;
    const double time = bestTime([&] {
        RenderCache cache(0);
        mask = renderCoverage(selection, Renderer(document, cache, {}).input(), {0, 0, 600, 400}, 1);
    });
    require(mask(0, 290, 160) > 0.9F && mask(0, 540, 200) < 0.1F, "quick select");
    const cv::Mat photo = interleaved(*document.photo().colour.whole(), CV_8U);
    const double peer = bestTime([&] {
        cv::Mat seeds(photo.size(), CV_8U, cv::GC_PR_BGD), background, foreground;
        cv::line(seeds, {250, 140}, {330, 150}, cv::GC_FGD, 8);
        cv::polylines(seeds, std::vector<cv::Point>{{30, 380}, {30, 30}, {570, 10}, {570, 380}}, false,
                      cv::GC_BGD, 8);
        cv::grabCut(photo, seeds, {}, background, foreground, 3, cv::GC_INIT_WITH_MASK);
    });
    report("Quick select, 600 x 400", "%6.0f ms     %5.1f x the speed of cv::grabCut", time, peer / time);
}

/// Times Remove and the mattes from an empty cache to the exact pixels, relative to a Detail step on the
/// whole photo.
void benchRetouching() {
    const Document photo = benchPhoto(k24Megapixels);
    const double detailTime = timeWholePhoto({photo.source, {makeStep("detail")}});
    const auto reportCase = [&](const std::string& what, const Document& document, Rect region,
                                const auto& isRight) {
        std::array<double, 2> times{};
        for (const int shrink : {4, 1}) {
            times[shrink == 1 ? 0 : 1] = bestTime([&] {
                RenderCache cache(0);
                const Pixels made = Renderer(document, cache, {}).render(region.shrunk(shrink), shrink);
                require(shrink > 1 || isRight(made), what);
            });
        }
        report(what, "%6.0f ms     %5.1f Detail steps; a draft in %.0f ms; cancels in %.0f ms", times[0],
               times[0] / detailTime, times[1], timeCancelling(document));
    };
    const Rect middle{2900, 1900, 3100, 2100};
    reportCase("Remove, a 1 MP hole",
               {photo.source, {makeStep("remove").set("region", megapixelAround({3000, 2000}))}},
               middle.grown(700), [&](const Pixels& made) {
                   return psnr(made.colour->copy(middle), *photo.photo().colour.part(middle)) < 30;
               });

    // A head of 2000 x 2600 pixels with a fringe of strands, against blue.
    const auto radiusAt = [](int x, int y) {
        return float(std::hypot((x - 3000) / 1000., (y - 2000) / 1300.));
    };
    const auto alphaAt = [&](int x, int y) {
        const float strand = std::sin(500 * std::atan2(float(y - 2000), float(x - 3000)));
        return smoothStep(1.02F, 0.98F, radiusAt(x, y) + 0.05F * strand);
    };
    const SharedImage fur = photo.photo().colour.whole();
    Asset head = *photo.source.file;
    head.hash.add("head");
    head.picture.colour = share(computeImage(*fur, 3, [&](int c, int x, int y) {
        return std::lerp(0.25F * float(c + 1), (*fur)(c, x, y), alphaAt(x, y));
    }));
    const Points outline = ellipseIn({2000, 700}, {4000, 3300});
    Stroke around{.width = 250};
    for (const Point point : outline) around.samples.push_back({point});
    const Selection matte{{makePart("polygon").set("points", outline),
                           makePart("matte").set("strokes", Strokes{SharedStroke(around)})}};
    reportCase("A hair matte of a whole head", cutOut({std::make_shared<Asset>(head)}, matte),
               {1800, 500, 4200, 3500}, [&](const Pixels& made) {
                   const Image fringe = made.alpha->copy({3930, 1900, 4070, 2100});
                   return psnr(fringe, computeImage(fringe, 1,
                                                    [&](int, int x, int y) { return alphaAt(x, y); })) > 15;
               });

    // The same head as a tree before the sky, which is darkened.
    Step darken = makeStep("adjust").set("exposure", -2);
    darken.mask = {{makePart("polygon").set("points", outline), makePart("invert"), makePart("sky")}};
    reportCase("A sky matte, with Adjust under it", {std::make_shared<Asset>(head), {darken}},
               photo.photo().size().rect(),
               [](const Pixels& made) { return (*made.colour)(2, 500, 500) < 0.5F; });
}

/// The filter's weights w_ij as a stored sparse matrix, which Affinity multiplies by without storing it.
Eigen::SparseMatrix<float, Eigen::RowMajor> explicitAffinity(const Image& guide, int radius) {
    const int width = guide.width(), count = width * guide.height();
    Eigen::SparseMatrix<float, Eigen::RowMajor> matrix(count, count);
    matrix.reserve(Eigen::Index(count) * (2 * radius + 1) * (2 * radius + 1));
    for (int i = 0; i < count; ++i) {
        matrix.startVec(i);
        const Rect window =
            Rect{i % width, i / width, i % width + 1, i / width + 1}.grown(radius) & guide.bounds();
        for (int y = window.top; y < window.bottom; ++y) {
            for (int x = window.left; x < window.right; ++x) {
                matrix.insertBack(i, y * width + x) =
                    sparseNormWeight(guide(0, x, y) - guide(0, i % width, i / width), FilterOptions().p,
                                     FilterOptions().threshold);
            }
        }
    }
    matrix.finalize();
    return matrix;
}

void benchMatrixProduct() {
    const Image grey = greyImage(photoPixels({256, 256}));
    for (const int radius : {2, 8, 16}) {
        const Affinity affinity(grey, {.radius = radius});
        const auto matrix = explicitAffinity(affinity.weights().guide(), radius);
        const Eigen::VectorXf scale =
            (matrix * Eigen::VectorXf::Ones(matrix.cols())).cwiseSqrt().cwiseInverse();
        const Eigen::VectorXf start = Eigen::VectorXf::Random(matrix.cols());
        Eigen::VectorXf theirs = start;
        Eigen::VectorXd ours;
        withThreads(1, [&] {  // Eigen's product has one thread.
            const double peer =
                bestTime([&] { theirs = scale.cwiseProduct(matrix * scale.cwiseProduct(start)); });
            const double time = bestTime([&] {
                affinity.multiply({(ours = start.cast<double>()).data(), std::size_t(start.size())});
            });
            report("Filter as matrix product, r = " + std::to_string(radius),
                   "%6.2f ms     %5.1f x the speed of a sparse matrix", time, peer / time);
        });
        require((ours.cast<float>() - theirs).norm() < 0.01F * theirs.norm(), "the matrix product");
    }
}

}  // namespace

void benchSteps() {
    const Document photo = benchPhoto(k24Megapixels);
    const double detailTime = timeWholePhoto({photo.source, {makeStep("detail")}});
    const auto reportCase = [&](const Document& input, const Step& step) {
        const Document document{input.source, {step}};
        const double time = timeWholePhoto(document);
        report((step.name.empty() ? std::string(step.type->label) : step.name) + ", 24 MP",
               "%6.0f ms     %5.1f Detail steps; cancels in %.0f ms", time, time / detailTime,
               timeCancelling(document));
    };
    const auto named = [](const std::string& name, Step step) {
        step.name = name;
        return step;
    };
    reportCase(photo, makeStep("detail"));
    reportCase(photo, named("Detail as the editor starts it", makeStep("detail").start(k24Megapixels)));
    Step masked = makeStep("detail");
    masked.mask = megapixelAround({5500, 3700});
    reportCase(photo, named("Detail in a mask of 0.8 MP", masked));
    Step colorize = makeStep("colorize");
    colorize.strokes("strokes") = scatteredStrokes(k24Megapixels, 200);
    reportCase(benchPhoto(k24Megapixels, true), colorize);
    reportCase(withSamplesMapped(photo, [](float value, int x,
                                           int y) { return x % 97 == 5 && y % 89 == 5 ? 0.95F : value; }),
               makeStep("despeckle"));
    reportCase(photo, makeStep("tonemap"));
    const Document noisy = withSamplesMapped(photo, [](float value, int x, int y) {
        return 0.7F * value + 0.01F * float((x * 7 + y * y) % 11 - 5);
    });
    reportCase(noisy, makeStep("denoise"));
    reportCase(noisy, makeStep("flash").attach("guide", photo.source));
    reportCase(photo, makeStep("deblur").set("shape", "motion").set("length", 15));
    reportCase(photo, makeStep("adjust").set("exposure", 0.5));
    reportCase(photo, named("Adjust's highlights and shadows",
                            makeStep("adjust").set("shadows", 0.6).set("highlights", -0.6)));
    reportCase(withSamplesMapped(photo, [](float value, int x,
                                           int y) { return (x + y / 3) % 400 < 3 ? 0.95F : value / 2; }),
               makeStep("scratches"));
}

void benchSolvers() {
    benchRetouching();
    benchPasting();
    benchSelecting();
    benchMatrixProduct();
    const Document document = benchPhoto(k24Megapixels);
    const int shrink = k24Megapixels.shrinkToFit(RegionTree::kSolvedPixels);
    const double time = bestTime([&] {
        const RegionTree tree(document.photo().colour.shrunk(shrink, k24Megapixels.shrunk(shrink).rect()),
                              Primaries::srgb());
        require(cv::norm(tree.labels(12), cv::NORM_INF) == 11, "the regions");
    });
    report("Regions of a 24 MP photo", "%6.0f ms", time);
}

}  // namespace edgewise
