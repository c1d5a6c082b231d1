#pragma once

#include "core/base/parallel.h"
#include "core/edit/operation.h"
#include "core/image/primaries.h"

namespace edgewise {

/// Makes the render function of a point operation, which reads no neighbours. `change(rows, x, y, shrink)`
/// alters a run of the input's pixels in place, starting at (x, y). It is called from several threads.
template <class Change>
Operation::Render renderByRows(Change change) {
    return [change = std::move(change)](const StepInput& from, Rect region, int shrink) {
        Image result = from.pixels(region, shrink)->copy(region);
        const auto changeRow = [&](int y) { change(rgbRows(result, y), region.left, y, shrink); };
        parallelRows(region.top, region.bottom, changeRow, from.stop());
        return result;
    };
}

}  // namespace edgewise
