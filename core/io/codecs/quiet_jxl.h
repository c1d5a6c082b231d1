#pragma once

namespace edgewise {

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
