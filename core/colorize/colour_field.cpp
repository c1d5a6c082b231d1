#include "core/colorize/colour_field.h"

#include <deque>
#include <map>
#include <opencv2/imgproc.hpp>

#include "core/edit/coverage.h"
#include "core/filter/guided_enlarge.h"
#include "core/filter/sparse_norm.h"
#include "core/image/colour_models.h"
#include "core/image/opencv_view.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/solve/propagation/barriers.h"

namespace edgewise {
namespace {

constexpr float kNoWeight = 1e-30F;
constexpr int kSoftening = 5;        // The radius of the joint filter that follows a contest.
constexpr float kHomeAdvantage = 4;  // Inside its selection, a mark holds this many times more firmly.

constexpr float kBeatenWeight = 0.0125F;  // What is left of a weight beyond its limit,
constexpr float kAbroadWeight = 0.004F;   // and away from home.

/// A hold is the reciprocal of a cost, and weighs by its fourth power (Yatziv and Sapiro 2006). Weights span
/// too many orders to be enlarged, so a field keeps the hold of their sum.
float weightOf(float hold) {
    return square(square(hold));
}
float holdOf(float weight) {
    return std::sqrt(std::sqrt(weight));
}

struct Entry {
    const ColourSource& contender;
    const Image& cost;
    float weight = 1;
};

/// Adds its weights, and weights times values, to `sums`, which is one row high.
void addEntry(const Entry& entry, int y, Image& sums) {
    const Rect part = entry.cost.bounds() & sums.bounds();
    if (part.empty()) return;
    const ColourSource& own = entry.contender;
    const float* cost = entry.cost.at(0, part.left, y);
    std::array<float*, ColourField::kChannels> out{};
    for (int c = 0; c < ColourField::kChannels; ++c) out[c] = sums.at(c, part.left, y);
    const float strength = own.strength, from = ColourSource::kFadeTo * own.limit,
                to = ColourSource::kFadeFrom * own.limit, tone = own.claims->tone, heed = entry.weight;
    const float trace = own.trace, traceEnd = ColourSource::kTraceTo * own.limit;
    const auto [first, second, third] = own.values;
#pragma GCC ivdep
    for (int x = 0; x < part.width(); ++x) {
        const float reached =
            (1 - trace) * smoothStep(from, to, cost[x]) + trace * smoothStep(traceEnd, to, cost[x]);
        const float weight = heed * weightOf(strength / cost[x]) * (kBeatenWeight + reached);
        out[0][x] += weight * reached * first;
        out[1][x] += weight * reached * second;
        out[2][x] += weight * reached * third;
        out[ColourField::kTone][x] += weight * tone;
        out[ColourField::kHold][x] += weight;
    }
}

/// Lets the claims of the field's own scale contest what it holds, or else all finer ones. Returns the share
/// that they won, within the bounds of all that took part; no image if none did.
Image contest(Image& field, const std::vector<ColourSource>& contenders, int shrink, bool finer) {
    const Rect region = field.bounds();
    std::vector<Entry> entries;
    std::deque<Image> reduced;
    for (const ColourSource& contender : contenders) {
        for (const CostField& claim : contender.claims->parts) {
            const Rect part = claim.cost.bounds().enlarged(claim.shrink).shrunk(shrink) & region;
            if (part.empty() || (finer ? claim.shrink >= shrink : claim.shrink != shrink)) continue;
            if (finer) {
                entries.push_back(
                    {contender, reduced.emplace_back(enlargeImage(claim.cost, double(claim.shrink) / shrink,
                                                                  part, field.frame()))});
            } else if (contender.home && &claim == &contender.claims->parts.back()) {
                entries.push_back({contender, claim.cost, kAbroadWeight});
                entries.push_back({contender, *contender.home});
            } else {
                entries.push_back({contender, claim.cost});
            }
        }
    }
    if (entries.empty()) return {};
    Rect contested;
    for (const Entry& entry : entries) contested = contested | (entry.cost.bounds() & region);
    Image won = filledImage(contested, field.frame(), 1, 0);
    parallelRows(contested.top, contested.bottom, [&](int y) {
        Rect row;
        for (const Entry& entry : entries)
            row = row | (entry.cost.bounds() & Rect{region.left, y, region.right, y + 1});
        if (row.empty()) return;
        Image sums = filledImage(row, field.frame(), ColourField::kChannels, 0);
        for (const Entry& entry : entries) addEntry(entry, y, sums);
        float* hold = field.at(ColourField::kHold, row.left, y);
        const float* added = sums.at(ColourField::kHold, row.left, y);
        for (int c = 0; c < ColourField::kHold; ++c) {
            float* value = field.at(c, row.left, y);
            const float* sum = sums.at(c, row.left, y);
            for (int x = 0; x < row.width(); ++x)
                value[x] += (sum[x] - added[x] * value[x]) / (weightOf(hold[x]) + added[x] + kNoWeight);
        }
        float* share = won.at(0, row.left, y);
        for (int x = 0; x < row.width(); ++x) {
            const float total = weightOf(hold[x]) + added[x];
            share[x] = added[x] / (total + kNoWeight);
            hold[x] = added[x] > 0 ? holdOf(total) : hold[x];
        }
    });
    return won;
}

/// 0 beside a barrier, and 1 from twice the softening's radius on.
Image clearanceIn(Rect region, Size frame, const Strokes& barriers, int shrink) {
    if (barriers.empty()) return filledImage(region, frame, 1, 1);
    Image barred = filledImage(region.grown(2 * kSoftening) & frame.rect(), frame, 1, 0),
          away = barred.blank(1);
    raiseBarriers(barred, barriers, shrink, 1);
    cv::distanceTransform(asMat(barred) == 0, asMat(away), cv::DIST_C, cv::DIST_MASK_3);
    return computeImage(
        away, 1, [&](int, int x, int y) { return smoothStep(kSoftening, 2 * kSoftening, away(0, x, y)); });
}

/// Where it is selected, `inner` contests the field.
void contestWithin(Image& field, const Image& inner, const Image& selected) {
    forEachPixel(selected.bounds(), [&](int x, int y) {
        float& hold = field(ColourField::kHold, x, y);
        const float own = weightOf(kHomeAdvantage * inner(ColourField::kHold, x, y));
        const float share = selected(0, x, y) * own / (own + weightOf(hold) + kNoWeight);
        for (int c = 0; c < ColourField::kHold; ++c)
            field(c, x, y) += share * (inner(c, x, y) - field(c, x, y));
        hold += share * (kHomeAdvantage * inner(ColourField::kHold, x, y) - hold);
    });
}

}  // namespace

ColourField::ColourField(std::vector<ColourSource> contenders, const Step& step, const StepInput& input)
    : scales_(solvedScales(input.size())),
      barriers_(barriersOf(step.strokes("strokes"))),
      p_(step.number("p")),
      overview_(input.whole(scales_.front())) {
    std::map<int, Layer> bySelection;
    bySelection.try_emplace(0);
    for (ColourSource& contender : contenders) {
        const Selection* selection = selectionFor(contender.within, step);
        Layer& layer = bySelection[selection ? contender.within : 0];
        if (selection) layer.selection = *selection;
        layer.contenders.push_back(std::move(contender));
    }
    const Rect all = overview_->bounds();
    for (auto& [within, layer] : bySelection) {
        layer.coarsest = settle(filledImage(all, overview_->frame(), kChannels, 0), all, layer, *overview_,
                                scales_.front());
        layers_.push_back(std::move(layer));
    }
}

/// After the contest, the joint filter softens the new borders, except along edges and barriers.
Image ColourField::settle(Image field, Rect region, const Layer& layer, const Image& photo,
                          int shrink) const {
    constexpr float kThreshold = 0.035F, kGreatestValue = 6;
    // What is lighter over a wide area is better lit, and no glint.
    constexpr float kLocalShare = 0.55F, kFaintLine = 0.15F;
    const Image won = contest(field, layer.contenders, shrink, false);
    if (const Rect part = won.bounds() & region.grown(barriers_.empty() ? 0 : kBarrierMargin);
        !part.empty()) {
        const Image grey = greyImage(photo.copy(part.grown(kSoftening) & field.bounds()));
        const Image values = computeImage(grey, kTone, [&](int c, int x, int y) { return field(c, x, y); });
        const Image soft = jointFilter({values, grey, kGreatestValue}, part,
                                       {.p = p_, .radius = kSoftening, .threshold = kThreshold});
        const Image lit =
            sparseNormFilter(grey, part, {.p = 1, .radius = kSoftening, .threshold = kFaintLine});
        const Image clear = clearanceIn(part, field.frame(), barriers_, shrink);
        forEachPixel(part, [&](int x, int y) {
            for (int c = 0; c < kTone; ++c)
                field(c, x, y) += won(0, x, y) * clear(0, x, y) * (soft(c, x, y) - field(c, x, y));
            field(kTone, x, y) += won(0, x, y) * kLocalShare * greater(lit(0, x, y) - field(kTone, x, y), 0);
        });
    }
    return partAlongBarriers(std::move(field), region, barriers_, shrink);
}

Image ColourField::renderLayer(const Layer& layer, const StepInput& input, Rect region, int shrink) const {
    if (shrink == scales_.front()) return layer.coarsest.copy(region);
    const auto around = [&](Rect part, int margin, int scale) {
        return part.grown(margin) & input.size().shrunk(scale).rect();
    };
    const Rect wanted = around(region, kSoftening + (barriers_.empty() ? 0 : kBarrierMargin), shrink);
    const auto above =
        std::ranges::find_if(scales_.rbegin(), scales_.rend(), [&](int scale) { return scale > shrink; });
    const int coarse = above == scales_.rend() ? scales_.front() : *above;
    const bool isFirst = coarse == scales_.front();
    const Rect part = around(wanted.enlarged(shrink).shrunk(coarse), kEnlargingMargin, coarse);
    const Image settled = isFirst ? Image() : renderLayer(layer, input, part, coarse);
    const SharedImage small = isFirst ? overview_ : input.pixels(part, coarse),
                      photo = input.pixels(wanted, shrink);
    const CoarsePart known{isFirst ? layer.coarsest : settled, *small, coarse};
    return settle(enlargeAlongEdges(known, *photo, wanted, shrink, input.stop()), region, layer, *photo,
                  shrink);
}

Image ColourField::render(const StepInput& input, Rect region, int shrink) const {
    const auto finished = [&](const Layer& layer, Rect part) {
        Image field = renderLayer(layer, input, part, shrink);
        contest(field, layer.contenders, shrink, true);
        return field;
    };
    Image field = finished(layers_.front(), region);
    for (const Layer& layer : std::span(layers_).subspan(1)) {
        const Image selected = renderCoverage(*layer.selection, input, region, shrink);
        const Rect part = fromCv(cv::boundingRect(asMat(selected) > 0)).shifted(region.left, region.top);
        if (!part.empty()) contestWithin(field, finished(layer, part), selected.copy(part));
    }
    return field;
}

std::size_t ColourField::bytes() const {
    std::size_t sum = overview_->bytes();
    for (const Layer& layer : layers_) sum += layer.coarsest.bytes();
    return sum;
}

}  // namespace edgewise
