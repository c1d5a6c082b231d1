#pragma once

#include <functional>
#include <span>
#include <vector>

namespace edgewise {

/// Converts one channel between a file's values and the working encoding. The two directions undo each
/// other to well under a 16-bit step, so unedited pixels come back exactly.
class ToneCurve {
public:
    /// The sRGB curve: the working encoding itself.
    ToneCurve() = default;
    static ToneCurve linear();
    /// From a file's value in [0, 1] to linear light. A curve within rounding of sRGB or linear becomes that.
    static ToneCurve sampled(const std::function<double(double)>& toLight);

    void toWorking(std::span<float> values) const;
    void fromWorking(std::span<float> values) const;
    double lightAt(double value) const;
    bool isLinear() const { return kind_ == Kind::Linear; }
    bool isSrgb() const { return kind_ == Kind::Srgb; }
    /// The exponent if it is a plain power, else 0.
    double gamma() const;

private:
    enum class Kind { Srgb, Linear, Table };
    Kind kind_ = Kind::Srgb;
    std::vector<float> knots_;       ///< Working values at even steps of the file's; strictly rising.
    std::vector<int> firstSegment_;  ///< For even steps of the working value, where to start searching.
};

}  // namespace edgewise
