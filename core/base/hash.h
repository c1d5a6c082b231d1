#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <string_view>
#include <type_traits>

namespace edgewise {

/// An order-dependent 64-bit digest for cache keys. It is never stored in a file.
class Hash {
public:
    template <class T>
        requires std::is_arithmetic_v<T> || std::is_enum_v<T>
    Hash& add(T value) {
        if constexpr (std::is_floating_point_v<T>) {
            return mix(std::bit_cast<std::uint64_t>(double(value) + 0));  // Minus zero is saved as zero.
        } else {
            return mix(std::uint64_t(value));
        }
    }
    Hash& add(std::string_view bytes) { return mix(std::hash<std::string_view>{}(bytes)); }
    Hash& add(Hash other) { return mix(other.state_); }

    bool operator==(const Hash&) const = default;

private:
    Hash& mix(std::uint64_t word) {  // The SplitMix64 finaliser.
        std::uint64_t z = std::rotl(state_, 23) + word + 0x9e3779b97f4a7c15;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        state_ = z ^ (z >> 31);
        return *this;
    }

    std::uint64_t state_ = 0;
};

}  // namespace edgewise
