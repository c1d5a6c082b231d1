#pragma once

#include <functional>

/// Running work at low priority.
namespace edgewise {

/// Runs `work` on the calling thread alone, parallel loops included, at a Unix `niceness` from 1 to 19. The
/// thread stays at that low priority afterwards, so it must be one that does nothing urgent.
void inBackground(int niceness, const std::function<void()>& work);

}  // namespace edgewise
