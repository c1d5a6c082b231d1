#pragma once

#include <functional>

namespace edgewise {

/// Runs `work` with the calling thread alone under its parallel loops. That thread gives way to others from
/// now on, by a `niceness` from 1 to 19, so it must be one that does nothing urgent.
void inBackground(int niceness, const std::function<void()>& work);

}  // namespace edgewise
