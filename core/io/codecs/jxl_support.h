#pragma once

#include <jxl/parallel_runner.h>
#include <jxl/types.h>

#include <cstdint>

namespace edgewise {

JxlPixelFormat jxlFormat(int bands, int sampleBytes);

/// Runs libjxl's parallel work on Edgewise's threads. It cannot stop early: libjxl aborts if some of its
/// loops fail.
JxlParallelRetCode runForJxl(void* unused, void* work, JxlParallelRunInit begin, JxlParallelRunFunction task,
                             std::uint32_t first, std::uint32_t end);

/// libjxl prints its complaints to C's `stderr`, and has no switch for that. While one of these lives, its
/// lines are dropped; whatever else is written there still gets through.
class QuietJxl {
public:
    QuietJxl();
    QuietJxl(const QuietJxl&) = delete;
    QuietJxl& operator=(const QuietJxl&) = delete;
    ~QuietJxl();
};

}  // namespace edgewise
