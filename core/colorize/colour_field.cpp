// Geodesic blending (Yatziv and Sapiro 2006): each pixel is the mean of the sources' values, weighted by
// cost^-4. The mean is accumulated scale by scale, so the field carries its total weight along.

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

/// Keeps divisions finite where there is no weight.
constexpr float kNoWeight = 1e-30F;
/// The radius, in pixels, of the joint filter that follows each scale's blend.
constexpr int kSoftening = 5;
/// The gain on a source's confidence inside its selection.
constexpr float kSelectionGain = 4;

/// The share of a source's weight that remains beyond its limit. It carries no values, so it pulls the
/// blend towards no colour.
constexpr float kBeyondLimitWeight = 0.0125F;
/// The share of a source's weight that remains outside ColourSource::connectedCost.
constexpr float kDisconnectedWeight = 0.004F;

/// A source whose tint lies this far from the diffused one has a quarter of its weight.
constexpr float kDisagreement = 0.2F;

/// A confidence is the reciprocal of a cost, and its fourth power is the weight. Weights span too many orders
/// of magnitude to be interpolated, so a field stores the confidence that corresponds to their sum.
float weightOf(float confidence) {
    return square(square(confidence));
}
float confidenceOf(float weight) {
    return std::sqrt(std::sqrt(weight));
}

/// One cost field of a source, as a term of the blend.
struct BlendTerm {
    const ColourSource& source;
    const Image& cost;
    float weight = 1;
};

/// Adds a term's weights, and its weights times its values, to `sums`, which holds only row `y`.
void addTerm(const BlendTerm& term, const Image& diffused, int y, Image& sums) {
    const Rect part = term.cost.bounds() & sums.bounds();
    if (part.empty()) return;
    const ColourSource& source = term.source;
    const float* cost = term.cost.at(0, part.left, y);
    std::array<float*, ColourField::kChannels> out{};
    for (int c = 0; c < ColourField::kChannels; ++c) out[c] = sums.at(c, part.left, y);
    const float strength = source.strength, zeroAt = ColourSource::kFadeTo * source.limit,
                fullAt = ColourSource::kFadeFrom * source.limit, tone = source.costs->tone,
                termWeight = term.weight;
    const float tail = source.tail, tailEnd = ColourSource::kTailTo * source.limit;
    const auto [first, second, third] = source.values;
    // Without a second opinion, any two rows will do for it.
    const float *diffusedFirst = diffused ? diffused.at(0, part.left, y) : cost,
                *diffusedSecond = diffused ? diffused.at(1, part.left, y) : cost;
    const float perDisagreement = diffused ? 1 / square(kDisagreement) : 0;
#pragma GCC ivdep
    for (int x = 0; x < part.width(); ++x) {
        const float reached =
            (1 - tail) * smoothStep(zeroAt, fullAt, cost[x]) + tail * smoothStep(tailEnd, fullAt, cost[x]);
        const float agreement =
            1 /
            (1 + perDisagreement * (square(first - diffusedFirst[x]) + square(second - diffusedSecond[x])));
        const float weight =
            termWeight * weightOf(strength / cost[x]) * (kBeyondLimitWeight + reached) * square(agreement);
        out[0][x] += weight * reached * first;
        out[1][x] += weight * reached * second;
        out[2][x] += weight * reached * third;
        out[ColourField::kTone][x] += weight * tone;
        out[ColourField::kConfidence][x] += weight;
    }
}

/// Moves a row's tints towards the diffused ones, as far as `shares` says that they are new. That blends like
/// colours as smoothly as diffusion does. Unlike ones are left alone, or they would bleed as they do there.
void drawTowards(const Image& diffused, const Image& shares, Rect row, Image& field) {
    // The share of the way between equal tints, and the distance at which a quarter of that is left.
    constexpr float kPull = 0.5F, kUnlike = 0.3F;
    for (int x = row.left, y = row.top; x < row.right; ++x) {
        const auto gap = [&](int c) { return field(2, x, y) * diffused(c, x, y) - field(c, x, y); };
        const float first = gap(0), second = gap(1);
        const float pull =
            kPull * shares(0, x, y) / square(1 + (square(first) + square(second)) / square(kUnlike));
        field(0, x, y) += pull * first;
        field(1, x, y) += pull * second;
    }
}

/// Blends into `field` the cost fields of its own scale or, with `finer`, those of all finer scales. Returns
/// their share of the total weight, within their joint bounds; an empty image if there were none.
Image blendCostFields(Image& field, const std::vector<ColourSource>& sources,
                      const ColourField::Options& options, int shrink, bool finer) {
    const Rect region = field.bounds();
    std::vector<BlendTerm> terms;
    std::deque<Image> reduced;
    for (const ColourSource& source : sources) {
        for (const CostField& level : source.costs->levels) {
            const Rect part = level.cost.bounds().enlarged(level.shrink).shrunk(shrink) & region;
            if (part.empty() || (finer ? level.shrink >= shrink : level.shrink != shrink)) continue;
            if (finer) {  // The factor is below 1 here, so `enlargeImage` samples the field down.
                terms.push_back(
                    {source, reduced.emplace_back(enlargeImage(level.cost, double(level.shrink) / shrink,
                                                               part, field.frame()))});
            } else if (source.connectedCost && &level == &source.costs->levels.back()) {
                terms.push_back({source, level.cost, kDisconnectedWeight});
                terms.push_back({source, *source.connectedCost});
            } else {
                terms.push_back({source, level.cost});
            }
        }
    }
    if (terms.empty()) return {};
    Rect covered;
    for (const BlendTerm& term : terms) covered = covered | (term.cost.bounds() & region);
    // At scales far finer than its own, the second opinion knows nothing of the small things that are
    // painted.
    constexpr int kMostEnlarged = 6;
    const bool hasOpinion = options.diffused && !finer && options.diffusedShrink <= kMostEnlarged * shrink;
    const Image diffused =
        hasOpinion
            ? enlargeImage(*options.diffused, double(options.diffusedShrink) / shrink, covered, field.frame())
            : Image();
    Image newShare = filledImage(covered, field.frame(), 1, 0);
    parallelRows(covered.top, covered.bottom, [&](int y) {
        Rect row;
        for (const BlendTerm& term : terms)
            row = row | (term.cost.bounds() & Rect{region.left, y, region.right, y + 1});
        if (row.empty()) return;
        Image sums = filledImage(row, field.frame(), ColourField::kChannels, 0);
        for (const BlendTerm& term : terms) addTerm(term, diffused, y, sums);
        float* confidence = field.at(ColourField::kConfidence, row.left, y);
        const float* added = sums.at(ColourField::kConfidence, row.left, y);
        for (int c = 0; c < ColourField::kBlendedChannels; ++c) {
            float* value = field.at(c, row.left, y);
            const float* sum = sums.at(c, row.left, y);
            for (int x = 0; x < row.width(); ++x)
                value[x] += (sum[x] - added[x] * value[x]) / (weightOf(confidence[x]) + added[x] + kNoWeight);
        }
        float* share = newShare.at(0, row.left, y);
        for (int x = 0; x < row.width(); ++x) {
            const float total = weightOf(confidence[x]) + added[x];
            share[x] = added[x] / (total + kNoWeight);
            confidence[x] = added[x] > 0 ? confidenceOf(total) : confidence[x];
        }
        if (diffused) drawTowards(diffused, newShare, row, field);
    });
    return newShare;
}

/// How much each pixel may be softened: 0 within kSoftening pixels of a barrier, and 1 from twice that on.
Image clearanceIn(Rect region, Size frame, const Strokes& barriers, int shrink) {
    if (barriers.empty()) return filledImage(region, frame, 1, 1);
    Image barrierMask = filledImage(region.grown(2 * kSoftening) & frame.rect(), frame, 1, 0),
          distances = barrierMask.blank(1);
    drawBarriers(barrierMask, barriers, shrink, 1);
    cv::distanceTransform(asMat(barrierMask) == 0, asMat(distances), cv::DIST_C, cv::DIST_MASK_3);
    return computeImage(distances, 1, [&](int, int x, int y) {
        return smoothStep(kSoftening, 2 * kSoftening, distances(0, x, y));
    });
}

/// Blends `inner`, the field of a selection's sources, into `field` as far as `selected` covers each pixel.
/// In a filled selection, no colour from outside counts.
void blendWithinSelection(Image& field, const Image& inner, const Image& selected, bool isFilled) {
    forEachPixel(selected.bounds(), [&](int x, int y) {
        float& confidence = field(ColourField::kConfidence, x, y);
        const float innerWeight = weightOf(kSelectionGain * inner(ColourField::kConfidence, x, y));
        const float share = selected(0, x, y) * innerWeight /
                            (innerWeight + (isFilled ? 0 : weightOf(confidence)) + kNoWeight);
        for (int c = 0; c < ColourField::kBlendedChannels; ++c)
            field(c, x, y) += share * (inner(c, x, y) - field(c, x, y));
        confidence += share * (kSelectionGain * inner(ColourField::kConfidence, x, y) - confidence);
    });
}

}  // namespace

ColourField::ColourField(std::vector<ColourSource> sources, const Step& step, const StepInput& input,
                         Options options)
    : scales_(solvedScales(input.size())),
      barriers_(barriersOf(step.strokes("strokes"))),
      p_(step.number("p")),
      options_(std::move(options)),
      overview_(input.whole(scales_.front())) {
    std::map<int, Layer> bySelection;
    bySelection.try_emplace(0);
    for (ColourSource& source : sources) {
        const Selection* selection = selectionFor(source.within, step);
        Layer& layer = bySelection[selection ? source.within : 0];
        if (selection) layer.selection = *selection;
        layer.sources.push_back(std::move(source));
    }
    const Rect all = overview_->bounds();
    for (auto& [within, layer] : bySelection) {
        layer.coarsest = blendScale(filledImage(all, overview_->frame(), kChannels, 0), all, layer,
                                    *overview_, scales_.front());
        layers_.push_back(std::move(layer));
    }
}

// After the blend, the joint filter softens the new borders, except along edges and barriers.
Image ColourField::blendScale(Image field, Rect region, const Layer& layer, const Image& photo,
                              int shrink) const {
    // The joint filter's threshold in grey, and the range of the values that it filters.
    constexpr float kThreshold = 0.035F, kGreatestValue = 6;
    // `applyTints` takes colour out of pixels that are well above the tone, as highlights. But a wide area
    // that is lighter than the tone is only better lit, so there the tone rises by kLocalShare of the
    // difference. The filter that finds such areas has the threshold kLightingThreshold.
    constexpr float kLocalShare = 0.55F, kLightingThreshold = 0.15F;
    const Image newShare = blendCostFields(field, layer.sources, options_, shrink, false);
    if (const Rect part = newShare.bounds() & region.grown(barriers_.empty() ? 0 : kBarrierMargin);
        !part.empty()) {
        const Image grey = greyImage(photo.copy(part.grown(kSoftening) & field.bounds()));
        const Image values =
            computeImage(grey, kValueChannels, [&](int c, int x, int y) { return field(c, x, y); });
        const Image soft =
            jointFilter({values, grey, kGreatestValue}, part,
                        {.p = p_, .radius = kSoftening, .threshold = kThreshold, .isFine = options_.isMask});
        const Image lit =
            sparseNormFilter(grey, part, {.p = 1, .radius = kSoftening, .threshold = kLightingThreshold});
        const Image clear = clearanceIn(part, field.frame(), barriers_, shrink);
        forEachPixel(part, [&](int x, int y) {
            for (int c = 0; c < kValueChannels; ++c)
                field(c, x, y) += newShare(0, x, y) * clear(0, x, y) * (soft(c, x, y) - field(c, x, y));
            field(kTone, x, y) +=
                newShare(0, x, y) * kLocalShare * greater(lit(0, x, y) - field(kTone, x, y), 0);
        });
    }
    return sharpenAtBarriers(std::move(field), region, barriers_, shrink);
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
    const bool parentIsCoarsest = coarse == scales_.front();
    const Rect part = around(wanted.enlarged(shrink).shrunk(coarse), kEnlargingMargin, coarse);
    const Image coarseField = parentIsCoarsest ? Image() : renderLayer(layer, input, part, coarse);
    const SharedImage small = parentIsCoarsest ? overview_ : input.pixels(part, coarse),
                      photo = input.pixels(wanted, shrink);
    const CoarsePart known{parentIsCoarsest ? layer.coarsest : coarseField, *small, coarse};
    return blendScale(enlargeAlongEdges(known, *photo, wanted, shrink, input.stop()), region, layer, *photo,
                      shrink);
}

Image ColourField::render(const StepInput& input, Rect region, int shrink) const {
    const auto finished = [&](const Layer& layer, Rect part) {
        Image field = renderLayer(layer, input, part, shrink);
        blendCostFields(field, layer.sources, options_, shrink, true);
        return field;
    };
    Image field = finished(layers_.front(), region);
    for (const Layer& layer : std::span(layers_).subspan(1)) {
        const Image selected = renderCoverage(*layer.selection, input, region, shrink);
        const Rect part = fromCv(cv::boundingRect(asMat(selected) > 0)).shifted(region.left, region.top);
        const bool isFilled = std::ranges::any_of(
            layer.sources, [](const ColourSource& source) { return source.costs->fills; });
        if (!part.empty()) blendWithinSelection(field, finished(layer, part), selected.copy(part), isFilled);
    }
    return field;
}

std::size_t ColourField::bytes() const {
    std::size_t sum = overview_->bytes();
    for (const Layer& layer : layers_) sum += layer.coarsest.bytes();
    return sum;
}

}  // namespace edgewise
