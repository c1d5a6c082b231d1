#pragma once

#include <array>
#include <stop_token>
#include <vector>

#include "core/solve/removal/fill_level.h"

namespace edgewise {

/// A nearest-neighbour field: where the patches over a hole are copied from, in the pixels of one scale.
struct Offsets {
    Rect grid;  ///< A patch's corner is its place in this, times `stride`.
    int stride = 1;
    cv::Mat2i toSource;  ///< From each patch to its source; (0, 0) where no patch is needed.
};

/// For each patch on a grid over a hole, the known patch that looks most like it. The matches are improved by
/// PatchMatch (Barnes, Shechtman, Finkelstein and Goldman 2009), and the hole by voting, which is a weighted
/// mean of the overlapping matches (Wexler, Shechtman and Irani 2007).
///
/// Nothing depends on the number of threads: bands of rows are fixed, and random numbers are a hash of the
/// place.
class PatchField {
public:
    /// The hole lies in `box`, and `level` must have a valid source. Patches lie `stride` pixels apart. The
    /// search starts from `coarser`, the matches at half the size, unless that is empty.
    PatchField(FillLevel level, Rect box, int stride, const Offsets& coarser, std::stop_token stop);

    /// One round of searching up to `reach` pixels around each match, and of voting.
    void improve(int reach);

    /// The result of voting with `photo`'s own values, for the hole and the rim around it. A patch's weight
    /// is proportional to its cost to the power of -2^`selectivity`.
    Image votes(const Image& photo, int selectivity) const;
    Offsets offsets() const;

private:
    struct Match {
        cv::Point source;             ///< The top left corner of the known patch.
        float cost = INFINITY;        ///< A mean square, in bytes. Infinite if the patch misses the hole.
        std::array<float, 3> bias{};  ///< Added to the source's colour.
        float voteWeight = 0;  ///< Greater for more known pixels in the patch; 0 if it misses the hole.
    };
    class Target;

    /// The top left corner of a patch of the grid.
    cv::Point cornerOf(int column, int row) const;
    Match& at(int column, int row) { return matches_[std::size_t(row) * grid_.width() + column]; }
    bool isSource(cv::Point corner) const;
    /// Gives each patch a first match: the coarser level's if that is valid, or else a random one.
    void initialise(const Offsets& coarser);
    /// One pass of PatchMatch: each patch tries its neighbours' offsets, and random ones at halving
    /// distances.
    void search(int reach);
    /// Replaces the hole's pixels in `level_` by the weighted mean of the matches.
    void voteOnLevel();
    /// Calls `add(x, source, bias, weights)` for one row of each patch that covers row `y` of the level.
    template <class Add>
    void forEachVote(int y, int selectivity, const Add& add) const;

    FillLevel level_;
    Rect box_, grid_;  ///< Relative to the level's corner: in pixels, and in strides.
    int stride_, round_ = 0;
    std::stop_token stop_;
    cv::Mat1b confidence_;  ///< How much a pixel counts in comparisons.
    std::vector<Match> matches_;
};

}  // namespace edgewise
