#pragma once

#include <initializer_list>
#include <span>

namespace edgewise {

/// How many floats `gather` reads from each index on, whatever it is asked for. A table must have that room.
constexpr int kGathered = 4;

/// Looks up neighbouring entries of a table in vector code: the k-th of `outputs` receives table[index + k]
/// for each index. There may be up to `kGathered` outputs.
void gather(const float* table, std::span<const int> indices, std::initializer_list<float*> outputs);

}  // namespace edgewise
