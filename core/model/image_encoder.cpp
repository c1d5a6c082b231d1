// The trunk is Hiera (Ryali et al. 2023), a vision transformer in four stages. Each stage after the first
// halves the grid and doubles the channels, and most blocks attend only within windows. A feature pyramid
// then brings the stages' results to the decoder's channels. The sizes are those of sam2.1-hiera-tiny.

#include "core/model/image_encoder.h"

#include <opencv2/imgproc.hpp>

#include "core/base/parallel.h"
#include "core/model/layers.h"

namespace edgewise {
namespace {

/// The side of each block's windows, on the grid that the block receives. 64 is all of the third stage's.
constexpr std::array kWindowSides{8, 8, 4, 4, 14, 64, 14, 64, 14, 64, 14, 7};
constexpr int kHeadWidth = 96;
/// The queries whose scores against a whole grid are held at once.
constexpr int kQueriesAtOnce = 256;

/// The first layer is a convolution with these sizes, in pixels.
constexpr int kPatchSide = 7, kPatchStride = 4, kFirstSide = kModelInputSide / kPatchStride;
/// ImageNet's means and standard deviations, to which the input is normalised.
constexpr std::array kInputMeans{0.485F, 0.456F, 0.406F}, kInputDeviations{0.229F, 0.224F, 0.225F};

/// A feature map from a tensor that has a plane for each channel.
Matrix channelsLast(const Matrix& tensor, int channels) {
    const Matrix planes = tensor.reshaped(tensor.columns() / channels);
    Matrix map(planes.columns(), channels);
    for (int place = 0; place < map.rows(); ++place) {
        for (int c = 0; c < channels; ++c) map[place][c] = planes[c][place];
    }
    return map;
}

/// The first tokens: each patch's projection, plus a smooth code of its position and one that repeats in
/// every window.
Matrix embedPatches(const Weights& weights, const Image& picture, const std::stop_token& stop) {
    const Linear projection = linearIn(weights, "vision_encoder.backbone.patch_embed.projection");
    const int channels = projection.outputs();
    const Matrix smooth = channelsLast(weights["vision_encoder.backbone.pos_embed"], channels),
                 repeated = channelsLast(weights["vision_encoder.backbone.pos_embed_window"], channels);
    Matrix tokens(kFirstSide * kFirstSide, channels);
    cv::resize(cv::Mat(sideOf(smooth), sideOf(smooth), CV_32FC(channels), smooth[0]),
               cv::Mat(kFirstSide, kFirstSide, CV_32FC(channels), tokens[0]), {kFirstSide, kFirstSide}, 0, 0,
               cv::INTER_CUBIC);
    const auto embedRow = [&, period = sideOf(repeated)](int row) {
        const Matrix patches(kFirstSide, projection.weight.columns());
        for (int column = 0; column < kFirstSide; ++column) {
            const Rect patch =
                Rect{0, 0, 1, 1}.shifted(column * kPatchStride, row * kPatchStride).grown(kPatchSide / 2);
            float* to = patches[column];
            for (int c = 0; c < 3; ++c) {
                for (int y = patch.top; y < patch.bottom; ++y) {
                    for (int x = patch.left; x < patch.right; ++x)
                        *to++ =
                            x < 0 || y < 0 ? 0 : (picture(c, x, y) - kInputMeans[c]) / kInputDeviations[c];
                }
            }
        }
        const Matrix embedded = tokens.someRows(row * kFirstSide, kFirstSide);
        embedded.add(repeated.someRows(row % period * period, period));
        projection.addTo(embedded, patches);
    };
    parallelFor(kFirstSide, embedRow, stop);
    return tokens;
}

/// Calls `visit(inWindow, inMap)` with the rows of each line of a square window of a map, as far as the map
/// goes.
template <class Visit>
void forLinesOfWindow(const Matrix& window, const Matrix& map, int index, const Visit& visit) {
    const int side = sideOf(map), windowSide = sideOf(window), across = divideUp(side, windowSide);
    const Rect part = Rect{0, 0, 1, 1}.shifted(index % across, index / across).enlarged(windowSide) &
                      Rect{0, 0, side, side};
    for (int y = part.top; y < part.bottom; ++y) {
        visit(window.someRows((y - part.top) * windowSide, part.width()),
              map.someRows(y * side + part.left, part.width()));
    }
}

/// Self-attention within windows. Each row of `projected` holds a query, a key and a value, and `padding` is
/// such a row for the places beyond the grid. With `pools`, the queries are pooled to half the side.
Matrix attendInWindows(const Matrix& projected, const Matrix& padding, int windowSide, bool pools,
                       const std::stop_token& stop) {
    const int channels = projected.columns() / 3, across = divideUp(sideOf(projected), windowSide);
    Matrix attended(projected.rows() / (pools ? 4 : 1), channels);
    const auto attendTo = [&](const Matrix& window, const Matrix& queries, const Matrix& result) {
        attend(queries, window.someColumns(channels, channels), window.someColumns(2 * channels, channels),
               channels / kHeadWidth, result);
    };
    const auto attendEverywhere = [&](int i) {
        attendTo(projected, projected.someRows(i * kQueriesAtOnce, kQueriesAtOnce).someColumns(0, channels),
                 attended.someRows(i * kQueriesAtOnce, kQueriesAtOnce));
    };
    const auto attendInWindow = [&](int index) {
        const Matrix window(windowSide * windowSide, 3 * channels);
        if (across * windowSide > sideOf(projected)) window.assign(padding);
        forLinesOfWindow(window, projected, index, std::mem_fn(&Matrix::assign));
        const Matrix queries =
                         pools ? maxPooled(window.someColumns(0, channels)) : window.someColumns(0, channels),
                     result(queries.rows(), channels);
        attendTo(window, queries, result);
        forLinesOfWindow(result, attended, index,
                         [](const Matrix& from, const Matrix& to) { to.assign(from); });
    };
    across == 1 ? parallelFor(projected.rows() / kQueriesAtOnce, attendEverywhere, stop)
                : parallelFor(across * across, attendInWindow, stop);
    return attended;
}

/// One transformer block. It works in place, unless it is the first of its stage and so pools.
Matrix runBlock(const Weights& weights, const std::string& name, Matrix tokens, int windowSide,
                const std::stop_token& stop) {
    const LayerNorm beforeAttention = normIn(weights, name + ".layer_norm1"),
                    beforeMlp = normIn(weights, name + ".layer_norm2");
    const Linear into = linearIn(weights, name + ".attn.qkv"), outOf = linearIn(weights, name + ".attn.proj"),
                 expand = linearIn(weights, name + ".mlp.proj_in"),
                 contract = linearIn(weights, name + ".mlp.proj_out");
    const bool pools = outOf.outputs() != tokens.columns();

    const Matrix projected(tokens.rows(), into.outputs()),
        widened = pools ? Matrix(tokens.rows(), outOf.outputs()) : Matrix();
    const auto project = [&](int first, int count) {
        const Matrix normalised(count, tokens.columns());
        beforeAttention.apply(tokens.someRows(first, count), normalised);
        into.apply(normalised, projected.someRows(first, count));
        if (pools) linearIn(weights, name + ".proj").apply(normalised, widened.someRows(first, count));
    };
    forRowRanges(tokens.rows(), project, stop);
    if (pools) tokens = maxPooled(widened);

    const Matrix attended = attendInWindows(projected, into.bias, windowSide, pools, stop);
    const auto finish = [&](int first, int count) {
        const Matrix own = tokens.someRows(first, count), scratch = attended.someRows(first, count);
        outOf.addTo(own, scratch);
        beforeMlp.apply(own, scratch);
        const Matrix hidden = expand(scratch);
        gelu(hidden);
        contract.addTo(own, hidden);
    };
    forRowRanges(tokens.rows(), finish, stop);
    return tokens;
}

/// Applies linear layers one after another.
Matrix throughLinears(const Weights& weights, const std::vector<std::string>& names, const Matrix& map,
                      const std::stop_token& stop) {
    Matrix result(map.rows(), linearIn(weights, names.back()).outputs());
    const auto applyAll = [&](int first, int count) {
        Matrix part = map.someRows(first, count);
        for (const std::string& name : names) part = linearIn(weights, name)(part);
        result.someRows(first, count).assign(part);
    };
    forRowRanges(map.rows(), applyAll, stop);
    return result;
}

}  // namespace

ImageFeatures encodeImage(const Weights& weights, const Image& picture, const std::stop_token& stop) {
    assert(picture.bounds() == (Rect{0, 0, kModelInputSide, kModelInputSide}));
    std::vector<Matrix> stages{embedPatches(weights, picture, stop)};
    for (std::size_t block = 0; block < kWindowSides.size(); ++block) {
        const Matrix tokens = runBlock(weights, "vision_encoder.backbone.blocks." + std::to_string(block),
                                       stages.back(), kWindowSides[block], stop);
        if (tokens.rows() != stages.back().rows()) stages.push_back(tokens);
    }

    const std::string lateral = "vision_encoder.neck.convs.";
    const Matrix coarse = throughLinears(weights, {lateral + "1"}, stages[2], stop),
                 coarsest = throughLinears(weights, {lateral + "0"}, stages[3], stop);
    for (int place = 0, side = sideOf(coarse); place < coarse.rows(); ++place)
        coarse.someRows(place, 1).add(coarsest.someRows(place / side / 2 * side / 2 + place % side / 2, 1));
    coarse.add(weights["no_memory_embedding"]);  // A photo is a video's frame without earlier ones.
    return {coarse,
            spaceToDepth(throughLinears(weights, {lateral + "2", "mask_decoder.conv_s1"}, stages[1], stop)),
            spaceToDepth(spaceToDepth(
                throughLinears(weights, {lateral + "3", "mask_decoder.conv_s0"}, stages[0], stop)))};
}

}  // namespace edgewise
