#pragma once

#include <functional>
#include <map>
#include <optional>
#include <stop_token>
#include <variant>

#include "core/edit/source.h"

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
    /// The photo before any step. A raw file is shown with its development's defaults.
    virtual const StepInput& original() const = 0;
    /// The picture that selections look at: the result of the last step that `changesScene`, or else the
    /// original.
    virtual const StepInput& scene() const = 0;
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

/// A step that has analysed its input and is ready to render.
struct Operation {
    using Render = std::function<Image(const StepInput& input, Rect region, int shrink)>;

    /// Makes exactly `region`, with pixels that are the same to the bit whatever region is asked for. It
    /// cannot tell a preview from an export. It is empty if the step leaves colours as they are.
    Render render;
    /// The step's result is input + mix * (render - input), before the opacity and the mask.
    float mix = 1;
    /// An optional fast path. It gives the same to the bit as `render` followed by `mixRows`, but mixes each
    /// row while it is in the processor's cache.
    std::function<Image(const StepInput& input, Rect region, int shrink, float mix)> renderMixed;
    /// A hash of the values that `render` depends on, if those are not all of the step's. While only other
    /// values change, its cached result can be used again.
    std::optional<Hash> renderKey;
    /// Like `render`, but makes the one channel of alpha. The step's type must set `changesAlpha`. Unless the
    /// type also sets `cutsOut`, this is called only on an input that has alpha.
    Render renderAlpha;
    /// About how far around a region `render` reads, in source pixels. Tiles are made large enough for that
    /// margin to be cheap.
    int reach = 0;
    /// Whether `render` is so slow that its result is worth caching even while the step is being edited.
    bool isSlow = false;
    /// The memory that `render` holds on to, which counts against the cache's budget.
    std::size_t heldBytes = 0;
    Findings findings;

    std::size_t bytes() const { return heldBytes; }
};

}  // namespace edgewise
