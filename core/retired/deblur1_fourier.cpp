// The two planes are the real and imaginary parts of one. A strip of columns, one in each vector lane, is
// transformed within the first-level cache and then written out transposed, which readies the other axis.
// Forward transforms leave their output in bit-reversed order and inverse ones take it so: nothing is sorted.

#include "core/retired/deblur1_fourier.h"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/retired/deblur1_fourier.cpp"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "core/image/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

struct Complex {
    VF re, im;
};

HWY_INLINE Complex operator+(const Complex& a, const Complex& b) {
    return {a.re + b.re, a.im + b.im};
}
HWY_INLINE Complex operator-(const Complex& a, const Complex& b) {
    return {a.re - b.re, a.im - b.im};
}
HWY_INLINE Complex operator*(const Complex& a, const Complex& b) {
    return {hn::MulSub(a.re, b.re, a.im * b.im), hn::MulAdd(a.re, b.im, a.im * b.re)};
}

class Strip {
public:
    Strip(float* memory, const Image& twiddles)
        : memory_(memory),
          cosines_(twiddles.at(0, 0, 0)),
          sines_(twiddles.at(1, 0, 0)),
          side_(twiddles.width()) {}

    HWY_INLINE Complex get(int i) const {
        return {load(memory_ + 2 * i * kLanes), load(memory_ + (2 * i + 1) * kLanes)};
    }
    HWY_INLINE void put(int i, const Complex& value) const {
        store(value.re, memory_ + 2 * i * kLanes);
        store(value.im, memory_ + (2 * i + 1) * kLanes);
    }

    void read(const float* re, const float* im, int column) const {
        for (int i = 0; i < side_; ++i)
            put(i, {load(re + i * side_ + column), load(im + i * side_ + column)});
    }
    void write(float* re, float* im, int column) const {
        for (int i = 0; i < side_; ++i) {
            store(get(i).re, re + i * side_ + column);
            store(get(i).im, im + i * side_ + column);
        }
    }

    /// Into the strips of the other axis, which lie one after another in `strips`.
    void writeTransposed(float* strips, int column) const {
        for (int first = 0; first < side_; first += kLanes) {
            for (int part = 0; part < 2; ++part) {
                VF block[kLanes];
                for (int i = 0; i < kLanes; ++i) block[i] = load(memory_ + (2 * (first + i) + part) * kLanes);
                transpose(block);
                for (int i = 0; i < kLanes; ++i)
                    store(block[i], strips + 2 * first * side_ + (2 * (column + i) + part) * kLanes);
            }
        }
    }

    /// Two radix-2 stages at a time, to halve the trips to memory.
    void forward() const {
        int span = side_;
        for (; span >= 4; span /= 4) {
            stages(
                span,
                [](Complex& a, Complex& b, Complex& c, Complex& d, const Complex& w1, const Complex& w2,
                   const Complex& w3) HWY_ATTR {
                    const Complex s = a + c, t = a - c, u = b + d, v{b.im - d.im, d.re - b.re};
                    a = s + u;
                    b = (s - u) * w2;
                    c = (t + v) * w1;
                    d = (t - v) * w3;
                },
                -1);
        }
        if (span == 2) pairs();
    }

    void inverse() const {
        int span = side_;
        while (span >= 4) span /= 4;
        if (span == 2) pairs();
        for (span *= 4; span <= side_; span *= 4) {
            stages(
                span,
                [](Complex& a, Complex& b, Complex& c, Complex& d, const Complex& w1, const Complex& w2,
                   const Complex& w3) HWY_ATTR {
                    const Complex e = b * w2, f = c * w1, g = d * w3;
                    const Complex s = a + e, u = a - e, t = f + g, v{g.im - f.im, f.re - g.re};
                    a = s + t;
                    b = u + v;
                    c = s - t;
                    d = u - v;
                },
                1);
        }
    }

private:
    template <class Butterfly>
    HWY_INLINE void stages(int span, const Butterfly& butterfly, float direction) const {
        const int quarter = span / 4;
        const auto twiddle = [&](int k) HWY_ATTR {
            return Complex{splat(cosines_[k * (side_ / span)]),
                           splat(direction * sines_[k * (side_ / span)])};
        };
        for (int k = 0; k < quarter; ++k) {
            const Complex w1 = twiddle(k), w2 = twiddle(2 * k), w3 = twiddle(3 * k);
            for (int i = k; i < side_; i += span) {
                Complex a = get(i), b = get(i + quarter), c = get(i + 2 * quarter), d = get(i + 3 * quarter);
                butterfly(a, b, c, d, w1, w2, w3);
                put(i, a);
                put(i + quarter, b);
                put(i + 2 * quarter, c);
                put(i + 3 * quarter, d);
            }
        }
    }

    void pairs() const {
        for (int i = 0; i < side_; i += 2) {
            const Complex a = get(i), b = get(i + 1);
            put(i, a + b);
            put(i + 1, a - b);
        }
    }

    static HWY_INLINE void transpose([[maybe_unused]] VF (&block)[kLanes]) {
#if HWY_TARGET != HWY_SCALAR
#pragma GCC unroll 4
        for (int done = 1; done < kLanes; done *= 2) {
            VF next[kLanes];
#pragma GCC unroll 8
            for (int i = 0; i < kLanes / 2; ++i) {
                next[i] = hn::ConcatEven(kF, block[2 * i + 1], block[2 * i]);
                next[i + kLanes / 2] = hn::ConcatOdd(kF, block[2 * i + 1], block[2 * i]);
            }
#pragma GCC unroll 16
            for (int i = 0; i < kLanes; ++i) block[i] = next[i];
        }
#endif
    }

    float* memory_;
    const float *cosines_, *sines_;
    int side_;
};

void transformColumns(const float* re, const float* im, const Image& twiddles, float* strips, float* spare) {
    const Strip strip(spare, twiddles);
    for (int column = 0; column < twiddles.width(); column += kLanes) {
        strip.read(re, im, column);
        strip.forward();
        strip.writeTransposed(strips, column);
    }
}

}  // namespace

void takeSpectrum1(Image& planes, const Image& twiddles, Image& scratch, Image& spare) {
    const int side = twiddles.width();
    transformColumns(planes.at(0, 0, 0), planes.at(1, 0, 0), twiddles, scratch.at(0, 0, 0),
                     spare.at(0, 0, 0));
    for (int column = 0; column < side; column += kLanes) {
        const Strip strip(scratch.at(0, 0, 0) + 2 * column * side, twiddles);
        strip.forward();
        for (int i = 0; i < side; ++i) {
            store(strip.get(i).re, planes.at(0, 0, column) + i * kLanes);
            store(strip.get(i).im, planes.at(1, 0, column) + i * kLanes);
        }
    }
}

void convolvePlanes(float* re, float* im, const Image& spectrum, bool mirrored, const Image& twiddles,
                    Image& scratch, Image& spare) {
    const int side = twiddles.width();
    float* rows = scratch.at(0, 0, 0);
    float* columns = scratch.at(2, 0, 0);
    transformColumns(re, im, twiddles, rows, spare.at(0, 0, 0));
    const float scale = 1 / float(side * side);
    for (int column = 0; column < side; column += kLanes) {
        const Strip strip(rows + 2 * column * side, twiddles);
        strip.forward();
        const float* gainRe = spectrum.at(0, 0, column);
        const float* gainIm = spectrum.at(1, 0, column);
        for (int i = 0; i < side; ++i) {
            strip.put(i,
                      strip.get(i) * Complex{load(gainRe + i * kLanes) * splat(scale),
                                             load(gainIm + i * kLanes) * splat(mirrored ? -scale : scale)});
        }
        strip.inverse();
        strip.writeTransposed(columns, column);
    }
    for (int column = 0; column < side; column += kLanes) {
        const Strip strip(columns + 2 * column * side, twiddles);
        strip.inverse();
        strip.write(re, im, column);
    }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(takeSpectrum1);
HWY_EXPORT(convolvePlanes);

Convolver1::Convolver1(int side)
    : twiddles_({side, 1}, 2), scratch_({side, side}, 4), strip_({side, 2 * Image::kSlack}, 1) {
    for (int k = 0; k < side; ++k) {
        twiddles_(0, k, 0) = float(std::cos(2 * std::numbers::pi * k / side));
        twiddles_(1, k, 0) = float(std::sin(2 * std::numbers::pi * k / side));
    }
}

Image Convolver1::spectrumOf(const float* filter) {
    Image planes = scratch_.blank(2);
    planes.fill(0);
    std::copy_n(filter, planes.frame().area(), planes.at(0, 0, 0));
    HWY_DYNAMIC_DISPATCH(takeSpectrum1)(planes, twiddles_, scratch_, strip_);
    return planes;
}

void Convolver1::convolve(float* first, float* second, const Image& spectrum, bool mirrored) {
    HWY_DYNAMIC_DISPATCH(convolvePlanes)(first, second, spectrum, mirrored, twiddles_, scratch_, strip_);
}

}  // namespace edgewise
#endif
