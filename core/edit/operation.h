#pragma once

#include <functional>
#include <map>
#include <optional>
#include <stop_token>
#include <variant>

#include "core/base/vectors.h"
#include "core/edit/source.h"
#include "core/image/runs.h"

/// The interface between steps and the renderer: what a step reads, and what its analysis returns.
namespace edgewise {

/// The picture that a step receives. Call it from one thread only, never from inside a parallel loop.
///
/// `shrink` is how many source pixels make one pixel along each side: 1 for the exact result, more for a
/// draft or an overview. Regions are in the shrunk picture's pixels.
class StepInput {
public:
    virtual ~StepInput() = default;

    /// `pixels` and `alpha` return at least the part of `region` that lies in the picture. `alpha` returns
    /// null for an opaque picture.
    virtual SharedImage pixels(Rect region, int shrink) const = 0;
    virtual SharedImage alpha(Rect region, int shrink) const = 0;
    virtual bool hasAlpha() const = 0;
    /// Opens another file as an input that uses the same cache. A raw file is developed.
    virtual std::unique_ptr<StepInput> open(const Source& other) const = 0;
    /// This picture after more steps. The result must not outlive it.
    virtual std::shared_ptr<const StepInput> through(const std::vector<Step>& steps) const = 0;
    /// The photo before any step. A raw file is shown with its development's defaults.
    virtual const StepInput& original() const = 0;
    /// The picture that selections look at: the result of the last step that `changesScene`, or else the
    /// original.
    virtual const StepInput& scene() const = 0;
    /// The share of the original's noise that the steps so far have left, as a ratio of standard deviations.
    virtual float noiseLeft() const { return 1; }
    virtual const Asset& file() const = 0;
    virtual const std::stop_token& stop() const = 0;
    /// A cache key that changes whenever the pixels do.
    virtual Hash key() const = 0;

    /// The decoded file, for its size, primaries and metadata. Take pixels from `pixels` instead.
    const Picture& photo() const { return file().picture; }
    Size size() const { return photo().size(); }
    SharedImage whole(int shrink) const { return pixels(size().shrunk(shrink).rect(), shrink); }

    /// Returns the result of `make`, which is cached between edits while there is room. `key` must cover all
    /// that the result depends on, and the result must have a `bytes()`. Each lambda has a key space of its
    /// own, so two versions of a step cannot get each other's results.
    template <class Make>
    auto memoize(Hash key, const Make& make) const {
        static char site = 0;
        key.add(reinterpret_cast<std::uintptr_t>(&site));
        using Result = const decltype(make());
        const auto erased = [&] {
            auto result = std::make_shared<Result>(make());
            return Cached{result, result->bytes()};
        };
        return std::static_pointer_cast<Result>(findOrMake(key, erased));
    }

    /// Returns at least `region` of the picture under `key`, and calls `make` only for the parts that are not
    /// cached. It is for a step that keeps something while the hand moves.
    virtual SharedImage keep(Hash key, Rect region, const std::function<Image(Rect)>& make) const = 0;

    /// A memoized result with its type erased, and its size for the cache's budget.
    struct Cached {
        std::shared_ptr<const void> value;
        std::size_t bytes;
    };

private:
    virtual std::shared_ptr<const void> findOrMake(Hash key, const std::function<Cached()>& make) const = 0;
};

/// Something that an analysis reports to the user interface: a number, a position in source pixels, a picture
/// or a sentence. A sentence under the key "warning" says what the step has left undone, and commands print
/// it.
using Finding = std::variant<double, Point, SharedImage, std::string>;
using Findings = std::map<std::string_view, Finding>;

/// A step that has analysed its input and is ready to render. Its pixels are the same to the bit whatever
/// region is asked for, and it cannot tell a preview from an export. It has either `prepare` or `render`, or
/// neither if the step leaves colours as they are.
struct Operation {
    /// What a pixel of the result depends on.
    enum class Kind {
        Pointwise,  ///< The same pixel of the input. Such steps are fused into one pass over memory.
        Local,      ///< The pixels around it. Gestures mostly show a stand-in, made of kept results.
        Global,     ///< A solve over the picture, for which no gesture waits.
    };
    using Prepare =
        std::function<RunFunction(const StepInput& input, const RunFunction& read, Rect region, int shrink)>;
    using Render = std::function<Image(const StepInput& input, Rect region, int shrink)>;

    Kind kind = Kind::Local;
    /// For a pointwise operation: returns the function that changes any run of the input within `region`.
    /// `read` fills such runs.
    Prepare prepare;
    /// Whether that function fills the runs itself, from what `prepare` has asked of the input. `read` is
    /// then empty. It is for a development, which has no mask and no opacity.
    bool fillsRuns = false;
    /// For the others: makes exactly `region`. The result is called the step's layer.
    Render render;
    /// The step's result is input + mix * (layer - input), before the opacity and the mask.
    float mix = 1;
    /// An optional fast path. It gives the same to the bit as `render` followed by `mixRows`, but mixes each
    /// row while it is in the processor's cache.
    std::function<Image(const StepInput& input, Rect region, int shrink, float mix)> renderMixed;
    /// A hash of the values that `render` depends on, if those are not all of the step's. While only other
    /// values change, its layer is kept.
    std::optional<Hash> renderKey;
    /// Like `render`, but makes the one channel of alpha. The step's type must set `changesAlpha`. Unless the
    /// type also sets `cutsOut`, this is called only on an input that has alpha.
    Render renderAlpha;
    /// About how far around a region `render` reads, in source pixels. Tiles are made large enough for that
    /// margin to be cheap.
    int reach = 0;
    /// Whether `render` is so slow that the layer is worth caching even where the next edit may outdate it.
    bool isSlow = false;
    /// The share of its input's noise that it leaves.
    float noiseLeft = 1;
    /// The memory that its functions hold on to, which counts against the cache's budget.
    std::size_t heldBytes = 0;
    Findings findings;

    bool changesColours() const { return prepare || render; }
    std::size_t bytes() const { return heldBytes; }
};

/// The operation in which `change(run, shrink)` alters each run in place. Its loops become vector code.
template <class Change>
Operation pointwise(Change change) {
    const auto prepare = [shared = std::make_shared<const Change>(std::move(change))](
                             const StepInput&, const RunFunction&, Rect, int shrink) {
        return [=](const PixelRun& run) { vectorised([&] { (*shared)(run, shrink); }); };
    };
    return {.kind = Operation::Kind::Pointwise, .prepare = prepare};
}

}  // namespace edgewise
