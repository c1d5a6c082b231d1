// Times the sparse norm filter against OpenCV's edge-preserving filters, on 12 MP of RGB floats. All have the
// same threads, warm-up and number of runs.

#include <QProcess>
#include <opencv2/imgproc.hpp>
#include <opencv2/ximgproc/edge_filter.hpp>

#include "core/base/parallel.h"
#include "core/filter/reference.h"
#include "tests/bench/bench.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

/// The size at which filters are compared, and the smaller size at which the peers are shortlisted.
constexpr Size kFullSize{4000, 3000}, kShortlistSize{866, 577};

/// One of OpenCV's filters, with its settings.
struct Peer {
    std::string name;
    std::function<void(const cv::Mat& input, cv::Mat& output)> filter;
};

/// The fast guided filter (He and Sun 2015), each channel guided by itself. Its coefficients are found at a
/// quarter of the size. OpenCV's box filter and arithmetic have one thread, so they run in bands on all.
class FastGuidedFilter {
public:
    explicit FastGuidedFilter(int radius) : radius_(std::max(radius / kScale, 1)) {}

    void operator()(const cv::Mat& input, cv::Mat& output) {
        constexpr double kEpsilon = 0.01;
        cv::resize(input, small_, input.size() / kScale, 0, 0, cv::INTER_NEAREST);
        for (cv::Mat* each : {&squares_, &gain_, &offset_, &meanGain_, &meanOffset_})
            each->create(small_.size(), small_.type());
        inBands(small_, [&](cv::Range rows) {
            cv::multiply(small_.rowRange(rows), small_.rowRange(rows), squares_.rowRange(rows));
        });
        inBands(small_, [&](cv::Range rows) {
            cv::Mat mean = offset_.rowRange(rows), gain = gain_.rowRange(rows);
            blur(small_, offset_, rows);
            blur(squares_, gain_, rows);
            gain -= mean.mul(mean);
            cv::divide(gain, gain + cv::Scalar::all(kEpsilon), gain);
            mean -= gain.mul(mean);
        });
        inBands(small_, [&](cv::Range rows) {
            blur(gain_, meanGain_, rows);
            blur(offset_, meanOffset_, rows);
        });
        cv::resize(meanGain_, wideGain_, input.size());
        cv::resize(meanOffset_, output, input.size());
        parallelRows(0, input.rows,
                     [&](int y) { cv::accumulateProduct(wideGain_.row(y), input.row(y), output.row(y)); });
    }

private:
    static constexpr int kScale = 4;

    static void inBands(const cv::Mat& image, const std::function<void(cv::Range)>& work) {
        const int bands = threadCount();
        parallelFor(bands, [&](int i) { work({image.rows * i / bands, image.rows * (i + 1) / bands}); });
    }
    /// A band reads the rows beyond it, so bands leave no seams.
    void blur(const cv::Mat& from, cv::Mat& to, cv::Range rows) const {
        cv::blur(from.rowRange(rows), to.rowRange(rows), {2 * radius_ + 1, 2 * radius_ + 1});
    }

    int radius_;
    cv::Mat small_, squares_, gain_, offset_, meanGain_, meanOffset_, wideGain_;
};

/// Those of OpenCV's edge-preserving filters that accept floats and a window size.
std::vector<Peer> edgePreservingPeers(int radius) {
    namespace x = cv::ximgproc;
    const auto transform = [=](int mode) {
        return [=](const cv::Mat& in, cv::Mat& out) { x::dtFilter(in, in, out, radius, 0.1, mode); };
    };
    std::vector<Peer> peers{
        {"recursive domain transform", transform(x::DTF_RF)},
        {"normalised domain transform", transform(x::DTF_NC)},
        {"interpolated domain transform", transform(x::DTF_IC)},
        {"guided filter",
         [=](const cv::Mat& in, cv::Mat& out) { x::guidedFilter(in, in, out, radius, 0.01); }},
        {"adaptive manifolds",
         [=](const cv::Mat& in, cv::Mat& out) { x::amFilter(in, in, out, radius, 0.1); }},
        {"fast global smoother", [=](const cv::Mat& in, cv::Mat& out) {
             cv::Mat guide;
             in.convertTo(guide, CV_8U, 255);
             x::fastGlobalSmootherFilter(guide, in, out, radius * radius, 25);
         }}};
    // The bilateral filter's time grows with the window's area, so beyond this radius it cannot be fastest.
    constexpr int kWidestBilateral = 10;
    if (radius <= kWidestBilateral) {
        peers.push_back({"bilateral filter", [=](const cv::Mat& in, cv::Mat& out) {
                             cv::bilateralFilter(in, out, 2 * radius + 1, 0.1, radius);
                         }});
    }
    return peers;
}

/// The peer's best time in milliseconds. Throws if it destroys the picture or leaves it unchanged.
double timePeer(const Peer& peer, const cv::Mat& input) {
    cv::Mat output;
    const double time = bestTime([&] { peer.filter(input, output); });
    const double psnrToInput = cv::PSNR(input, output, 1);
    require(psnrToInput > 10 && psnrToInput < 70, peer.name);
    return time;
}

double perMegapixel(double time) {
    return time * 1e6 / double(kFullSize.area());
}

/// Times filters on one photo, and reports ours relative to the fastest peer.
class FilterComparison {
public:
    FilterComparison()
        : photo_(benchPhoto(kFullSize).photo().colour.whole()), input_(interleaved(*photo_, CV_32F)) {}

    void reportPeer(const Peer& peer) const {
        report("OpenCV " + peer.name, "%6.1f ms/MP", perMegapixel(timePeer(peer, input_)));
    }

    /// Finds and reports the fastest peer at this radius, against which later calls of reportOurs compare.
    /// All peers run on a small crop, and the best two on the whole photo.
    void findFastestPeer(int radius) {
        const cv::Mat small = input_(cv::Rect(0, 0, kShortlistSize.width, kShortlistSize.height)).clone();
        std::multimap<double, Peer> ranked;
        for (const Peer& peer : edgePreservingPeers(radius)) ranked.emplace(timePeer(peer, small), peer);
        // The order of the first two can change with the size.
        std::map<double, std::string> shortlist;
        for (auto peer = ranked.begin(); peer != std::next(ranked.begin(), 2); ++peer)
            shortlist[timePeer(peer->second, input_)] = peer->second.name;
        fastest_ = shortlist.begin()->first;
        report("r = " + std::to_string(radius) + ": OpenCV's fastest of " + std::to_string(ranked.size()),
               "%6.1f ms/MP  %s; next the %s, %.1f", perMegapixel(fastest_),
               shortlist.begin()->second.c_str(), shortlist.rbegin()->second.c_str(),
               perMegapixel(shortlist.rbegin()->first));
        fastGuided_ = timePeer({"fast guided filter", FastGuidedFilter(radius)}, input_);
        report("  Fast guided filter, at a quarter scale", "%6.1f ms/MP", perMegapixel(fastGuided_));
    }

    /// Our filter's best time in milliseconds, checked against the reference implementation. The filter is
    /// self-guided unless there is a guide.
    double time(const FilterOptions& options, const Image* guide = nullptr) const {
        Image result;
        const double time = bestTime([&] {
            result = {};
            result = guide ? jointFilter({*photo_, *guide}, photo_->bounds(), options)
                           : sparseNormFilter(*photo_, photo_->bounds(), options);
        });
        require(psnr(result, referenceFilter(*photo_, guide, options, {2000, 1500, 2024, 1508})) > 48,
                "the filter");
        return time;
    }

    double reportOurs(const std::string& what, const FilterOptions& options,
                      const Image* guide = nullptr) const {
        const double ours = time(options, guide);
        report("  " + what,
               "%6.1f ms/MP  %5.2f x the fastest's speed, %.2f x the fast guided filter's, %.2f x the domain "
               "transform's",
               perMegapixel(ours), fastest_ / ours, fastGuided_ / ours,
               domainTransformTime(kFullSize) / ours);
        return ours;
    }

    /// Reports Detail's own line of `--timings`, which includes unpacking the file's samples and the amount.
    void reportCommand(int radius) const {
        const Path input = scratch_ / "in.jpg", output = scratch_ / "out.jpg";
        if (!exists(input)) exportDocument(benchPhoto(kFullSize), input);
        double best = INFINITY;
        for (int run = 0; run <= kRuns; ++run) {
            QProcess command;
            command.start(EDGEWISE_PROGRAM, {"detail", fromPath(input), "-o", fromPath(output), "--force",
                                             "--timings", "--radius", QString::number(radius)});
            require(command.waitForFinished(-1) && command.exitCode() == 0, "the command");
            const QString line = command.readAllStandardError().split('\n').at(1);
            best = std::min(best, line.section(' ', 1, 1).toDouble());
        }
        const Image expected = rendered({readAsset(input), {makeStep("detail").set("radius", radius)}});
        require(psnr(*readPicture(output).colour.whole(), expected) > psnr(*photo_, expected) + 3,
                "the command");
        report("  As the command runs it", "%6.1f ms/MP  %5.2f x the domain transform's speed",
               perMegapixel(best), domainTransformTime(kFullSize) / best);
    }

    const Image& photo() const { return *photo_; }

private:
    Scratch scratch_;
    SharedImage photo_;
    cv::Mat input_;
    double fastest_ = 0, fastGuided_ = 0;
};

}  // namespace

void benchFilter() {
    FilterComparison comparison;
    comparison.reportPeer({"box filter, which keeps no edges", [](const cv::Mat& in, cv::Mat& out) {
                               cv::blur(in, out, {21, 21});
                           }});
    for (const int radius : {2, 8, 30, 64, 200, 10}) {
        comparison.findFastestPeer(radius);
        comparison.reportOurs("Sparse norm filter", {.radius = radius});
        if (radius == 2 || radius == 10 || radius == 200) comparison.reportCommand(radius);
        comparison.reportOurs("Soft window", {.radius = radius, .window = Window::Soft});
    }
    const Image guide = comparison.photo().copyChannels(1);
    comparison.reportOurs("Joint filter, three channels", {}, &guide);

    const double baseline = comparison.time({});
    for (const auto& [name, threshold] :
         {std::pair{"0.039", 0.039F}, {"0.03", 0.03F}, {"0.02", 0.02F}, {"0.01", 0.01F}})
        report(std::string("Threshold ") + name, "%6.2f x the time at 0.04",
               comparison.time({.threshold = threshold}) / baseline);
    double oneThread = 0;
    withThreads(1, [&] { oneThread = comparison.time({}); });
    report("All threads against one", "%6.2f x", oneThread / baseline);
}

}  // namespace edgewise
