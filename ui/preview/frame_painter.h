#pragma once

#include "ui/preview/preview_request.h"
#include "ui/preview/screen_image.h"

namespace edgewise {

/// Keeps one picture of the view, and brings it up to date by repainting only what has changed. So the rest
/// of the photo stays exact during a drag or a dab. A call that throws leaves it as it was.
class FramePainter {
public:
    struct Job {
        const PreviewRequest& request;
        const Document& document;  ///< In place of the request's.
        Renderer& renderer;        ///< Of that document.
    };

    /// Renders what has changed from a shrunk photo: at the screen's resolution, or `coarseness` times below
    /// it. The frame is exact if no part of it is left from a draft.
    PreviewFrame draft(const Job& job, int coarseness = 1);
    /// Renders exactly what has changed, and all that drafts have painted.
    PreviewFrame exact(const Job& job);

    /// Goes on from another's picture, so all of the next frame is new.
    void adopt(FramePainter other);

    const PreviewFrame& frame() const { return frame_; }
    /// Of the last draft, if that covered the whole result.
    const std::optional<Histogram>& histogram() const { return histogram_; }

private:
    /// The frame to paint on, and what of it must be painted for the job's sake.
    std::pair<PreviewFrame, Rect> begin(const Job& job, int shrink) const;
    PreviewFrame finish(const Job& job, PreviewFrame frame, Rect painted, Rect inexact);
    /// Made when it is first needed.
    const QImage& settledDraft(const Job& job, Rect region, int shrink);

    /// The last exact frame of this view. Where a draft is the same as its draft, it still holds.
    struct Settled {
        QImage image;
        Document document;
        int shrink = 0;
        QImage draft;
    };

    std::optional<Settled> settled_;
    PreviewFrame frame_;
    Document document_;
    Hash view_;
    SharedProfile monitor_;
    bool adopted_ = false;
    Rect inexact_;  ///< In the pixels of the whole result at the frame's scale.
    std::optional<Histogram> histogram_;
};

/// The whole result, small, and its histogram.
std::pair<PreviewFrame, Histogram> backdropOf(const FramePainter::Job& job);

}  // namespace edgewise
