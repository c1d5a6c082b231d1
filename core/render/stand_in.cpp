// A stand-in is made of real results that are cached, so it has the screen's full resolution:
//
// - While a slider of the step is dragged, it fades between the results at two fixed places on that slider.
// - While an earlier step is changed, it carries the step's last result along.
// - A global step shows its last solve, and what its `follow` can add to that.
// - So does a slow local step whose slider cannot be faded.

#include "core/render/stand_in.h"

#include <Eigen/LU>

#include "core/composite/pasted_object.h"
#include "core/image/mixing.h"

namespace edgewise {
namespace {

using Kind = Operation::Kind;

/// A stage that caches what a step with these values makes of all of `input`, before the stage blends it.
std::shared_ptr<const StepStage> plainStage(const std::shared_ptr<const Stage>& input, const Step& step) {
    Step plain(*step.type);
    plain.values() = step.values();
    if (step.type->appliesMask) plain.mask = step.mask;
    return std::make_shared<const StepStage>(input, plain, StageRole::Input);
}

/// The parameter in which alone two steps differ, if a fade between two of its values looks like one between.
/// That holds for strengths, and not for lengths or angles.
const Parameter* fadingSlider(const Step& before, const Step& after) {
    for (const Parameter& parameter : after.declared()) {
        if (parameter.kind == Parameter::Kind::Number && parameter.unit.empty() && !parameter.logarithmic &&
            Step(before).set(parameter.key, after[parameter.key]).analysisHash() == after.analysisHash())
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

/// A map from one colour to another.
struct ColourFit {
    Matrix3 matrix;
    Rgb offset;
};

/// How best to turn the colours of `from` into those that `to` reads, by least squares over some runs.
ColourFit fitBetween(const Image& from, const RunFunction& to, Rect region) {
    constexpr int kRuns = 24, kStride = 4;
    constexpr double kLeastVariance = 1e-5;  // Leaves colours alone along any axis that the picture lacks.
    const Eigen::Matrix4d prior = Eigen::Vector4d(1, 1, 1, 0).asDiagonal() * kLeastVariance;
    Eigen::Matrix4d inputs = prior;
    Eigen::Matrix<double, 4, 3> outputs = prior.leftCols<3>();
    const int length = std::min(region.width(), kRunLength / 2);
    const double weight = 1. / (kRuns * divideUp(length, kStride));
    for (int i = 0; i < kRuns; ++i) {
        const int x = region.left + (region.width() - length) * (i * 7 % kRuns) / kRuns,
                  y = region.top + region.height() * i / kRuns;
        RunBuffer buffer;
        const PixelRun run = buffer.blank({x, y, x + length, y + 1});
        to(run);
        for (int k = 0; k < length; k += kStride) {
            const Eigen::Vector4d sample(from(0, x + k, y), from(1, x + k, y), from(2, x + k, y), 1);
            inputs += weight * sample * sample.transpose();
            outputs += weight * sample * Eigen::RowVector3d(run.rgb[0][k], run.rgb[1][k], run.rgb[2][k]);
        }
    }
    const Eigen::Matrix<float, 4, 3> best = (inputs.inverse() * outputs).cast<float>();
    ColourFit fit{};
    for (int c = 0; c < 3; ++c) {
        fit.matrix[c] = {best(0, c), best(1, c), best(2, c)};
        fit.offset[c] = best(3, c);
    }
    return fit;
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

/// Whether a change among the attached steps reaches one that is too slow to run for each frame.
bool reachesSlowAttached(const Step& now, const StepStage& solved) {
    const Steps& old = solved.step().attached();
    const auto first = std::ranges::mismatch(old, now.attached(), {}, &Step::hash, &Step::hash).in1;
    return first != old.end() && withSourceOf(solved.step(), *solved.input(), [&](const StepInput& source) {
               const auto object = objectPicture(solved.step(), source);
               return std::any_of(first, old.end(), [&](const Step& step) {
                   const StepStage* stage = dynamic_cast<const Stage&>(*object).find(step);
                   return stage && (stage->operation().isSlow || stage->operation().kind == Kind::Global);
               });
           });
}

/// Adds to the input the change that the step made when it was solved, mapped as the input's colours have
/// been since. Pixels that the step replaced are mapped themselves instead, or a removed thing would shine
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
        return [=, fit = fitBetween(*before, read, region)](const PixelRun& run) {
            vectorised([&, isReplacing = replaces, matrix = fit.matrix, offset = fit.offset] {
                const auto rowsOf = [&](const Image& image) {
                    return std::array{image.at(0, run.x, run.y), image.at(1, run.x, run.y),
                                      image.at(2, run.x, run.y)};
                };
                const auto was = rowsOf(*before), became = rowsOf(*after);
                const auto [red, green, blue] = run.rgb;
#pragma GCC ivdep
                for (std::size_t x = 0; x < red.size(); ++x) {
                    const Rgb change{became[0][x] - was[0][x], became[1][x] - was[1][x],
                                     became[2][x] - was[2][x]};
                    const bool isNew =
                        (isReplacing ? std::abs(change[0]) + std::abs(change[1]) + std::abs(change[2]) : 0) >
                        0;
                    const auto carried = [&](int c) { return isNew ? became[c][x] : change[c]; };
                    const Rgb fitted = multiply(matrix, Rgb{carried(0), carried(1), carried(2)});
                    red[x] = fitted[0] + (isNew ? offset[0] : red[x]);
                    green[x] = fitted[1] + (isNew ? offset[1] : green[x]);
                    blue[x] = fitted[2] + (isNew ? offset[2] : blue[x]);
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
               hasSameValues = step.analysisHash() == solved.step().analysisHash();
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
    return !slider && step.type->follow && !reachesSlowAttached(step, solved)
               ? step.type->follow(standIn, solved.step(), step, *solved.input())
               : standIn;
}

}  // namespace edgewise
