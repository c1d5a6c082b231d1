#pragma once

#include <functional>
#include <memory>

#include "core/image/geometry.h"

/// What a lens does to the places of things, as functions of the distance from its axis.
namespace edgewise {

/// A factor that depends on the distance from the optical axis, which is counted in half-diagonals of the
/// picture. It is a table, which copies share.
class RadialCurve {
public:
    /// The curve is constant beyond this distance. A corner is farther than 1 if the axis is off the middle.
    static constexpr double kEnd = 1.25;

    /// The factor 1 everywhere.
    RadialCurve() = default;
    explicit RadialCurve(const std::function<double(double distance)>& factor);
    /// A curve for `Distortion::scale`. Where `factor` would fold the picture over, as polynomials do beyond
    /// the range that they were fitted to, it is changed so that the distortion can still be inverted.
    static RadialCurve invertible(const std::function<double(double distance)>& factor);

    /// False for a curve that was made without a function.
    explicit operator bool() const { return table_ != nullptr; }
    double operator()(double distance) const;
    /// For an invertible curve: the distance r for which r * curve(r) is `scaled`.
    double unscaled(double scaled) const;
    Hash hash() const { return hash_; }

private:
    static constexpr int kSpans = 320;

    std::shared_ptr<const std::vector<double>> table_;
    Hash hash_;
};

/// Brown and Conrady's model: from where a perfect lens would put a point to where this one does.
struct Distortion {
    Point axis;         ///< In pixels.
    double radius = 1;  ///< Half of the picture's diagonal, in pixels.
    RadialCurve scale;  ///< Without it, nothing moves.
    /// The decentring t, which moves a point at the offset d from the axis by 2 (t . d) d + (d . d) t.
    Point tangential;

    explicit operator bool() const { return bool(scale); }
    Point operator()(Point ideal) const;
    Point undone(Point seen) const;
    /// The same in a picture that is shrunk by this factor.
    Distortion shrunk(int factor) const;
    Hash hash() const;
};

}  // namespace edgewise
