#pragma once

#include <array>
#include <cstdint>
#include <string_view>

/// The hue bands of the Colour mixer step, which its panel shares.
namespace edgewise {

/// One of the colours that the mixer tells apart.
struct MixerBand {
    std::string_view label;
    float hue;                                     ///< The band's centre in Oklab, in degrees.
    std::uint32_t swatch;                          ///< 0xRRGGBB.
    std::array<std::string_view, 3> keys, labels;  ///< For its hue, saturation and lightness sliders.
};

/// The bands in order of hue. Orange is where skin lies, and blue where a clear sky does.
constexpr auto kMixerBands = std::to_array<MixerBand>({
    {"Red",
     22,
     0xe5484d,
     {"red-hue", "red-saturation", "red-lightness"},
     {"Red hue", "Red saturation", "Red lightness"}},
    {"Orange",
     55,
     0xf08a3c,
     {"orange-hue", "orange-saturation", "orange-lightness"},
     {"Orange hue", "Orange saturation", "Orange lightness"}},
    {"Yellow",
     100,
     0xe6cb3a,
     {"yellow-hue", "yellow-saturation", "yellow-lightness"},
     {"Yellow hue", "Yellow saturation", "Yellow lightness"}},
    {"Green",
     140,
     0x5fb94e,
     {"green-hue", "green-saturation", "green-lightness"},
     {"Green hue", "Green saturation", "Green lightness"}},
    {"Aqua",
     195,
     0x35c2c1,
     {"aqua-hue", "aqua-saturation", "aqua-lightness"},
     {"Aqua hue", "Aqua saturation", "Aqua lightness"}},
    {"Blue",
     255,
     0x4c8ff0,
     {"blue-hue", "blue-saturation", "blue-lightness"},
     {"Blue hue", "Blue saturation", "Blue lightness"}},
    {"Purple",
     300,
     0x9b6be0,
     {"purple-hue", "purple-saturation", "purple-lightness"},
     {"Purple hue", "Purple saturation", "Purple lightness"}},
    {"Magenta",
     340,
     0xdc5cb8,
     {"magenta-hue", "magenta-saturation", "magenta-lightness"},
     {"Magenta hue", "Magenta saturation", "Magenta lightness"}},
});

}  // namespace edgewise
