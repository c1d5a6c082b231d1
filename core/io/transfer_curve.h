#pragma once

#include <functional>
#include <span>
#include <vector>

namespace edgewise {

/// Converts one channel between a file's values and the working encoding. The two directions undo each
/// other to well under a 16-bit step, so unedited pixels come back exactly.
class TransferCurve {
public:
    /// The sRGB curve: the working encoding itself.
    TransferCurve() = default;
    static TransferCurve linear();
    /// Tabulates `toLight`, which maps a file's value in [0, 1] to linear light. A curve that is within
    /// about a fifth of an 8-bit step of sRGB or of linear is replaced by exactly that.
    static TransferCurve sampled(const std::function<double(double)>& toLight);

    void toWorking(std::span<float> values) const;
    void fromWorking(std::span<float> values) const;
    /// The linear light that a file's value stands for.
    double lightAt(double value) const;
    bool isLinear() const { return kind_ == Kind::Linear; }
    bool isSrgb() const { return kind_ == Kind::Srgb; }
    /// The exponent if the curve is a pure power law, else 0.
    double gamma() const;

private:
    enum class Kind { Srgb, Linear, Table };
    Kind kind_ = Kind::Srgb;
    /// The working values at equal steps of the file's value. They are strictly increasing.
    std::vector<float> knots_;
    /// For equal steps of the working value, the segment at which `fromWorking` starts its search.
    std::vector<int> firstSegment_;
};

}  // namespace edgewise
