#pragma once

#include <QPainterPath>

#include "core/document/document.h"
#include "core/render/render_cache.h"
#include "ui/threads/latest_job.h"
#include "ui/threads/mailbox.h"

namespace edgewise {

/// The edge of a selection as a path in its photo's pixels, traced in the background.
class SelectionOutline : public QObject {
    Q_OBJECT

public:
    ~SelectionOutline() override { tracer_.run({}); }

    /// Starts tracing `selection` in `scene`. It is cheap if nothing has changed. The path is empty until the
    /// new one is ready.
    void follow(const Document& scene, const Selection& selection);
    const QPainterPath& path() const { return path_; }

Q_SIGNALS:
    void changed();

private:
    /// The hash of the scene and selection last asked for.
    Hash key_;
    QPainterPath path_;
    /// Only the tracing job uses this cache.
    RenderCache cache_{16 << 20};
    Mailbox mailbox_;
    LatestJob tracer_;
};

}  // namespace edgewise
