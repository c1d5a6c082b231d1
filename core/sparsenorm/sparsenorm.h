#pragma once

#include <cstddef>

/// The sparse norm filter (Ye, Tao, Song, Jacobs and Wu): an edge-preserving filter that leaves no halos.
///
///     out_i = sum_j w_ij I_j / sum_j w_ij        w_ij = (max(|G_i - G_j|, t) / t)^(p - 2)
///
/// I is a channel of the input, G is the guide, and j runs over the square around i, clipped at the edge.
///
/// Any thread may call these functions, which run on TBB's threads. The result does not depend on how many
/// there are. The output has the input's size and channels, may have another depth, and may be the input's
/// own memory. They throw std::invalid_argument or std::bad_alloc, and then leave the output as it was.
namespace sparsenorm {

/// The type of a sample. White is 255, 65535 or 1, and thresholds count from 0 to 1 for all three. Floats
/// that guide the filter must lie from -0.5 to 3.5, so scale others first. One that is not finite is read as
/// 0.
enum class Depth { U8, U16, F32 };

/// The caller's pixels, with their channels interleaved, as in a cv::Mat or a QImage.
template <class Void>
struct View {
    Void* pixels;
    Depth depth;
    int width, height, channels;
    std::size_t stride;  ///< Bytes from one row to the next.
};
using Input = View<const void>;
using Output = View<void>;

struct Options {
    float p = 0.2F;           ///< The norm, above 0 and up to 2, which is a box blur. Lower keeps more edges.
    int radius = 10;          ///< At least 1. The time does not grow with it.
    float threshold = 0.04F;  ///< t, from 0.005 to 1. Differences up to it weigh alike.
};

#pragma GCC visibility push(default)

/// Filters each channel, guided by itself.
void filter(const Input& input, const Output& output, const Options& options);

/// Filters each channel, guided by a picture of the same size with one channel.
void jointFilter(const Input& input, const Input& guide, const Output& output, const Options& options);

/// Gives each pixel the Q, of 256 levels from black to white, that minimises sum_j |Q - I_j|^p. That removes
/// outliers: p = 1 is the median. The radius is at most 50, the threshold is not used, and values beyond
/// black and white count as those.
void quantizedFilter(const Input& input, const Output& output, const Options& options);

/// The product of the matrix W = (w_ij) with each channel, for eigensolvers and conjugate gradients. The
/// guide is rounded to levels less than t apart, which makes W symmetric. The output's depth must be F32.
void multiply(const Input& input, const Input& guide, const Output& output, const Options& options);

#pragma GCC visibility pop

}  // namespace sparsenorm
