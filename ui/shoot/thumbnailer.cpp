#include "ui/shoot/thumbnailer.h"

#include <QDir>
#include <QSaveFile>
#include <QStandardPaths>

#include "core/base/background.h"
#include "core/image/rows.h"
#include "core/io/checksum.h"
#include "core/io/metadata/sidecar.h"
#include "core/io/photo_info.h"
#include "core/output/thumbnail.h"
#include "ui/base/listing.h"
#include "ui/base/qt_text.h"
#include "ui/preview/screen_image.h"

namespace edgewise {
namespace {

/// The long side in pixels, which is enough for the grid on a screen at 200%.
constexpr int kThumbnailSide = 352;
/// The JPEG quality of the cache's files.
constexpr int kCachedQuality = 88;
/// How many files the cache retains, which comes to about 200 MB.
constexpr int kMostCached = 10'000;

/// This gets a tenth of a busy core, so that thumbnails still come during an export.
constexpr int kThumbnailNiceness = 10;

QDir cacheFolder() {
    return QStandardPaths::writableLocation(QStandardPaths::CacheLocation) + "/thumbnails";
}

/// The name depends on the photo's content, time and edits but not on its path, so that a moved folder keeps
/// its thumbnails.
QString cacheFileFor(const Path& photo, const EditsSummary& edits) {
    std::error_code ignored;
    return cacheFolder().filePath(QString("%1-%2-%3-%4-%5-%6.jpg")
                                      .arg(kThumbnailSide)
                                      .arg(toQt(checksum(readFileHead(photo))))
                                      .arg(file_size(photo, ignored))
                                      .arg(last_write_time(photo, ignored).time_since_epoch().count())
                                      .arg(orientationInSidecar(photo))
                                      .arg(toQt(edits.look)));
}

QImage imageOf(const Thumbnail& thumbnail) {
    const Rect all = thumbnail.colour->bounds();
    QImage image = screenImage(all, false);
    paintPixels(Pixels{thumbnail.colour}, all,
                {ColourTransform::writing(thumbnail.primaries, Profile::srgb())}, image, all);
    return image.scaled(kThumbnailSide, kThumbnailSide, Qt::KeepAspectRatio, Qt::SmoothTransformation);
}

/// Converts a thumbnail to the monitor's colours. The cache is in sRGB, so that it serves any monitor.
QImage forMonitor(QImage srgb, const SharedProfile& monitor) {
    const ColourTransform toMonitor = ColourTransform::writing(Primaries::srgb(), monitor);
    if (srgb.isNull() || toMonitor.isIdentity()) return srgb;
    Image colour({srgb.width(), srgb.height()}, 3);
    forEachPixel(colour.bounds(), [&](int x, int y) {
        for (int c = 0; c < 3; ++c) colour(c, x, y) = float(srgb.pixel(x, y) >> 8 * (2 - c) & 255) / 255;
    });
    const Rect all = colour.bounds();
    QImage shown = screenImage(all, false);
    paintPixels(Pixels{share(std::move(colour))}, all, {toMonitor}, shown, all);
    return shown;
}

/// Failures are ignored, because a cache that cannot be written only costs time.
void addToCache(const QImage& image, const QString& name) {
    cacheFolder().mkpath(".");
    if (QSaveFile file(name); file.open(QIODevice::WriteOnly) && image.save(&file, "JPEG", kCachedQuality))
        file.commit();
}

/// Deletes all but the newest `kMostCached` files.
void pruneCache() {
    QDir folder = cacheFolder();
    for (const QString& old : folder.entryList({"*.jpg"}, QDir::Files, QDir::Time).mid(kMostCached))
        folder.remove(old);
}

/// The work on one request, in two stages.
struct ThumbnailJob {
    explicit ThumbnailJob(const Thumbnailer::Request& given)
        : request(&given),
          editsFile(given.open ? given.open->file : findEditsFile(given.photo)),
          result{given.requestId} {
        const EditsSummary summary = summarise(editsFile);
        result.facts = {summary.rating ? *summary.rating : ratingOf(given.photo), summary.isEdited,
                        !summary.isReadable, !jpegPairedWith(given.photo).empty()};
        cacheFile = cacheFileFor(given.photo, summary);
    }

    /// The first stage takes the thumbnail from the cache, or else the one that is embedded in the photo's
    /// file.
    void loadExisting(const std::stop_token& stop) {
        result.isFinal = result.image.load(cacheFile, "JPEG");
        if (result.isFinal || request->open) return;
        const std::optional<Thumbnail> embedded = embeddedThumbnail(request->photo, kThumbnailSide, stop);
        if (!embedded) return;
        result.image = imageOf(*embedded);
        result.isFinal = embedded->isFinal && !result.facts.isEdited;
        if (result.isFinal) addToCache(result.image, cacheFile);
    }

    /// The second stage renders the photo with its edits, if the first gave no final thumbnail.
    void render(const std::stop_token& stop) {
        const Thumbnail thumbnail = request->open
                                        ? thumbnailOf(request->open->document, kThumbnailSide, stop)
                                        : renderThumbnail(request->photo, editsFile, kThumbnailSide, stop);
        result.image = imageOf(thumbnail);
        result.isFinal = true;
        result.facts.hasError = thumbnail.lacksEdits;
        if (!thumbnail.lacksEdits) addToCache(result.image, cacheFile);
    }

    const Thumbnailer::Request* request;
    EditsFile editsFile;
    QString cacheFile;
    Thumbnailer::Result result;
};

}  // namespace

Thumbnailer::~Thumbnailer() {
    running_.request_stop();
}

void Thumbnailer::setRequests(std::vector<Request> requests) {
    std::exchange(running_, {}).request_stop();
    worker_.run([this, requests = std::move(requests), stop = running_.get_token()] {
        try {
            inBackground(kThumbnailNiceness, [&] { serve(requests, stop); });
        } catch (const std::exception&) {  // Cancelled, or short of memory: the cells stay as they are.
            return;
        }
    });
}

void Thumbnailer::serve(const std::vector<Request>& requests, const std::stop_token& stop) {
    const auto advance = [&](ThumbnailJob& job, void (ThumbnailJob::*stage)(const std::stop_token&)) {
        if (stop.stop_requested()) throw Cancelled();
        try {
            (job.*stage)(stop);
        } catch (const Error&) {
            job.result.facts.hasError = job.result.isFinal = true;
        }
        Result result = job.result;
        result.image = forMonitor(result.image, job.request->monitor);
        mailbox_.post([this, result] { Q_EMIT resultReady(result); });
    };
    std::vector<ThumbnailJob> jobs;
    for (const Request& request : requests) advance(jobs.emplace_back(request), &ThumbnailJob::loadExisting);
    for (ThumbnailJob& job : jobs) {
        if (!job.result.isFinal) advance(job, &ThumbnailJob::render);
    }
    if (!requests.empty() && !std::exchange(hasPruned_, true)) pruneCache();
}

}  // namespace edgewise
