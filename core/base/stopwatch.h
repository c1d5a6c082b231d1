#pragma once

#include <chrono>

namespace edgewise {

/// Measures elapsed time on a monotonic clock.
class Stopwatch {
public:
    /// Wall time since construction.
    double milliseconds() const {
        return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start_).count();
    }

private:
    std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace edgewise
