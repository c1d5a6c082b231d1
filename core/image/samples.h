#pragma once

#include <array>
#include <cstdint>
#include <span>

/// Between planes and the interleaved integers of files and screens, one row at a time.
namespace edgewise {

void splitIntoPlanes(const std::uint8_t* pixels, int count, const std::array<std::uint8_t*, 3>& planes);
void splitIntoPlanes(const std::uint16_t* pixels, int count, const std::array<std::uint16_t*, 3>& planes);

void divideSamples(const std::uint8_t* samples, float full, std::span<float> out);
void divideSamples(const std::uint16_t* samples, float full, std::span<float> out);

/// Pixels from (left, y) on. Vector code reads past the end of each channel, as an Image allows.
struct ByteRow {
    std::span<const float* const> colours;  ///< One or three.
    const float* alpha = nullptr;
    bool padded = false;  ///< Without alpha, three colours still get a fourth byte, which is opaque.
    int left = 0, y = 0, count = 0;
};

/// The colours are dithered, so that smooth tones do not band at 8 bits. The dither is spread evenly, so
/// means are kept, and stops short of a whole level, so a value that 8 bits hold stays as it is.
void ditherToBytes(const ByteRow& row, std::uint8_t* pixels);

}  // namespace edgewise
