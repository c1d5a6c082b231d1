#pragma once

#include "core/document/document.h"
#include "core/render/stage.h"

namespace edgewise {

/// A rendered region. Both images cover at least what was asked for. `alpha` is null for an opaque picture.
struct Pixels {
    SharedImage colour, alpha;
};

/// A region whose colours are made as they are read, a run at a time. `alpha` is as in Pixels.
struct PixelStream {
    RunFunction colour;
    SharedImage alpha;

    PixelStream(RunFunction read, SharedImage opacity) : colour(std::move(read)), alpha(std::move(opacity)) {}
    PixelStream(const Pixels& pixels) : PixelStream(readerOf(pixels.colour), pixels.alpha) {}
};

/// Renders one document, for the screen and for files alike, through a chain of stages with one for each
/// step. It is cheap to construct: all that lasts from edit to edit is in the cache. One thread at a time may
/// use a renderer.
class Renderer {
public:
    struct Options {
        std::stop_token stop;
        /// The index of the step being edited, which decides which stages cache their pixels: mainly those
        /// before it. With -1, none do.
        int edited = -1;
        /// During a gesture: the document as it was last solved, of the same photo. Analyses then stay as
        /// they were for that, and slow steps get stand-ins. It is read only on construction.
        const Document* solved = nullptr;
    };

    Renderer(const Document& document, RenderCache& cache, Options options);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer();

    /// A renderer for another document, with the same cache and options, but outside any gesture.
    Renderer forOther(const Document& document) const {
        return {document, cache_, {options_.stop, options_.edited}};
    }

    /// Runs every step's analysis now, instead of at the first render.
    void analyse() const;

    /// The size of the result, after the crop.
    Size size() const { return framing_.size; }
    bool hasAlpha() const { return input().hasAlpha(); }
    /// How true the pixels are to the document. It is `Real` unless the options have a solved document.
    Fidelity fidelity() const { return last_->fidelity(); }
    /// The hash of the document whose solves the pixels show: this one's, if they are real.
    Hash solvedHash() const { return fidelity() == Fidelity::Real ? hash_ : solvedHash_; }
    /// The findings of the steps that are rendered, and of the source's development.
    FindingsByStep findings() const;
    /// The picture after all steps but the crop, as a further step would see it.
    const StepInput& input() const;

    /// Renders a region of the result at 1 / `shrink` of its size: exact for 1, else a draft computed from a
    /// shrunk photo.
    Pixels render(Rect region, int shrink = 1);
    /// As `render`, but leaves the last pointwise steps to whoever reads the result. It must not outlive the
    /// renderer.
    PixelStream stream(Rect region, int shrink = 1);

    /// Receives each finished tile: its pixels, and its rectangle in the reduced result.
    using TileSink = std::function<void(const Pixels&, Rect tile)>;
    /// Renders the exact result, reduces it to the size `to`, and passes `region` of that to `sink`. It works
    /// in tiles, so that memory stays bounded and warm.
    void renderTiles(Size to, Rect region, const TileSink& sink);
    /// `renderTiles` in two parts, for a caller that pulls rows: `bandsOf` cuts the region into horizontal
    /// bands, and `renderBand` renders the tiles of one.
    std::vector<Rect> bandsOf(Size to, Rect region) const;
    /// The pixels that the sink gets reach `margin` beyond each tile, as far as the result does.
    void renderBand(Size to, Rect band, const TileSink& sink, int margin = 0);

private:
    bool isCropped() const;
    /// The least size of a tile, in the result's pixels before it is reduced. Only a smaller result has
    /// smaller tiles.
    Size tileSize() const;

    RenderCache& cache_;
    Options options_;
    Framing framing_;
    Hash hash_, solvedHash_;
    /// The ends of the solved document's pipeline, if there is one, and of this document's. Each stage owns
    /// the one before it.
    std::shared_ptr<const Stage> solved_, last_;
};

/// The source's picture at full size, for work outside the steps. A raw file is returned developed and
/// without its file's bytes, and any other as it is.
SharedAsset developed(const Source& source, const std::stop_token& stop = {});
/// The picture as it is shown: for a raw file whose development changes the geometry, the result of that, and
/// else the file itself. Masks and positions that come from outside the editor refer to this picture.
SharedAsset asShown(const Source& source, const std::stop_token& stop = {});

}  // namespace edgewise
