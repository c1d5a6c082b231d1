#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <string_view>
#include <type_traits>

/// Non-cryptographic hashing, built on the SplitMix64 generator.
namespace edgewise {

/// The step between the states of the SplitMix64 generator: 2^64 divided by the golden ratio.
constexpr std::uint64_t kGoldenGamma = 0x9e3779b97f4a7c15;

/// The two rounds by which SplitMix64 scrambles a state. The high bits of the result are the most random.
constexpr std::uint64_t splitMix64(std::uint64_t z) {
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    return (z ^ (z >> 27)) * 0x94d049bb133111eb;
}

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
    Hash& mix(std::uint64_t word) {
        const std::uint64_t z = splitMix64(std::rotl(state_, 23) + word + kGoldenGamma);
        state_ = z ^ (z >> 31);
        return *this;
    }

    std::uint64_t state_ = 0;
};

}  // namespace edgewise
