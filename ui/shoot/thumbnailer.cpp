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
#include "ui/base/qt_text.h"
#include "ui/preview/screen_image.h"

namespace edgewise {
namespace {

constexpr int kThumbnailSide = 224;  // Enough for the filmstrip on a screen at 200%.
constexpr int kCachedQuality = 88;
constexpr int kMostCached = 10'000;  // About 100 MB.

constexpr int kThumbnailNiceness = 10;  // A tenth of a busy core, so that they still come during an export.

QDir cacheFolder() {
    return QStandardPaths::writableLocation(QStandardPaths::CacheLocation) + "/thumbnails";
}

/// By what the photo is and not where, so that a moved folder keeps its thumbnails.
QString cacheFileFor(const Path& photo, const EditsSummary& edits) {
    std::error_code ignored;
    return cacheFolder().filePath(QString("%1-%2-%3-%4-%5.jpg")
                                      .arg(toQt(checksum(headOf(photo))))
                                      .arg(file_size(photo, ignored))
                                      .arg(last_write_time(photo, ignored).time_since_epoch().count())
                                      .arg(orientationInSidecar(photo))
                                      .arg(toQt(edits.look)));
}

QImage imageOf(const Thumbnail& thumbnail) {
    const Rect all = thumbnail.colour->bounds();
    QImage image = screenImage(all, false);
    paintPixels({thumbnail.colour}, all, {ColourTransform::writing(thumbnail.primaries, Profile::srgb())},
                image, all);
    return image.scaled(kThumbnailSide, kThumbnailSide, Qt::KeepAspectRatio, Qt::SmoothTransformation);
}

/// The cache is in sRGB, so that it serves any monitor.
QImage forMonitor(QImage srgb, const SharedProfile& monitor) {
    const ColourTransform toMonitor = ColourTransform::writing(Primaries::srgb(), monitor);
    if (srgb.isNull() || toMonitor.isIdentity()) return srgb;
    Image colour({srgb.width(), srgb.height()}, 3);
    forEachPixel(colour.bounds(), [&](int x, int y) {
        for (int c = 0; c < 3; ++c) colour(c, x, y) = float(srgb.pixel(x, y) >> 8 * (2 - c) & 255) / 255;
    });
    const Rect all = colour.bounds();
    QImage shown = screenImage(all, false);
    paintPixels({share(std::move(colour))}, all, {toMonitor}, shown, all);
    return shown;
}

/// A cache that cannot be written only costs time.
void addToCache(const QImage& image, const QString& name) {
    cacheFolder().mkpath(".");
    if (QSaveFile file(name); file.open(QIODevice::WriteOnly) && image.save(&file, "JPEG", kCachedQuality))
        file.commit();
}

void pruneCache() {
    QDir folder = cacheFolder();
    for (const QString& old : folder.entryList({"*.jpg"}, QDir::Files, QDir::Time).mid(kMostCached))
        folder.remove(old);
}

/// One order on its way.
struct Sheet {
    explicit Sheet(const Thumbnailer::Order& given)
        : order(&given),
          kept(given.open ? given.open->file : findEditsFile(given.photo)),
          result{given.ticket} {
        const EditsSummary summary = summarise(kept);
        result.facts = {summary.rating ? *summary.rating : ratingOf(given.photo), summary.isEdited,
                        !summary.isReadable};
        cacheFile = cacheFileFor(given.photo, summary);
    }

    void glance(const std::stop_token& stop) {
        result.isFinal = result.image.load(cacheFile, "JPEG");
        if (result.isFinal || order->open) return;
        const std::optional<Thumbnail> embedded = embeddedThumbnail(order->photo, kThumbnailSide, stop);
        if (!embedded) return;
        result.image = imageOf(*embedded);
        result.isFinal = embedded->isFinal && !result.facts.isEdited;
        if (result.isFinal) addToCache(result.image, cacheFile);
    }

    void render(const std::stop_token& stop) {
        const Thumbnail thumbnail = order->open ? thumbnailOf(order->open->document, kThumbnailSide, stop)
                                                : renderThumbnail(order->photo, kept, kThumbnailSide, stop);
        result.image = imageOf(thumbnail);
        result.isFinal = true;
        result.facts.hasTrouble = thumbnail.lacksEdits;
        if (!thumbnail.lacksEdits) addToCache(result.image, cacheFile);
    }

    const Thumbnailer::Order* order;
    EditsFile kept;
    QString cacheFile;
    Thumbnailer::Result result;
};

}  // namespace

Thumbnailer::~Thumbnailer() {
    running_.request_stop();
}

void Thumbnailer::order(std::vector<Order> orders) {
    std::exchange(running_, {}).request_stop();
    worker_.run([this, orders = std::move(orders), stop = running_.get_token()] {
        try {
            inBackground(kThumbnailNiceness, [&] { serve(orders, stop); });
        } catch (const std::exception&) {  // Cancelled, or short of memory: the cells stay as they are.
            return;
        }
    });
}

void Thumbnailer::serve(const std::vector<Order>& orders, const std::stop_token& stop) {
    const auto advance = [&](Sheet& sheet, void (Sheet::*stage)(const std::stop_token&)) {
        if (stop.stop_requested()) throw Cancelled();
        try {
            (sheet.*stage)(stop);
        } catch (const Error&) {
            sheet.result.facts.hasTrouble = sheet.result.isFinal = true;
        }
        Result result = sheet.result;
        result.image = forMonitor(result.image, sheet.order->monitor);
        mailbox_.post([this, result] { Q_EMIT made(result); });
    };
    std::vector<Sheet> sheets;
    for (const Order& order : orders) advance(sheets.emplace_back(order), &Sheet::glance);
    for (Sheet& sheet : sheets) {
        if (!sheet.result.isFinal) advance(sheet, &Sheet::render);
    }
    if (!orders.empty() && !std::exchange(hasPruned_, true)) pruneCache();
}

}  // namespace edgewise
