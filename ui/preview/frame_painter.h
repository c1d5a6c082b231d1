#pragma once

#include "ui/preview/preview_request.h"
#include "ui/preview/screen_image.h"

namespace edgewise {

/// Holds the current frame of the view, and brings it up to date by repainting only what has changed. So the
/// rest of the photo stays exact during a drag or a dab. A call that throws leaves the frame as it was.
class FramePainter {
public:
    struct Job {
        const PreviewRequest& request;
        /// The document to paint, which may be the original rather than the request's.
        const Document& document;
        /// The renderer of `document`.
        Renderer& renderer;
    };

    /// Renders what has changed from a shrunk photo: at the screen's resolution, or `coarseness` times below
    /// it. The frame is exact if no part of it is left from a draft.
    PreviewFrame draft(const Job& job, int coarseness = 1);
    /// Renders exactly what has changed, and all that drafts have painted.
    PreviewFrame exact(const Job& job);

    const PreviewFrame& frame() const { return frame_; }
    /// The histogram of the last draft, if that draft covered the whole result.
    const std::optional<Histogram>& histogram() const { return histogram_; }

private:
    /// The part of the frame in which the job's document differs from the last. See `changeBetween`.
    Rect changeFor(const Job& job, int shrink, bool isUnsolved) const;
    /// Returns the frame to paint on, and the part of it that the job has changed.
    std::pair<PreviewFrame, Rect> begin(const Job& job, int shrink) const;
    /// Stores the frame as the current one. `inexact` bounds the pixels in it that come from drafts.
    PreviewFrame finish(const Job& job, PreviewFrame frame, Rect painted, Rect inexact);
    /// A draft of the last exact frame's document. It is rendered when it is first needed at this `shrink`.
    const QImage& draftOfLastExact(const Job& job, Rect region, int shrink);

    /// The last exact frame of this view. Its pixels remain valid wherever a new draft equals the draft of
    /// its document.
    struct ExactFrame {
        QImage image;
        Document document;
        /// The shrink factor of `draft`, or 0 until that is rendered.
        int shrink = 0;
        QImage draft;
    };

    std::optional<ExactFrame> lastExact_;
    PreviewFrame frame_;
    Document document_;
    Hash viewHash_;
    /// The `solvedHash` and the `fidelity` of the frame's renderer.
    Hash solvedHash_;
    Fidelity fidelity_ = Fidelity::Real;
    SharedProfile monitor_;
    /// Bounds what drafts have painted, in the pixels of the whole result at the frame's scale.
    Rect inexact_;
    /// Bounds what drafts of less than real fidelity have painted or left out. The first real draft repaints
    /// it.
    Rect unreal_;
    std::optional<Histogram> histogram_;
};

/// Renders the whole result at about 250,000 pixels or fewer, and returns that frame and its histogram.
std::pair<PreviewFrame, Histogram> backdropOf(const FramePainter::Job& job);

}  // namespace edgewise
