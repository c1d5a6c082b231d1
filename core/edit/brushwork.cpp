#include "core/edit/brushwork.h"

#include "core/base/list_difference.h"
#include "core/image/airbrush.h"

namespace edgewise {
namespace {

/// The items between two checkpoints. Fewer would outdate the cached result more often, and more
/// would make each frame dearer.
constexpr int kItemsPerCheckpoint = 12;
/// The cached result is made in blocks with this side, in pixels, and not in a sliver for each move.
constexpr int kCheckpointBlock = 32;

}  // namespace

BrushTip BrushTip::of(const Values& brush) {
    return {brush["softness"], brush["flow"], brush.isOn("pen-size"), brush.isOn("pen-flow")};
}

void BrushTip::storeIn(Values& brush) const {
    brush.set("softness", softness).set("flow", flow).set("pen-size", penSize).set("pen-flow", penFlow);
}

Rect BrushTip::boundsOf(const Stroke& stroke) const {
    return stroke.bounds().grown(penSize ? 0 : airbrushOverspray(stroke));
}

Image BrushTip::coverageOf(const Stroke& stroke, Rect region, Size frame, int shrink) const {
    if (flow == 100 && penSize && !penFlow) return strokeCoverage(stroke, region, frame, shrink, softness);
    return airbrushCoverage(stroke, {float(softness), float(flow / 100), penSize, penFlow}, region, frame,
                            shrink);
}

std::vector<Parameter> brushParameters(const std::vector<Parameter>& more) {
    std::vector<Parameter> all{
        {.key = "softness", .label = "Softness", .help = "How gently the brush fades at its edge."},
        {.key = "flow",
         .label = "Flow",
         .help = "How much one pass of the brush lays down. Going over a place again builds it up.",
         .kind = Parameter::Kind::Whole,
         .least = 1,
         .most = 100,
         .initial = 100,
         .unit = "%",
         .logarithmic = true},
        {.key = "pen-size", .kind = Parameter::Kind::Switch, .initial = true},
        {.key = "pen-flow", .kind = Parameter::Kind::Switch},
        {.key = "strokes", .kind = Parameter::Kind::Drawing}};
    all.insert(all.end(), more.begin(), more.end());
    return all;
}

Parameter brushworkParameter(const std::vector<Parameter>& more) {
    return {.key = "brushwork",
            .kind = Parameter::Kind::List,
            .place = Parameter::Place::Canvas,
            .fields = brushParameters(more)};
}

Rect brushBounds(const Values& brush) {
    const BrushTip tip = BrushTip::of(brush);
    Rect bounds;
    for (const SharedStroke& stroke : brush.strokes("strokes")) bounds = bounds | tip.boundsOf(*stroke);
    return bounds;
}

Rect brushDifference(const Values& before, const Values& after) {
    const Strokes &old = before.strokes("strokes"), &now = after.strokes("strokes");
    if (old.size() != 1 || now.size() != 1 || old[0]->width != now[0]->width ||
        Values(before).set("strokes", now) != after)
        return brushBounds(before) | brushBounds(after);
    const auto isSame = [](const Stroke::Sample& a, const Stroke::Sample& b) {
        return a.at == b.at && a.pressure == b.pressure;
    };
    const auto common =
        std::ranges::mismatch(old[0]->samples, now[0]->samples, isSame).in1 - old[0]->samples.begin();
    Stroke ends{.width = now[0]->width};
    for (const SharedStroke& stroke : {old[0], now[0]})
        ends.samples.insert(ends.samples.end(),
                            stroke->samples.begin() + std::max<std::ptrdiff_t>(common - 1, 0),
                            stroke->samples.end());
    // Rasterising skips samples within a quarter of the radius, so the last segment may start that far back.
    return BrushTip::of(after).boundsOf(ends).grown(int(ends.width / 8) + 2);
}

Rect brushworkExtent(const Step& step, Size photo) {
    Rect extent;
    for (const Values& item : step.list("brushwork")) extent = extent | (brushBounds(item) & photo.rect());
    return extent;
}

Rect brushworkDifference(const Step& before, const Step& after, Size photo) {
    const auto [old, now, later] = ListDifference<Values>(before.list("brushwork"), after.list("brushwork"));
    if (old.size() == 1 && now.size() == 1) return brushDifference(old[0], now[0]) & photo.rect();
    Rect area;
    for (const auto items : {old, now}) {
        for (const Values& item : items) area = area | (brushBounds(item) & photo.rect());
    }
    return area;
}

Rect BrushStroke::partOf(Rect region, int shrink) const {
    // However small the picture, a stroke stays a pixel wide.
    return bounds.shrunk(shrink).grown(shrink > 1 ? 2 : 0) & region;
}

Brushwork::Brushwork(const Step& step, Size photo) {
    const Values::List& items = step.list("brushwork");
    Hash hash = photo.rect().hash().add(step.type->key).add(step.type->version);
    for (int i = 0; i < std::ssize(items); ++i) {
        if (i % kItemsPerCheckpoint == 0) checkpoints_ = {checkpoints_[1], {strokes_.size(), hash}};
        hash.add(items[i].hash());
        const BrushTip tip = BrushTip::of(items[i]);
        for (const SharedStroke& stroke : items[i].strokes("strokes")) {
            if (const Rect bounds = tip.boundsOf(*stroke) & photo.rect(); !bounds.empty())
                strokes_.push_back({stroke, tip, bounds, i});
        }
    }
}

Image Brushwork::render(const StepInput& input, Hash key, Rect region, int shrink, const Load& ground,
                        const Paint& paint) const {
    Load under = ground;
    Span rest = strokes_;
    for (const Checkpoint& checkpoint : checkpoints_) {
        const Span strokes = rest.first(checkpoint.end - (strokes_.size() - rest.size()));
        rest = rest.subspan(strokes.size());
        under = [&, strokes, before = under,
                 cacheKey = Hash(key).add(checkpoint.hash).add(shrink)](Rect area) {
            const auto misses = [&](const BrushStroke& each) { return each.partOf(area, shrink).empty(); };
            if (std::ranges::all_of(strokes, misses)) return before(area);
            const Rect blocks =
                area.shrunk(kCheckpointBlock).enlarged(kCheckpointBlock) & input.size().shrunk(shrink).rect();
            return input.keep(cacheKey, blocks, [&](Rect part) { return paint(strokes, part, before); })
                ->copy(area);
        };
    }
    return paint(rest, region, under);
}

}  // namespace edgewise
