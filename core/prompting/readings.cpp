// The model does best with few points. So strokes become marks one at a time: each is the stroked point that
// the last answer got most wrong, and that answer is given back with it.

#include "core/prompting/readings.h"

#include <opencv2/imgproc.hpp>

#include "core/image/opencv_view.h"

namespace edgewise {
namespace {

using MarkKind = Prompt::Mark::Kind;

/// The likeliest reading of a click is the largest that is rated within this times its stability of the best.
/// The model rates a jacket higher than its wearer, whom a click more often means.
constexpr float kRatingSlack = 0.6F;
/// A reading's merit is the share of the points that it agrees with, plus these times its rating and the
/// logarithm of its area.
constexpr double kRatingWeight = 0.1, kAreaWeight = 0.05;
/// An addition is in doubt if the model is sure of less than this share of it, and it is more than this share
/// of the object. The clicked thing is then taken alone, if it has this rating.
constexpr double kLeastSureShare = 0.4, kLargeAddition = 0.1, kGoodRating = 0.7;
/// A stroked point is right only if its logit is beyond this. A matte would turn a mere guess translucent.
constexpr float kStrokeMargin = 0.7F;
/// The most marks that one hint adds, and the most that a prompt has.
constexpr int kMostNewMarks = 12;
constexpr std::ptrdiff_t kMostMarks = 20;
/// A point within this many cells of a mark would tell the model nothing new.
constexpr double kMarkSpacing = 3;
/// A speck has fewer cells than this share of the object's, and no logit beyond this.
constexpr double kSpeckShare = 0.03, kSureLogit = 3;
/// Where things are joined, holes of up to this share of their area are left between them.
constexpr double kSeamShare = 0.004;
/// A pinhole has at most this many cells. A larger hole may be a true gap, so the matte's colours decide.
constexpr double kPinholeCells = 3;

double wrongShare(const CoarseOutline& outline, const Points& points, bool areOn) {
    const auto wrong =
        std::ranges::count_if(points, [&](Point at) { return (outline.logitAt(at) > 0) != areOn; });
    return double(wrong) / double(std::max<std::size_t>(points.size(), 1));
}

Point middleOf(const Points& points) {
    Point mean;
    for (const Point point : points) mean = mean + point * (1. / double(points.size()));
    return *std::ranges::min_element(points, {}, [&](Point point) { return (point - mean).length(); });
}

Point deepestPointOf(const CoarseOutline& outline) {
    cv::Mat1f depth;
    cv::distanceTransform(outline.logits > 0, depth, cv::DIST_L2, cv::DIST_MASK_3);
    cv::Point deepest;
    cv::minMaxLoc(depth, nullptr, nullptr, nullptr, &deepest);
    return outline.toSource({deepest.x + 0.5, deepest.y + 0.5});
}

template <class Merit>
Reading bestOf(const std::vector<Reading>& readings, const Merit& merit) {
    return *std::ranges::max_element(readings, {}, merit);
}

/// Moves connected pieces of the inside, or with a `sign` of -1 of the outside, to the other side. A piece
/// stays if it is marked, has more than `most` cells, or has a logit beyond `sure`.
void flipPieces(Reading& object, float sign, double most, double sure) {
    cv::Mat1f& logits = object.outline.logits;
    cv::Mat1i labels;
    const int count = cv::connectedComponents(sign * logits > 0, labels, 4);
    const std::span<const int> labelOf(labels[0], labels.total());
    std::vector<int> cells(count), stays(count);
    stays[0] = 1;
    for (std::size_t i = 0; i < labelOf.size(); ++i) {
        if (++cells[labelOf[i]] > most || sign * logits[0][i] > sure) stays[labelOf[i]] = 1;
    }
    for (const Prompt::Mark& mark : object.marks) {
        const Point cell = object.outline.toCells(mark.at);
        if (Rect{0, 0, labels.cols, labels.rows}.contains(int(cell.x), int(cell.y)))
            stays[labels(int(cell.y), int(cell.x))] = 1;
    }
    for (std::size_t i = 0; i < labelOf.size(); ++i) {
        if (stays[labelOf[i]] == 0) logits[0][i] = -sign;
    }
}

/// A jacket and a telephone make no object that the model knows, and it would add a ragged half of their
/// owner.
bool isInDoubt(const Reading& before, const Reading& after) {
    const cv::Mat wasOutside = before.outline.logits < -1;
    const int possible = cv::countNonZero(wasOutside & (after.outline.logits > -1));
    return possible > kLargeAddition * before.area() &&
           cv::countNonZero(wasOutside & (after.outline.logits > 1)) < kLeastSureShare * possible;
}

/// The points of one hint, and the answers that agree with them.
struct StrokedPoints {
    const EncodedView& view;
    const Points &on, &off;

    Reading best(const std::vector<Reading>& readings) const {
        return bestOf(readings, [&](const Reading& each) {
            return kRatingWeight * each.rating + kAreaWeight * std::log(each.area() + 1) -
                   wrongShare(each.outline, on, true) - wrongShare(each.outline, off, false);
        });
    }

    /// The point that `object` gets most wrong, of those that are not marked yet.
    std::optional<Prompt::Mark> worst(const Reading& object) const {
        std::optional<Prompt::Mark> found;
        float mostError = on.size() + off.size() > 1 ? -kStrokeMargin : 0;
        for (const bool isOn : {true, false}) {
            for (const Point at : isOn ? on : off) {
                const float error = (isOn ? -1.F : 1.F) * object.outline.logitAt(at);
                const auto isBeside = [&](const Prompt::Mark& mark) {
                    return (mark.at - at).length() < kMarkSpacing * object.outline.cellSide();
                };
                if (error <= mostError || !view.bounds().contains(int(at.x), int(at.y)) ||
                    std::ranges::any_of(object.marks, isBeside))
                    continue;
                mostError = error;
                found = {at, isOn ? MarkKind::Inside : MarkKind::Outside};
            }
        }
        return found;
    }

    /// Adds `mark`, and then the worst point for as long as there is one.
    Reading agreeing(Reading object, std::optional<Prompt::Mark> mark) const {
        for (int added = 0; mark && added < kMostNewMarks; ++added, mark = worst(object)) {
            object.marks.push_back(*mark);
            if (std::ssize(object.marks) > kMostMarks) object.marks.erase(object.marks.begin() + 1);
            const std::vector<Reading> readings = view.ask(object.marks, &object.outline);
            object = on.size() + off.size() == 1 ? readings.front() : best(readings);
        }
        return object;
    }
};

}  // namespace

Reading readPoints(const EncodedView& view, const Points& on, const Points& off, ObjectHint::Extent extent) {
    std::vector<Reading> readings = view.ask({{middleOf(on)}});
    if (on.size() + off.size() > 1) {
        const StrokedPoints points{view, on, off};
        const Reading first = points.best(readings);
        return points.agreeing(first, points.worst(first));
    }
    std::ranges::sort(readings, {}, &Reading::area);
    if (extent != ObjectHint::Extent::Likeliest)
        return readings.at(int(extent) - int(ObjectHint::Extent::Part));
    const float best = bestOf(readings, &Reading::rating).rating;
    while (readings.back().rating < best - kRatingSlack * readings.back().stability()) readings.pop_back();
    return readings.back();
}

Reading readBox(const EncodedView& view, Rect box, const Reading* earlier) {
    box = box & view.bounds();
    PromptMarks marks{{{double(box.left), double(box.top)}, MarkKind::TopLeft},
                      {{double(box.right), double(box.bottom)}, MarkKind::BottomRight}};
    if (earlier) marks.insert(marks.end(), earlier->marks.begin(), earlier->marks.end());
    const cv::Mat rough =
        earlier ? earlier->outline.seenIn(view.bounds(), {kModelMaskSide, kModelMaskSide}).logits > 0
                : cv::Mat();
    Reading object = bestOf(view.ask(marks, earlier ? &earlier->outline : nullptr), [&](const Reading& each) {
        const cv::Mat inside = each.outline.logits > 0;
        const Rect own = each.outline.bounds();
        return each.rating +
               (earlier ? 2. * cv::countNonZero(inside & rough) / (cv::countNonZero(inside | rough) + 1)
                        : double((own & box).area()) / double((own | box).area() + 1));
    });
    // A box would contradict later clicks outside it, so a point stands for it from now on.
    object.marks = earlier ? earlier->marks : PromptMarks{{deepestPointOf(object.outline)}};
    return object;
}

Reading corrected(const EncodedView& view, const Reading& object, const Points& on, const Points& off) {
    const StrokedPoints points{view, on, off};
    const Prompt::Mark middle{middleOf(on.empty() ? off : on),
                              on.empty() ? MarkKind::Outside : MarkKind::Inside};
    Reading before{object.outline.seenIn(view.bounds(), {kModelMaskSide, kModelMaskSide}), object.marks};
    std::erase_if(before.marks, [&](const Prompt::Mark& mark) {  // The user has had second thoughts there.
        return (mark.at - middle.at).length() < kMarkSpacing * before.outline.cellSide();
    });
    Reading after = points.agreeing(before, points.worst(before).value_or(middle));
    if (on.size() == 1 && off.empty() && isInDoubt(before, after)) {
        std::vector<Reading> alone = view.ask({middle});
        std::erase_if(alone, [&](const Reading& each) {
            return each.rating < kGoodRating || each.area() > before.area();
        });
        if (!alone.empty()) after.outline = united(before.outline, bestOf(alone, &Reading::rating).outline);
    }
    if (off.empty()) {
        after.outline.logits = cv::max(after.outline.logits, before.outline.logits);
        fillHoles(after, kSeamShare);
    }
    if (on.empty()) after.outline.logits = cv::min(after.outline.logits, before.outline.logits);
    return after;
}

CoarseOutline united(const CoarseOutline& first, const CoarseOutline& second) {
    const cv::Mat1f a = first.seenIn(second.view, {second.logits.cols, second.logits.rows}).logits,
                    b = second.logits;
    const cv::Mat disc = cv::getStructuringElement(cv::MORPH_ELLIPSE, {5, 5});
    cv::Mat1f both(cv::max(a, b)), closed;
    cv::morphologyEx(both, closed, cv::MORPH_CLOSE, disc);
    cv::Mat nearFirst, nearSecond;
    cv::dilate(a > 0, nearFirst, disc);
    cv::dilate(b > 0, nearSecond, disc);
    closed.copyTo(both, nearFirst & nearSecond);
    return {second.view, both};
}

CoarseOutline without(const CoarseOutline& first, const CoarseOutline& second) {
    const cv::Mat1f rest(cv::min(first.logits, cv::Mat(-second.logits)));
    cv::Mat solid;
    cv::morphologyEx(rest > 0, solid, cv::MORPH_OPEN, cv::Mat());
    cv::dilate(solid, solid, cv::Mat(), {-1, -1}, 2);
    cv::Mat1f grown;
    cv::dilate(second.logits, grown, cv::Mat());
    cv::Mat(cv::min(rest, cv::Mat(-grown))).copyTo(rest, ~solid);
    return {first.view, rest};
}

void fillHoles(Reading& object, double share) {
    flipPieces(object, -1, share * object.area(), HUGE_VAL);
}

void removeSpecks(Reading& object) {
    flipPieces(object, 1, kSpeckShare * object.area(), kSureLogit);
    flipPieces(object, -1, kPinholeCells, kSureLogit);
}

}  // namespace edgewise
