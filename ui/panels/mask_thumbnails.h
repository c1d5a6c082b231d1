#pragma once

#include <QImage>
#include <map>

#include "core/document/document.h"
#include "core/render/render_cache.h"
#include "ui/threads/latest_job.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// Small pictures of the masks of a document's steps, white where a step acts. They are made in the
/// background.
class MaskThumbnails : public QObject {
    Q_OBJECT

public:
    ~MaskThumbnails() override { stop_.request_stop(); }

    /// Starts on the masks that have changed. Until one is ready, its step keeps its earlier picture.
    void follow(const Document& document);
    /// Null for a step that has no mask, or whose picture is not ready.
    QImage of(StepId id) const { return pictures_.contains(id) ? pictures_.at(id).image : QImage(); }

Q_SIGNALS:
    void changed();

private:
    struct Thumbnail {
        Hash key;  ///< Of the mask and the scene that `image` shows.
        QImage image;
    };

    std::map<StepId, Thumbnail> pictures_;
    Hash requested_;
    std::stop_source stop_;
    RenderCache cache_{16 << 20};  ///< Only the job uses it.
    Mailbox mailbox_;
    LatestJob job_;
};

}  // namespace edgewise
