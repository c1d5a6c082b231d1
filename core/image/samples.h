#pragma once

#include <array>
#include <cstdint>
#include <span>

/// Converting between planes and the interleaved integers of files and screens, one row at a time.
namespace edgewise {

/// De-interleaves `count` pixels of three samples each.
void splitIntoPlanes(const std::uint8_t* pixels, int count, const std::array<std::uint8_t*, 3>& planes);
void splitIntoPlanes(const std::uint16_t* pixels, int count, const std::array<std::uint16_t*, 3>& planes);

/// Converts integer samples to floats, dividing by `full`, the sample that means 1.
void divideSamples(const std::uint8_t* samples, float full, std::span<float> out);
void divideSamples(const std::uint16_t* samples, float full, std::span<float> out);

/// The input of `ditherToBytes`: `count` pixels from (left, y) on, a position that sets the dither's phase.
/// Vector code reads past the end of each channel, as an Image allows.
struct ByteRow {
    std::span<const float* const> colours;  ///< One or three channels, from 0 to 1.
    const float* alpha = nullptr;
    bool padded = false;  ///< Without alpha, three colours still get a fourth byte, which is opaque.
    int left = 0, y = 0, count = 0;
};

/// Writes a row as interleaved bytes. The colours are dithered, so that smooth tones do not band at 8 bits.
/// The dither is spread evenly, so means are preserved, and stops short of a whole level, so a value that 8
/// bits hold stays as it is.
void ditherToBytes(const ByteRow& row, std::uint8_t* pixels);

}  // namespace edgewise
