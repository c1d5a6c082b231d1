#include "core/model/activations.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/model/activations.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include <numbers>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {

/// 2^x to about two parts in a million, for x up to 127. It stays well clear of denormal numbers.
HWY_INLINE VF twoToThe(VF x) {
    x = hn::Max(x, splat(-60));
    const VF rounded = x + splat(kRounder), part = x - (rounded - splat(kRounder));
    VF sum = splat(1.3333558e-3F);  // The Taylor series, whose terms are ln(2)^k / k!.
    for (const float term : {9.6181291e-3F, 5.5504109e-2F, 0.24022651F, 0.69314718F, 1.F})
        sum = hn::MulAdd(sum, part, splat(term));
    return hn::BitCast(kF, hn::BitCast(kI, sum) + hn::ShiftLeft<23>(hn::BitCast(kI, rounded)));
}

template <class Function>
HWY_INLINE void transformRows(const Matrix& values, const Function& function) {
    for (int row = 0; row < values.rows(); ++row) {
        for (float *at = values[row], *end = at + values.columns(); at < end; at += kLanes)
            store(function(load(at)), at);
    }
}

void geluRows(const Matrix& values) {
    transformRows(values, [](VF x) HWY_ATTR {
        // log2 of Phi(-a) is smooth. This polynomial is fitted to it so that a * Phi(-a) errs least.
        const VF a = hn::Min(hn::Abs(x), splat(6));
        VF exponent = splat(-0.0004733093F);
        for (const float term : {0.007084557F, -0.05182738F, -0.4599924F, -1.150788F, -1.000038F})
            exponent = hn::MulAdd(exponent, a, splat(term));
        return hn::NegMulAdd(a, twoToThe(exponent), hn::ZeroIfNegative(x));
    });
}

void reluRows(const Matrix& values) {
    transformRows(values, [](VF x) HWY_ATTR { return hn::ZeroIfNegative(x); });
}

void softmaxColumns(const Matrix& scores) {
    const Matrix peaks = scores.someRows(0, 1).copy(), sums(1, scores.columns());
    float *const peak = peaks[0], *const sum = sums[0];
    std::fill_n(sum, scores.columns(), 0.F);
    const auto forEachVector = [&, columns = scores.columns()](const auto& visit) HWY_ATTR {
        for (int row = 0; row < scores.rows(); ++row) {
            float* const first = scores[row];
            for (int x = 0; x < columns; x += kLanes) visit(first + x, x);
        }
    };
    forEachVector([=](const float* at, int x)
                      HWY_ATTR { store(hn::Max(load(peak + x), load(at)), peak + x); });
    forEachVector([=](float* at, int x) HWY_ATTR {
        const VF weight = twoToThe((load(at) - load(peak + x)) * splat(std::numbers::log2e_v<float>));
        store(weight, at);
        store(load(sum + x) + weight, sum + x);
    });
    transformRows(sums, [](VF total) HWY_ATTR { return splat(1) / total; });
    forEachVector([=](float* at, int x) HWY_ATTR { store(load(at) * load(sum + x), at); });
}

void normaliseRows(const LayerNorm& norm, const Matrix& values, const Matrix& result) {
    const int columns = values.columns();
    const float *gain = norm.gain[0], *bias = norm.bias[0];
    for (int row = 0; row < values.rows(); ++row) {
        const float* from = values[row];
        const auto meanOf = [=](const auto& term) HWY_ATTR {
            VF sum = hn::Zero(kF);
            int x = 0;
            for (; x + kLanes <= columns; x += kLanes) sum += term(load(from + x));
            if (x < columns) sum += hn::IfThenElseZero(hn::FirstN(kF, columns - x), term(load(from + x)));
            return hn::SumOfLanes(kF, sum) * splat(1 / float(columns));
        };
        const VF mean = meanOf([](VF value) HWY_ATTR { return value; });
        const VF variance = meanOf([=](VF value) HWY_ATTR { return (value - mean) * (value - mean); });
        const VF scale = splat(1 / std::sqrt(hn::GetLane(variance) + norm.epsilon));
        float* to = result[row];
        for (int x = 0; x < columns; x += kLanes)
            store(hn::MulAdd((load(from + x) - mean) * scale, load(gain + x), load(bias + x)), to + x);
    }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(geluRows);
HWY_EXPORT(reluRows);
HWY_EXPORT(softmaxColumns);
HWY_EXPORT(normaliseRows);

void gelu(const Matrix& values) {
    HWY_DYNAMIC_DISPATCH(geluRows)(values);
}

void relu(const Matrix& values) {
    HWY_DYNAMIC_DISPATCH(reluRows)(values);
}

void softmaxOfColumns(const Matrix& scores) {
    HWY_DYNAMIC_DISPATCH(softmaxColumns)(scores);
}

void LayerNorm::apply(const Matrix& values, const Matrix& result) const {
    HWY_DYNAMIC_DISPATCH(normaliseRows)(*this, values, result);
}

}  // namespace edgewise
#endif
