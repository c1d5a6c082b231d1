// A vectorised two-dimensional FFT of real planes. A strip of columns, one in each vector lane, is
// transformed within the first-level cache and then written out transposed, ready for the other axis. The
// plane is real, so two strips are transformed at once as the real and imaginary parts of a complex one, and
// only half of the frequencies need the second transform. Forward transforms leave their output in
// bit-reversed order and inverse ones take it so: nothing is sorted.

#include "core/solve/deblur/fourier.h"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/solve/deblur/fourier.cpp"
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

/// Transposes a square of `kLanes` by `kLanes` floats in place.
HWY_INLINE void transpose([[maybe_unused]] VF (&block)[kLanes]) {
#if HWY_TARGET == HWY_AVX2  // Shuffles within the halves of a register cost half as much.
    VF quads[kLanes];
    for (int i = 0; i < kLanes; i += 4) {
        const VF a = hn::InterleaveLower(kF, block[i], block[i + 2]),
                 b = hn::InterleaveLower(kF, block[i + 1], block[i + 3]),
                 c = hn::InterleaveUpper(kF, block[i], block[i + 2]),
                 d = hn::InterleaveUpper(kF, block[i + 1], block[i + 3]);
        quads[i] = hn::InterleaveLower(kF, a, b);
        quads[i + 1] = hn::InterleaveUpper(kF, a, b);
        quads[i + 2] = hn::InterleaveLower(kF, c, d);
        quads[i + 3] = hn::InterleaveUpper(kF, c, d);
    }
    for (int i = 0; i < 4; ++i) {
        block[i] = hn::ConcatLowerLower(kF, quads[i + 4], quads[i]);
        block[i + 4] = hn::ConcatUpperUpper(kF, quads[i + 4], quads[i]);
    }
#elif HWY_TARGET != HWY_SCALAR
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

/// A view of `kLanes` complex sequences, one in each lane, with their one-dimensional FFT in place.
class Strip {
public:
    Strip(float* memory, const Image& twiddles)
        : memory_(memory),
          cosines_(twiddles.at(0, 0, 0)),
          sines_(twiddles.at(1, 0, 0)),
          bitReversed_(twiddles.at(2, 0, 0)),
          side_(twiddles.width()) {}

    HWY_INLINE Complex get(int i) const {
        return {load(memory_ + 2 * i * kLanes), load(memory_ + (2 * i + 1) * kLanes)};
    }
    HWY_INLINE void put(int i, const Complex& value) const {
        store(value.re, memory_ + 2 * i * kLanes);
        store(value.im, memory_ + (2 * i + 1) * kLanes);
    }

    /// Loads `2 * kLanes` columns of a plane: the left half as real parts, and the right as imaginary ones.
    void read(const float* plane, int column) const {
        for (int i = 0; i < side_; ++i)
            put(i, {load(plane + i * side_ + column), load(plane + i * side_ + column + kLanes)});
    }
    void write(float* plane, int column) const {
        for (int i = 0; i < side_; ++i) {
            store(get(i).re, plane + i * side_ + column);
            store(get(i).im, plane + i * side_ + column + kLanes);
        }
    }

    /// Separates the spectra of the two real strips by their Hermitian symmetry. Writes each, doubled and
    /// transposed, into the strips of the other axis, which lie one after another in `strips`.
    void scatter(float* strips, int column) const {
        for (int first = 0; first <= side_ / 2; first += kLanes) {
            VF blocks[4][kLanes];
            for (int i = 0; i < kLanes; ++i) {
                const Complex up = get(indexOfFrequency(first + i)), down = get(indexOfFrequency(-first - i));
                blocks[0][i] = up.re + down.re;
                blocks[1][i] = up.im - down.im;
                blocks[2][i] = up.im + down.im;
                blocks[3][i] = down.re - up.re;
            }
            for (int part = 0; part < 4; ++part) {
                transpose(blocks[part]);
                for (int i = 0; i < kLanes; ++i)
                    store(blocks[part][i], strips + offsetOf(first, column + i, part));
            }
        }
    }

    /// The inverse of `scatter`, but for its factor of two.
    void gather(const float* strips, int column) const {
        for (int first = 0; first <= side_ / 2; first += kLanes) {
            VF blocks[4][kLanes];
            for (int part = 0; part < 4; ++part) {
                for (int i = 0; i < kLanes; ++i)
                    blocks[part][i] = load(strips + offsetOf(first, column + i, part));
                transpose(blocks[part]);
            }
            for (int i = 0; i < kLanes && first + i <= side_ / 2; ++i) {
                put(indexOfFrequency(first + i), {blocks[0][i] - blocks[3][i], blocks[1][i] + blocks[2][i]});
                put(indexOfFrequency(-first - i), {blocks[0][i] + blocks[3][i], blocks[2][i] - blocks[1][i]});
            }
        }
    }

    /// Decimation in frequency. It takes two radix-2 stages at a time, to halve the trips to memory.
    void forward() const {
        int span = side_;
        for (; span >= 4; span /= 4) {
            radix4Stage(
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
        if (span == 2) radix2Stage();
    }

    /// Undoes `forward`, but does not divide by the length.
    void inverse() const {
        int span = side_;
        while (span >= 4) span /= 4;
        if (span == 2) radix2Stage();
        for (span *= 4; span <= side_; span *= 4) {
            radix4Stage(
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
    int indexOfFrequency(int frequency) const { return int(bitReversed_[frequency & (side_ - 1)]); }
    /// An offset into `strips`. Parts 0 to 3 are real and imaginary for the left strip, then for the right.
    int offsetOf(int frequency, int column, int part) const {
        return 2 * frequency * side_ + (2 * (column + part / 2 * kLanes) + part % 2) * kLanes;
    }

    /// Applies `butterfly` throughout each run of `span` elements. `direction` is the sign of the twiddle
    /// factors' exponent.
    template <class Butterfly>
    HWY_INLINE void radix4Stage(int span, const Butterfly& butterfly, float direction) const {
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

    /// The stage that is left over when the length is not a power of four.
    void radix2Stage() const {
        for (int i = 0; i < side_; i += 2) {
            const Complex a = get(i), b = get(i + 1);
            put(i, a + b);
            put(i + 1, a - b);
        }
    }

    float* memory_;
    const float *cosines_, *sines_, *bitReversed_;
    int side_;
};

/// Transforms every column of `plane`, and leaves the result transposed in `strips`.
void transformColumns(const float* plane, const Image& twiddles, float* strips, float* stripMemory) {
    const Strip strip(stripMemory, twiddles);
    for (int column = 0; column < twiddles.width(); column += 2 * kLanes) {
        strip.read(plane, column);
        strip.forward();
        strip.scatter(strips, column);
    }
}

}  // namespace

void takeSpectrum(const float* plane, Image& spectrum, const Image& twiddles, float* strips,
                  float* stripMemory) {
    const int side = twiddles.width();
    transformColumns(plane, twiddles, strips, stripMemory);
    for (int row = 0; row <= side / 2; row += kLanes) {
        const Strip strip(strips + 2 * row * side, twiddles);
        strip.forward();
        for (int i = 0; i < side; ++i) {
            store(strip.get(i).re * splat(0.5F), spectrum.at(0, 0, row) + i * kLanes);
            store(strip.get(i).im * splat(0.5F), spectrum.at(1, 0, row) + i * kLanes);
        }
    }
}

void convolvePlane(float* plane, const Image& spectrum, bool mirrored, const Image& twiddles, float* strips,
                   float* stripMemory) {
    const int side = twiddles.width();
    transformColumns(plane, twiddles, strips, stripMemory);
    const float scale = 0.5F / float(side * side);
    for (int row = 0; row <= side / 2; row += kLanes) {
        const Strip strip(strips + 2 * row * side, twiddles);
        strip.forward();
        const float* gainRe = spectrum.at(0, 0, row);
        const float* gainIm = spectrum.at(1, 0, row);
        for (int i = 0; i < side; ++i) {
            strip.put(i,
                      strip.get(i) * Complex{load(gainRe + i * kLanes) * splat(scale),
                                             load(gainIm + i * kLanes) * splat(mirrored ? -scale : scale)});
        }
        strip.inverse();
    }
    const Strip strip(stripMemory, twiddles);
    for (int column = 0; column < side; column += 2 * kLanes) {
        strip.gather(strips, column);
        strip.inverse();
        strip.write(plane, column);
    }
}

}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(takeSpectrum);
HWY_EXPORT(convolvePlane);

Convolver::Convolver(int side)
    : twiddles_({side, 1}, 3),
      scratch_({side, side / 2 + Image::kSlack}, 2),
      strip_({side, 2 * Image::kSlack}, 1) {
    for (int k = 0; k < side; ++k) {
        twiddles_(0, k, 0) = float(std::cos(2 * std::numbers::pi * k / side));
        twiddles_(1, k, 0) = float(std::sin(2 * std::numbers::pi * k / side));
        int reversed = 0;
        for (int bit = 1; bit < side; bit *= 2) reversed = 2 * reversed + int((k & bit) != 0);
        twiddles_(2, k, 0) = float(reversed);
    }
}

Image Convolver::spectrumOf(const float* filter) {
    Image spectrum = scratch_.blank(2);
    spectrum.fill(0);
    HWY_DYNAMIC_DISPATCH(takeSpectrum)(filter, spectrum, twiddles_, scratch_.at(0, 0, 0), strip_.at(0, 0, 0));
    return spectrum;
}

Image Convolver::spectrumOfKernel(const cv::Mat1f& kernel) {
    const int side = twiddles_.width();
    cv::Mat1f wrapped(side, side, 0.F);
    for (int y = 0; y < kernel.rows; ++y) {
        for (int x = 0; x < kernel.cols; ++x)
            wrapped((y - kernel.rows / 2) & (side - 1), (x - kernel.cols / 2) & (side - 1)) = kernel(y, x);
    }
    return spectrumOf(wrapped[0]);
}

void Convolver::convolve(float* plane, const Image& spectrum, bool mirrored) {
    HWY_DYNAMIC_DISPATCH(convolvePlane)
    (plane, spectrum, mirrored, twiddles_, scratch_.at(0, 0, 0), strip_.at(0, 0, 0));
}

}  // namespace edgewise
#endif
