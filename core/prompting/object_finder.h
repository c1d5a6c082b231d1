#pragma once

#include <list>

#include "core/prompting/object_hint.h"

namespace edgewise {

class EncodedView;
class SelectionModel;

/// Changes selections by hints, with the selection model. It keeps the views that it has encoded, so only the
/// first hint on a photo is slow. One thread at a time may use it.
class ObjectFinder {
public:
    /// Throws as SelectionModel's constructor does.
    explicit ObjectFinder(const Path& modelFolder);
    ~ObjectFinder();

    /// Encodes the whole photo now, which the first hint would otherwise wait for.
    void prepare(const StepInput& photo);

    /// Returns the selection after the hint. A hint on or near one of the objects that end the selection
    /// corrects that object, and any other adds a part. A small object is encoded again, close up. Before
    /// that, `onOutline` gets what `foresee` would return.
    Selection apply(Selection selection, ObjectHint hint, const StepInput& photo,
                    const std::function<void(const std::vector<Points>&)>& onOutline = {});

    /// What the hint would add or take away, as polygons in source pixels. It takes no close-up, so it is
    /// quick.
    std::vector<Points> foresee(const Selection& selection, const ObjectHint& hint, const StepInput& photo);

private:
    class Search;
    const EncodedView& viewOf(const StepInput& photo, Rect bounds);

    std::unique_ptr<const SelectionModel> model_;
    /// By the hash of their photo and bounds, the one used last at the end.
    std::list<std::pair<Hash, std::unique_ptr<const EncodedView>>> views_;
};

}  // namespace edgewise
