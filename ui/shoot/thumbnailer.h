#pragma once

#include <QImage>

#include "ui/shoot/sidecar_link.h"
#include "ui/threads/latest_job.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// What the filmstrip shows of a photo besides its thumbnail. `hasError` means that the photo or its edits
/// cannot be read.
struct PhotoFacts {
    int rating = 0;
    bool isEdited = false, hasError = false;
    bool hasJpeg = false;  ///< Whether it is a raw file that is paired with one.
};

/// Makes thumbnails on one thread of low priority, and caches them in the user's cache folder.
class Thumbnailer : public QObject {
    Q_OBJECT

public:
    /// Asks for one photo's thumbnail. Its results carry the same `requestId`.
    struct Request {
        int requestId;
        Path photo;
        SharedProfile monitor;
        /// Set for the photo that is open, which spares decoding it again.
        std::optional<SavedPhoto> open;
    };
    struct Result {
        int requestId;
        PhotoFacts facts;
        QImage image;  ///< In the monitor's colours. May be null.
        /// False if a rendered thumbnail is still to follow.
        bool isFinal = false;
    };

    ~Thumbnailer() override;

    /// Cancels all earlier requests. Each photo first gets its cached or embedded thumbnail, before any is
    /// rendered.
    void setRequests(std::vector<Request> requests);

Q_SIGNALS:
    void resultReady(const edgewise::Thumbnailer::Result& result);

private:
    void serve(const std::vector<Request>& requests, const std::stop_token& stop);

    Mailbox mailbox_;
    std::stop_source running_;
    /// Only the worker's thread uses this.
    bool hasPruned_ = false;
    LatestJob worker_;
};

}  // namespace edgewise
