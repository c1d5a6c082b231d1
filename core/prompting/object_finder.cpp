#include "core/prompting/object_finder.h"

#include <opencv2/imgproc.hpp>

#include "core/document/registry.h"
#include "core/prompting/readings.h"
#include "core/prompting/unaided.h"
#include "core/selections/object.h"

namespace edgewise {
namespace {

using Join = SelectionPart::Join;
using HintKind = ObjectHint::Kind;

constexpr std::size_t kKeptViews = 5;  // Each takes 17 MB.
/// A hint corrects an object if it is nearer to it than this share of the square root of its area.
constexpr double kNearShare = 0.3;
/// A close-up has a margin of this share of the object's long side, plus this many pixels.
constexpr double kMarginShare = 0.2, kLeastMargin = 24;
/// It is worth its time if it has this many times less area, and the cells were larger than this, in pixels.
constexpr double kLeastGain = 3, kFineCell = 2.5;

/// The view in which to look at a box: a close-up, or else `current`.
Rect closerView(Rect box, Rect current) {
    const int margin = int(kLeastMargin + kMarginShare * box.size().longSide());
    const Rect around = box.grown(margin) & current;
    const bool isWorthIt = !box.empty() && kLeastGain * double(around.area()) < double(current.area()) &&
                           std::sqrt(double(current.area())) > kFineCell * kModelMaskSide;
    return isWorthIt ? around : current;
}

Rect boundsOfHint(const ObjectHint& hint) {
    Rect bounds = hint.box;
    for (const Points* points : {&hint.on, &hint.off}) {
        for (const Point point : *points) bounds = bounds | enclosing(point, point + Point{0.5, 0.5});
    }
    return bounds;
}

/// The least distance from the hint to the inside of the outline, in units of the square root of its area.
double relativeDistance(const ObjectHint& hint, const CoarseOutline& outline) {
    std::vector<cv::Point> cells;
    cv::findNonZero(outline.logits > 0, cells);
    const Rect box = boundsOfHint(hint);
    double least = HUGE_VAL;
    for (const cv::Point cell : cells) {
        const Point at = outline.toSource({cell.x + 0.5, cell.y + 0.5}),
                    gap = at - Point{std::clamp<double>(at.x, box.left, box.right),
                                     std::clamp<double>(at.y, box.top, box.bottom)};
        least = std::min(least, gap.x * gap.x + gap.y * gap.y);
    }
    return std::sqrt(least / double(cells.size() + 1)) / outline.cellSide();
}

Reading readingOf(const SelectionPart& part, Size photo) {
    Reading object{outlineOfObject(part, photo)};
    for (const SharedStroke& dab : part.strokes("marks")) {
        if (!dab->samples.empty())
            object.marks.push_back({dab->samples.front().at, dab->kind == Stroke::Kind::Paint
                                                                 ? Prompt::Mark::Kind::Inside
                                                                 : Prompt::Mark::Kind::Outside});
    }
    return object;
}

SelectionPart partOf(const Reading& object, Join join, bool opensGaps) {
    SelectionPart part = makePart("object");
    part.set("backdrop", object.isBackdrop).set("gaps", opensGaps).join = join;
    storeOutline(part, object.outline);
    for (const auto& [at, kind] : object.marks) {
        part.strokes("marks").emplace_back(
            Stroke{.kind = kind == Prompt::Mark::Kind::Inside ? Stroke::Kind::Paint : Stroke::Kind::Erase,
                   .samples = {{{std::floor(at.x) + 0.5, std::floor(at.y) + 0.5}}}});
    }
    return part;
}

}  // namespace

/// The work for one hint: which part it changes, in which view, and how.
class ObjectFinder::Search {
public:
    Search(ObjectFinder& finder, const Selection& selection, ObjectHint hint, const StepInput& photo)
        : finder_(finder),
          photo_(photo),
          all_(photo.size().rect()),
          hint_(std::move(hint)),
          parts_(selection.parts) {
        for (Points* points : {&hint_.on, &hint_.off})
            std::erase_if(*points, [&](Point at) {
                return at.x < 0 || at.y < 0 || at.x >= all_.right || at.y >= all_.bottom;
            });
        hint_.box = hint_.box & all_;
        chooseTarget();
        // Where the object does not decide what is selected, correcting it would change nothing.
        if (corrects() && hasOtherParts_ &&
            (grows_ ? parts_[target_].join == Join::Intersect
                    : relativeDistance(hint_, earlier_->outline) * std::sqrt(earlier_->area()) > 1))
            earlier_.reset();
    }

    /// The new or corrected object, or nothing if the hint changes none.
    std::optional<Reading> find() {
        if (isVoid()) return std::nullopt;
        const Rect view = corrects() ? earlier_->outline.view : closerView(hint_.box, all_);
        if (view != all_ && view.contains(boundsOfHint(hint_))) {
            if (Reading object = readIn(view); !isCutByView(object.outline)) return object;
        }
        return readIn(all_);
    }

    /// Whether the hint is a click on what is already as it asks.
    bool isSatisfied() const {
        return corrects() && hint_.on.size() == 1 && (earlier_->outline.logitAt(hint_.on[0]) > 0) == grows_;
    }

    /// Polygons around what the hint has changed.
    std::vector<Points> traceChange(const Reading& object) const {
        if (!corrects()) return object.outline.trace();
        const CoarseOutline before =
            earlier_->outline.seenIn(object.outline.view, {kModelMaskSide, kModelMaskSide});
        return (grows_ ? without(object.outline, before) : without(before, object.outline)).trace();
    }

    /// Looks at a small object again in ever closer views. One that was corrected in its own view stays
    /// there, or it might change elsewhere.
    Reading closeUp(Reading object) {
        while (!corrects() || object.outline.view != earlier_->outline.view) {
            const Rect box = object.outline.bounds(), closer = closerView(box, object.outline.view);
            if (closer == object.outline.view) break;
            Reading fine = readBox(finder_.viewOf(photo_, closer), box, &object);
            tidy(fine);
            if (fine.area() == 0) break;
            object = std::move(fine);
        }
        return object;
    }

    std::vector<SelectionPart> partsWith(const Reading& object) {
        if (earlier_) {
            parts_[target_] = partOf(object, parts_[target_].join, parts_[target_].isOn("gaps"));
        } else {
            parts_.push_back(partOf(object, hint_.join, hint_.opensGaps));
            // The sky shape reworks all that is before it, so it can follow only a sky that stands alone.
            if (hint_.kind == HintKind::Sky && parts_.size() == 1 && hint_.join == Join::Add)
                parts_.push_back(makePart("sky"));
        }
        return parts_;
    }

private:
    /// Chooses the nearest of the objects at the end of the parts. Inverting turns adding into subtracting.
    void chooseTarget() {
        const bool isDrawn = hint_.kind == HintKind::Clicks || hint_.kind == HintKind::Box;
        if (hint_.kind != HintKind::Extent && (!isDrawn || hint_.join == Join::Intersect)) return;
        bool adds = hint_.join == Join::Add;
        double nearest = kNearShare;
        for (std::size_t i = parts_.size(); i-- > 0;) {
            if (isA(parts_[i], "invert")) adds = !adds;
            // An inversion of nothing is everything, which is a shape like any other.
            if ((isA(parts_[i], "invert") && i > 0) || isA(parts_[i], "matte") || isA(parts_[i], "sky"))
                continue;
            if (!isA(parts_[i], "object")) return void(hasOtherParts_ = true);
            Reading object = readingOf(parts_[i], photo_.size());
            const double distance = isDrawn ? relativeDistance(hint_, object.outline) : 0;
            if (distance >= nearest) continue;
            nearest = distance;
            target_ = i;
            grows_ = adds != parts_[i].subtracts();
            earlier_ = std::move(object);
        }
    }

    bool corrects() const { return earlier_ && hint_.kind != HintKind::Extent; }

    bool isVoid() const {
        if (hint_.kind == HintKind::Extent)
            return !earlier_ || earlier_->marks.empty() ||
                   earlier_->marks.front().kind != Prompt::Mark::Kind::Inside;
        if (hint_.kind == HintKind::Box ? hint_.box.empty()
                                        : hint_.kind == HintKind::Clicks && hint_.on.empty())
            return true;
        // Nothing is selected there. The background that a click would subtract could only eat into hair.
        const bool isInverted =
            std::ranges::any_of(parts_, [](const SelectionPart& part) { return isA(part, "invert"); });
        return hint_.kind == HintKind::Clicks && hint_.join == Join::Subtract && !earlier_ &&
               !hasOtherParts_ && !isInverted;
    }

    void tidy(Reading& object) const {
        constexpr double kHeldShare =
            0.25;  // The largest thing that is taken to be held, as a share of the object.
        removeSpecks(object);
        if (hint_.fillsHoles) fillHoles(object, kHeldShare);
    }

    bool isCutByView(const CoarseOutline& outline) const {
        const Rect bounds = outline.bounds();
        return !bounds.empty() && !outline.view.contains(bounds.grown(1) & all_);
    }

    Reading readIn(Rect bounds) {
        const EncodedView& view = finder_.viewOf(photo_, bounds);
        Reading object = hint_.kind == HintKind::Subject  ? readSubject(view, photo_.stop())
                         : hint_.kind == HintKind::Sky    ? readSky(view, photo_.stop())
                         : hint_.kind == HintKind::Extent ? readAgain(view)
                         : hint_.kind == HintKind::Box    ? withEarlier(readBox(view, hint_.box))
                         : !earlier_ ? readPoints(view, hint_.on, hint_.off, hint_.extent)
                         : grows_    ? corrected(view, *earlier_, hint_.on, hint_.off)
                                     : corrected(view, *earlier_, hint_.off, hint_.on);
        tidy(object);
        object.isBackdrop = bounds == all_ && looksLikeSky(object, view);
        return object;
    }

    Reading readAgain(const EncodedView& view) const {
        const PromptMarks& marks = earlier_->marks;
        Reading object = readPoints(view, {marks.front().at}, {}, hint_.extent);
        for (const auto& [at, kind] : std::span(marks).subspan(1))
            object = kind == Prompt::Mark::Kind::Inside ? corrected(view, object, {at}, {})
                                                        : corrected(view, object, {}, {at});
        return object;
    }

    /// Adds a boxed object to the earlier one, or takes it from that.
    Reading withEarlier(Reading boxed) const {
        if (!earlier_) return boxed;
        if (grows_) {
            boxed.outline = united(earlier_->outline, boxed.outline);
        } else {
            boxed.outline =
                without(earlier_->outline.seenIn(boxed.outline.view, {kModelMaskSide, kModelMaskSide}),
                        boxed.outline);
            boxed.marks.front().kind = Prompt::Mark::Kind::Outside;
        }
        boxed.marks.insert(boxed.marks.begin(), earlier_->marks.begin(), earlier_->marks.end());
        return boxed;
    }

    ObjectFinder& finder_;
    const StepInput& photo_;
    Rect all_;
    ObjectHint hint_;
    std::vector<SelectionPart> parts_;
    /// The object that the hint corrects, if any: as it was, its index, and whether the hint adds to it.
    std::optional<Reading> earlier_;
    std::size_t target_ = 0;
    bool grows_ = true;
    bool hasOtherParts_ = false;  ///< Whether parts other than objects stand before those at the end.
};

ObjectFinder::ObjectFinder(const Path& modelFolder) : model_(std::make_unique<SelectionModel>(modelFolder)) {}

ObjectFinder::~ObjectFinder() = default;

const EncodedView& ObjectFinder::viewOf(const StepInput& photo, Rect bounds) {
    const Hash key = photo.key().add(bounds.hash());
    if (const auto found = std::ranges::find(views_, key, &decltype(views_)::value_type::first);
        found != views_.end()) {
        views_.splice(views_.end(), views_, found);
    } else {
        views_.emplace_back(key, std::make_unique<EncodedView>(*model_, photo, bounds));
        if (views_.size() > kKeptViews) views_.pop_front();
    }
    return *views_.back().second;
}

void ObjectFinder::prepare(const StepInput& photo) {
    viewOf(photo, photo.size().rect());
}

Selection ObjectFinder::apply(Selection selection, ObjectHint hint, const StepInput& photo,
                              const std::function<void(const std::vector<Points>&)>& onOutline) {
    Search search(*this, selection, std::move(hint), photo);
    const std::optional<Reading> object = search.find();
    if (!object) return selection;
    if (onOutline) onOutline(search.traceChange(*object));
    selection.parts = search.partsWith(search.closeUp(*object));
    return selection;
}

std::vector<Points> ObjectFinder::foresee(const Selection& selection, const ObjectHint& hint,
                                          const StepInput& photo) {
    Search search(*this, selection, hint, photo);
    const std::optional<Reading> object = search.isSatisfied() ? std::nullopt : search.find();
    return object ? search.traceChange(*object) : std::vector<Points>();
}

}  // namespace edgewise
