#pragma once

#include <functional>
#include <map>
#include <optional>
#include <stop_token>
#include <variant>

#include "core/edit/source.h"

namespace edgewise {

/// The picture that reaches a step. Ask it from one thread only, never from inside a parallel loop.
///
/// `shrink` is how many source pixels make one pixel along each side: 1 for the exact result, more for a
/// draft or an overview. Regions are in the shrunk picture's pixels.
class StepInput {
public:
    virtual ~StepInput() = default;

    /// Both cover at least `region`, as far as it lies in the picture. Alpha is null for an opaque picture.
    virtual SharedImage pixels(Rect region, int shrink) const = 0;
    virtual SharedImage alpha(Rect region, int shrink) const = 0;
    virtual bool hasAlpha() const = 0;
    /// Another photo, developed, with the same cache.
    virtual std::unique_ptr<StepInput> open(const Source& other) const = 0;
    /// The photo before any step, and developed as it first opened.
    virtual const StepInput& original() const = 0;
    /// What selections follow: the picture after the last step that `changesScene`, or else the original.
    virtual const StepInput& scene() const = 0;
    virtual const Asset& file() const = 0;
    virtual const std::stop_token& stop() const = 0;
    /// Changes when the pixels do.
    virtual Hash key() const = 0;

    /// What the file says of itself. Take pixels from the functions above.
    const Picture& photo() const { return file().picture; }
    Size size() const { return photo().size(); }
    SharedImage whole(int shrink) const { return pixels(size().shrunk(shrink).rect(), shrink); }

    /// The result of `make`, kept between edits while there is room. `key` must cover all that it depends on.
    /// Each lambda has keys of its own, so two versions of a step cannot meet each other's results.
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

    struct Cached {
        std::shared_ptr<const void> value;
        std::size_t bytes;
    };

private:
    virtual std::shared_ptr<const void> findOrMake(Hash key, const std::function<Cached()>& make) const = 0;
};

/// What an analysis can tell the window, by key: a number, a place in source pixels, a picture or a sentence.
/// A sentence under "warning" says what the step has left undone, and commands print it.
using Finding = std::variant<double, Point, SharedImage, std::string>;
using Findings = std::map<std::string_view, Finding>;

/// A step that has analysed its input and is ready to render.
struct Operation {
    using Render = std::function<Image(const StepInput& input, Rect region, int shrink)>;

    /// Makes exactly `region`, the same to the bit whatever region is asked for. It cannot tell a preview
    /// from an export. Empty if the step leaves colours as they are.
    Render render;
    /// The step's result is its input plus this share of the way to what `render` makes.
    float mix = 1;
    /// May be empty. The same to the bit as `render` and then `mixRows`, but done while each row is in cache.
    std::function<Image(const StepInput& input, Rect region, int shrink, float mix)> renderMixed;
    /// Of the values that `render` depends on, if not on all. While only others change, it is not called
    /// again.
    std::optional<Hash> renderKey;
    /// The same as `render` for the one channel of alpha. Its type must say that it `changesAlpha`. Unless
    /// that `cutsOut`, it is called only on an input that has alpha.
    Render renderAlpha;
    /// About how far around a region it reads, in source pixels. Tiles are made large enough to make that
    /// cheap.
    int reach = 0;
    /// Slow enough that its result is worth keeping even while it is being edited.
    bool isSlow = false;
    /// Memory that `render` holds on to.
    std::size_t held = 0;
    Findings findings;

    std::size_t bytes() const { return held; }
};

}  // namespace edgewise
