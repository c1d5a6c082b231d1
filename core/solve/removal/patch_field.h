#pragma once

#include <array>
#include <stop_token>
#include <vector>

#include "core/solve/removal/fill_level.h"

namespace edgewise {

/// Where the patches over a hole are taken from, in the pixels of one scale.
struct Offsets {
    Rect grid;  ///< A patch's corner is its place in this, times `stride`.
    int stride = 1;
    cv::Mat2i toSource;  ///< (0, 0) where no patch is needed.
};

/// For each patch on a grid over a hole, the known patch that looks most like it. It is improved by
/// PatchMatch (Barnes, Shechtman, Finkelstein and Goldman 2009), and the hole by the votes of those patches
/// (Wexler, Shechtman and Irani 2007).
///
/// Nothing depends on the number of threads: bands of rows are fixed, and chance is a hash of the place.
class PatchField {
public:
    /// The hole lies in `box`, and the scene must have a whole patch. Starts from what was found at half the
    /// size, if anything.
    PatchField(FillLevel scene, Rect box, int stride, const Offsets& coarser, std::stop_token stop);

    /// One round of searching up to `reach` pixels around each match, and of voting.
    void improve(int reach);

    /// The votes on `photo`'s own values, for the hole and the rim around it. A patch's say falls with its
    /// cost, to the power of 2^`choosiness`.
    Image votes(const Image& photo, int choosiness) const;
    Offsets offsets() const;

private:
    struct Match {
        cv::Point source;
        float cost = INFINITY;        ///< A mean square, in bytes. Infinite if the patch misses the hole.
        std::array<float, 3> bias{};  ///< Added to the source's colour.
        float say = 0;                ///< The greater, the nearer it lies to known pixels.
    };
    class Target;

    cv::Point cornerOf(int column, int row) const;
    Match& at(int column, int row) { return matches_[std::size_t(row) * grid_.width() + column]; }
    bool isSource(cv::Point corner) const;
    void start(const Offsets& coarser);
    void search(int reach);
    void voteOnScene();
    /// Calls `add(x, source, bias, weights)` for one row of each patch that covers row `y` of the scene.
    template <class Add>
    void forEachVote(int y, int choosiness, const Add& add) const;

    FillLevel scene_;
    Rect box_, grid_;  ///< The first is counted as the scene's places are.
    int stride_, round_ = 0;
    std::stop_token stop_;
    cv::Mat1b trust_;  ///< How much a pixel counts in comparisons.
    std::vector<Match> matches_;
};

}  // namespace edgewise
