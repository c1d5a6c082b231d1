// A stand-in is made of real results that are cached, so it has the screen's full resolution:
//
// - While a slider of the step is dragged, it fades between the results at two fixed places on that slider.
// - While an earlier step is changed, it carries the step's last result along.
// - A global step shows its last solve, and what its `follow` can add to that.
// - So does a slow local step whose slider cannot be faded.

#include "core/render/stand_in.h"

#include <Eigen/Core>

#include "core/image/mixing.h"

namespace edgewise {
namespace {

using Kind = Operation::Kind;

/// A stage that caches what a step with these values makes of all of `input`, without mask or opacity.
std::shared_ptr<const StepStage> plainStage(const std::shared_ptr<const Stage>& input, const Step& step) {
    Step plain(*step.type);
    plain.values() = step.values();
    return std::make_shared<const StepStage>(input, plain, StageRole::Input);
}

/// The parameter in which alone two steps differ, if a fade between two of its values looks like one between.
/// That holds for strengths, and not for lengths or angles.
const Parameter* fadingSlider(const Step& before, const Step& after) {
    for (const Parameter& parameter : after.declared()) {
        if (parameter.kind == Parameter::Kind::Number && parameter.unit.empty() && !parameter.logarithmic &&
            Step(before).set(parameter.key, after[parameter.key]).values() == after.values())
            return &parameter;
    }
    return nullptr;
}

Operation crossfade(const StepStage& now, const Parameter& slider) {
    constexpr int kSpans = 4;  // Each end of a span costs one render, the first time that it is needed.
    const double span = (slider.most - slider.least) / kSpans,
                 place = (now.step()[slider.key] - slider.least) / span;
    const auto stageAt = [&](int end) {
        return plainStage(now.input(), Step(now.step()).setNearest(slider.key, slider.least + end * span));
    };
    const int below = std::min(int(place), kSpans - 1);
    const auto prepare = [lower = stageAt(below), upper = stageAt(below + 1), share = float(place - below)](
                             const StepInput&, const RunFunction&, Rect region, int shrink) {
        return [share, from = lower->pixels(region, shrink),
                to = upper->pixels(region, shrink)](const PixelRun& run) {
            for (int c = 0; c < 3; ++c)
                mixRows(from->at(c, run.x, run.y), to->at(c, run.x, run.y), share, nullptr, run.rgb[c]);
        };
    };
    return {.kind = Kind::Pointwise, .prepare = prepare};
}

/// A gain and an offset for one channel.
struct LinearFit {
    float gain, offset;
};

/// How best to turn the values of `from` into those that `to` reads, by least squares over some runs.
std::array<LinearFit, 3> fitsBetween(const Image& from, const RunFunction& to, Rect region) {
    constexpr int kRuns = 24;
    constexpr double kLeastVariance = 1e-4;  // Draws the gain towards 1 where the picture is flat.
    std::array<Eigen::Matrix3d, 3> moments;
    moments.fill(Eigen::Matrix3d::Zero());
    const int length = std::min(region.width(), kRunLength / 2);
    for (int i = 0; i < kRuns; ++i) {
        const int x = region.left + (region.width() - length) * (i * 7 % kRuns) / kRuns,
                  y = region.top + region.height() * i / kRuns;
        RunBuffer buffer;
        const PixelRun run = buffer.blank({x, y, x + length, y + 1});
        to(run);
        for (int c = 0; c < 3; ++c) {
            for (int k = 0; k < length; ++k) {
                const Eigen::Vector3d sample(1, from(c, x + k, y), run.rgb[c][k]);
                moments[c] += sample * sample.transpose() / (kRuns * length);
            }
        }
    }
    std::array<LinearFit, 3> fits{};
    std::ranges::transform(moments, fits.begin(), [](const Eigen::Matrix3d& mean) {
        const double gain = (mean(1, 2) - mean(0, 1) * mean(0, 2) + kLeastVariance) /
                            (mean(1, 1) - mean(0, 1) * mean(0, 1) + kLeastVariance);
        return LinearFit{float(gain), float(mean(0, 2) - gain * mean(0, 1))};
    });
    return fits;
}

/// Whether a step replaces pixels, as by healing or pasting, and does not only alter them.
bool replacesPixels(const Step& step) {
    return step.type->changesAlpha;
}

/// A hash of the steps up to here that replace pixels.
Hash replacementsIn(const Stage& stage) {
    const auto* last = dynamic_cast<const StepStage*>(&stage);
    if (!last) return {};
    Hash hash = replacementsIn(*last->input());
    return replacesPixels(last->step()) ? hash.add(last->step().hash()) : hash;
}

/// Adds to the input the change that the step made when it was solved, scaled as the input's contrast has
/// been since. Pixels that the step replaced are scaled themselves instead, or a removed thing would shine
/// through.
Operation carriedAlong(const StepStage& solved) {
    const auto prepare =
        [replaces = replacesPixels(solved.step()), stage = plainStage(solved.input(), solved.step())](
            const StepInput& input, const RunFunction& read, Rect region, int shrink) -> RunFunction {
        const Stage& held = *stage->input();
        if (held.key() == input.key()) return readerOf(stage->pixels(region, shrink));
        const SharedImage after = stage->pixels(region, shrink);
        const SharedImage before = held.keep(held.key().add(shrink), region, [&](Rect part) {
            return imageFrom(held.reader(part, shrink), part, after->frame(), held.stop());
        });
        return [=, fits = fitsBetween(*before, read, region)](const PixelRun& run) {
            vectorised([&, isReplacing = replaces] {
                for (int c = 0; c < 3; ++c) {
                    const float *was = before->at(c, run.x, run.y), *became = after->at(c, run.x, run.y);
                    const auto [gain, offset] = fits[c];
                    const std::span<float> row = run.rgb[c];
#pragma GCC ivdep
                    for (std::size_t x = 0; x < row.size(); ++x) {
                        const float change = became[x] - was[x], added = row[x] + gain * change,
                                    replaced = gain * became[x] + offset;
                        row[x] = isReplacing && change != 0 ? replaced : added;
                    }
                }
            });
        };
    };
    return {.kind = Kind::Pointwise, .prepare = prepare};
}

}  // namespace

std::optional<Operation> standInFor(const StepStage& now, const StepStage& solved) {
    const Operation& last = solved.operation();
    const Step& step = now.step();
    const bool isGlobal = last.kind == Kind::Global,
               hasSameInput = now.input()->key() == solved.input()->key(),
               hasSameValues = step.values() == solved.step().values();
    if ((!isGlobal && !last.render) || (hasSameInput && hasSameValues)) return std::nullopt;
    // A slider that changes only the mix needs no new layer.
    if (hasSameInput && last.renderKey &&
        plainStage(now.input(), step)->operation().renderKey == last.renderKey)
        return std::nullopt;

    // A global step that is quick to render has a `follow` that is better than a fade.
    const Parameter* slider =
        hasSameInput && (!isGlobal || last.isSlow) ? fadingSlider(solved.step(), step) : nullptr;
    // A local step's result would leave a ghost where something has moved under it.
    const bool isCarried =
        isGlobal ||
        (hasSameValues ? replacementsIn(*now.input()) == replacementsIn(*solved.input()) : last.isSlow);
    if (!slider && !isCarried) return std::nullopt;
    Operation standIn = slider ? crossfade(now, *slider) : carriedAlong(solved);
    if (!slider && !hasSameValues) standIn.kind = Kind::Global;
    standIn.findings = last.findings;
    if (last.renderAlpha) {
        standIn.renderAlpha = [&solved](const StepInput&, Rect region, int shrink) {
            return solved.operation().renderAlpha(*solved.input(), region, shrink);
        };
    }
    return !slider && step.type->follow ? step.type->follow(standIn, solved.step(), step, *solved.input())
                                        : standIn;
}

}  // namespace edgewise
