#pragma once

#include <QImage>

#include "ui/shoot/sidecar_link.h"
#include "ui/threads/latest_job.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// What the filmstrip shows of a photo beside its picture.
struct PhotoFacts {
    int rating = 0;
    bool isEdited = false, hasTrouble = false;
};

/// Makes thumbnails on one thread that gives way to all others, and keeps them in the user's cache folder.
class Thumbnailer : public QObject {
    Q_OBJECT

public:
    struct Order {
        int ticket;
        Path photo;
        SharedProfile monitor;
        std::optional<SavedPhoto> open;  ///< Spares decoding the photo that is open.
    };
    struct Result {
        int ticket;
        PhotoFacts facts;
        QImage image;  ///< In the monitor's colours. May be null.
        bool isFinal = false;
    };

    ~Thumbnailer() override;

    /// In place of all earlier orders. Each gets what is quickly had before any is rendered.
    void order(std::vector<Order> orders);

Q_SIGNALS:
    void made(const edgewise::Thumbnailer::Result& result);

private:
    void serve(const std::vector<Order>& orders, const std::stop_token& stop);

    Mailbox mailbox_;
    std::stop_source running_;
    bool hasPruned_ = false;  ///< The thread's alone.
    LatestJob worker_;
};

}  // namespace edgewise
