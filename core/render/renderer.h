#pragma once

#include "core/document/document.h"
#include "core/render/render_cache.h"

namespace edgewise {

class Stage;

/// Both cover at least the region that was asked for. Alpha is null for an opaque picture.
struct Pixels {
    SharedImage colour, alpha;
};

/// Makes the pixels of one document, for the screen and for files alike. It is cheap to construct: all that
/// lasts from edit to edit is in the cache. One thread at a time may use a renderer.
class Renderer {
public:
    struct Options {
        std::stop_token stop;
        /// The step being edited. Only the stages before it are worth keeping; -1 keeps none.
        int edited = -1;
    };

    Renderer(const Document& document, RenderCache& cache, Options options);
    Renderer(const Renderer&) = delete;
    Renderer& operator=(const Renderer&) = delete;
    ~Renderer();

    /// With the same cache and options.
    Renderer forOther(const Document& document) const { return {document, cache_, options_}; }

    /// Does now what the first render would otherwise begin with.
    void analyse() const;

    /// Of the result.
    Size size() const { return framing_.size; }
    bool hasAlpha() const { return input().hasAlpha(); }
    /// Of the steps that are rendered, and of the source's development.
    FindingsByStep findings() const;
    /// The picture after all steps but the crop, as a further step would see it.
    const StepInput& input() const;

    /// The result at 1 / `shrink` of its size: exact for 1, else a draft computed from a shrunk photo.
    Pixels render(Rect region, int shrink = 1);

    /// Gets a tile's pixels, and the part of the result that they stand for.
    using TakeTile = std::function<void(const Pixels&, Rect tile)>;
    /// The exact result, reduced last to the size `to`. It is made in tiles, so memory stays bounded and
    /// warm.
    void renderTiles(Size to, Rect region, const TakeTile& take);
    /// The same, a row of tiles at a time.
    std::vector<Rect> bandsOf(Size to, Rect region) const;
    void renderBand(Size to, Rect band, const TakeTile& take);

private:
    /// In the pixels of the result before it is reduced. A tile is at least this large, unless the result is
    /// not.
    Size tileSize() const;

    RenderCache& cache_;
    Options options_;
    Framing framing_;
    std::shared_ptr<const Stage> last_;  ///< The end of the pipeline. Each stage owns the one before it.
};

/// The file's picture in full, for work outside the steps. A raw file comes back developed and without its
/// bytes, and any other as it is.
SharedAsset developed(const Source& source, const std::stop_token& stop = {});

}  // namespace edgewise
