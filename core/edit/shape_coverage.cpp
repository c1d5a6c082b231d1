#include "core/edit/shape_coverage.h"

namespace edgewise {

void combine(Image& total, const Image& coverage, const SelectionPart& part) {
    forEachPixel(total.bounds() & coverage.bounds(), [&, subtracts = part.subtracts()](int x, int y) {
        float& covered = total(0, x, y);
        covered = subtracts ? covered * (1 - coverage(0, x, y)) : covered + coverage(0, x, y) * (1 - covered);
    });
}

void combineSolved(Image& total, const SelectionPart& part, const StepInput& photo, int shrink,
                   const std::function<CoarseField()>& solve) {
    // Enlarging leaks a little across every edge, so coverages beyond these two become 0 and 1.
    constexpr float kHazeUpTo = 0.15F, kSolidFrom = 0.85F;
    const Rect region = total.bounds();
    const auto field = photo.memoize(photo.key().add(part.hash()), solve);
    Image coverage = enlargeAlongEdges(*field, *photo.pixels(region, shrink), region, shrink, photo.stop());
    forEachPixel(region, [&](int x, int y) {
        coverage(0, x, y) = smoothStep(kHazeUpTo, kSolidFrom, coverage(0, x, y));
    });
    combine(total, coverage, part);
}

}  // namespace edgewise
