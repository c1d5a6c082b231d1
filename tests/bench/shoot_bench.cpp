// Times the real window on a folder of 1,000 JPEG files of 24 MP. Each has a preview in its EXIF, as from a
// camera, and nothing is in the thumbnail cache.

#include <QDir>
#include <QListView>
#include <QSettings>
#include <QStandardPaths>

#include "core/base/stopwatch.h"
#include "core/image/rows.h"
#include "core/storage/sync.h"
#include "tests/bench/bench.h"
#include "tests/fixtures/editor.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

constexpr int kPhotos = 1000;

/// Makes the folder. Only a screenful of its files are distinct; the rest are hard links to those, so that
/// the folder fits on any disk.
Path makeShoot(const Scratch& scratch) {
    constexpr int kDistinctFiles = 20;
    Path folder = scratch / "shoot";
    std::filesystem::create_directory(folder);
    const Document photo = benchPhoto(k24Megapixels);
    const Bytes preview =
        readFile(scratch.exported(photo, "jpg", {.longSide = 160, .metadata = MetadataPolicy::None}));
    const Bytes jpeg = withExifPreview(
        readFile(scratch.exported(photo, "jpeg", {.metadata = MetadataPolicy::None})), preview);
    const auto name = [&](int i) { return folder / (std::to_string(i) + ".jpg"); };
    for (int i = 0; i < kPhotos; ++i) {
        i < kDistinctFiles ? writeFile(name(i), jpeg + Bytes(i, '\0'), Existing::Keep)
                           : std::filesystem::create_hard_link(name(i % kDistinctFiles), name(i));
    }
    return folder;
}

/// Milliseconds from `act` until the photo `name` is painted, from the read-ahead or as a draft.
double timeToPhoto(Editor& editor, const QString& name, const std::function<void()>& act) {
    bool painted = false;
    const QObject listener;
    QObject::connect(&editor.canvas(), &Canvas::painted, &listener,
                     [&] { painted = editor.session().name() == name && editor.canvas().showsPhoto(); });
    const Stopwatch watch;
    act();
    require(waitUntil([&] { return painted; }), "the photo did not show");
    return watch.milliseconds();
}

void reportOpening(const Scratch& scratch, const Path& folder) {
    std::filesystem::copy_file(folder / "0.jpg", scratch / "0.jpg");
    // The best times for one photo, for the folder with a full filmstrip, and for its final thumbnails.
    std::array<double, 3> best{INFINITY, INFINITY, INFINITY};
    for (int run = 0; run <= 2 * kRuns + 1; ++run) {
        QDir(QStandardPaths::writableLocation(QStandardPaths::CacheLocation) + "/thumbnails")
            .removeRecursively();
        QSettings().clear();
        Editor editor({}, kWindow);
        const int isFolder = run % 2;
        const Stopwatch watch;
        timeToPhoto(editor, "0.jpg",
                    [&] { editor.files().open(fromPath(isFolder ? folder : scratch / "0.jpg")); });
        if (isFolder) {
            const QListView& strip = *editor.control<QListView>("Filmstrip");
            const int last = strip.indexAt(strip.viewport()->rect().topRight()).row();
            require(editor.shoot().rowCount() == kPhotos &&
                        waitUntil([&] { return !editor.shoot().thumbnail(last).isNull(); }),
                    "the filmstrip");
        }
        best[isFolder] = std::min(best[isFolder], watch.milliseconds());
        require(waitUntil([&] { return editor.shoot().isComplete(); }), "the thumbnails");
        if (isFolder) best[2] = std::min(best[2], watch.milliseconds());
    }
    report("one photo, to its first frame", "%6.0f ms", best[0]);
    report("1,000 photos, to a frame and a full filmstrip", "%6.0f ms     %5.2f x one photo", best[1],
           best[1] / best[0]);
    report("the same, with no camera's preview left", "%6.0f ms     %5.2f x one photo", best[2],
           best[2] / best[0]);
}

/// Steps through edited photos with Ctrl+Right, and reports the latency and the peak memory.
void reportBrowsing(const Path& folder) {
    constexpr int kVisited = 120, kTimed = 40;
    const Edits look{
        .steps = {makeStep("adjust").set("shadows", 0.4), makeStep("detail").start(k24Megapixels)},
        .size = k24Megapixels};
    for (int i = 0; i <= kVisited; ++i) syncTo(folder / (std::to_string(i) + ".jpg"), look);
    QSettings().clear();
    Editor editor({}, kWindow);
    timeToPhoto(editor, "0.jpg", [&] { editor.files().open(fromPath(folder)); });
    std::vector<float> times;
    std::array<double, 2> peaks{};
    for (int i = 0; i < kVisited; ++i) {
        const bool isTimed = i % (kVisited / kTimed) == 0;
        if (isTimed)
            require(editor.settle() && waitUntil([&] { return editor.shoot().readAhead().isIdle(); }),
                    "reading ahead");
        const double time =
            timeToPhoto(editor, QString("%1.jpg").arg(i + 1), [] { pressKeys(Qt::CTRL | Qt::Key_Right); });
        if (isTimed) times.push_back(float(time));
        // An edit gives each photo an undo history, which is retained after moving on.
        editor.session().edit("Rate", [](Document& document) { document.rating = 3; });
        editor.shoot().sidecarLink().flush();
        peaks[2 * i / kVisited] = std::max(peaks[2 * i / kVisited], residentGigabytes());
    }
    const float time95 = percentile(times, 0.95);
    report("the next photo, edited and read ahead",
           "%6.1f ms at the 95th percentile, %.2f slider frames; median %.1f", time95,
           time95 / domainTransformTime(kFrameBaselineSize), percentile(times, 0.5));
    report("walking through 120 photos", "%6.2f GB at most in the first 60, %.2f GB in the last", peaks[0],
           peaks[1]);
}

}  // namespace

void benchShoot() {
    const Scratch scratch;
    const Path folder = makeShoot(scratch);
    reportOpening(scratch, folder);
    reportBrowsing(folder);
}

}  // namespace edgewise
