#pragma once

#include <jxl/parallel_runner.h>
#include <jxl/types.h>

#include <cstdint>

/// What the JPEG XL decoder and encoder share.
namespace edgewise {

/// Describes interleaved samples: bytes, 16-bit words or floats for a `sampleBytes` of 1, 2 or 4.
JxlPixelFormat jxlFormat(int bands, int sampleBytes);

/// A JxlParallelRunner that runs libjxl's parallel work on Edgewise's threads. It cannot be cancelled,
/// because libjxl aborts if some of its loops fail.
JxlParallelRetCode jxlParallelRunner(void* unused, void* work, JxlParallelRunInit begin,
                                     JxlParallelRunFunction task, std::uint32_t first, std::uint32_t end);

/// libjxl prints its complaints to C's `stderr`, and has no switch for that. While one of these lives, its
/// lines are dropped; whatever else is written there still gets through.
class JxlStderrFilter {
public:
    JxlStderrFilter();
    JxlStderrFilter(const JxlStderrFilter&) = delete;
    JxlStderrFilter& operator=(const JxlStderrFilter&) = delete;
    ~JxlStderrFilter();
};

}  // namespace edgewise
