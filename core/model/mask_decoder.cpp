#include "core/model/mask_decoder.h"

#include <numbers>

#include "core/model/cross_attention.h"

namespace edgewise {
namespace {

constexpr int kPlacesAcross = kModelMaskSide / 4, kChannels = 256;
/// The tokens that stand before the prompt's: one for whether there is an object, which only video needs, one
/// for the ratings, and one for each mask.
constexpr int kRatingToken = 1, kFirstMaskToken = 2, kMasks = std::tuple_size_v<PredictedMasks>;
constexpr float kTransformerEpsilon = 1e-5F;

/// Writes the random Fourier features (Tancik et al. 2020) of a position.
void encodePosition(const Weights& weights, Point at, float* code) {
    const Matrix& frequencies = weights["shared_image_embedding.positional_embedding"];
    for (int k = 0; k < frequencies.columns(); ++k) {
        const auto angle = float(2 * std::numbers::pi *
                                 ((2 * at.x - 1) * frequencies[0][k] + (2 * at.y - 1) * frequencies[1][k]));
        code[k] = std::sin(angle);
        code[k + frequencies.columns()] = std::cos(angle);
    }
}

/// The file has the four taps of each channel together, and `spaceToDepth` has the channels of each tap.
int columnInFile(int column, int columns) {
    return column % (columns / 4) * 4 + column / (columns / 4);
}

Linear stridedConvolution(const Linear& stored) {
    Matrix weight(stored.weight.rows(), stored.weight.columns());
    for (int out = 0; out < weight.rows(); ++out) {
        for (int in = 0; in < weight.columns(); ++in)
            weight[out][in] = stored.weight[out][columnInFile(in, weight.columns())];
    }
    return {weight, stored.bias};
}

Linear transposedConvolution(const Linear& stored) {
    Linear layer{{stored.weight.columns(), stored.weight.rows()}, {1, stored.weight.columns()}};
    for (int out = 0; out < layer.outputs(); ++out) {
        for (int in = 0; in < layer.weight.columns(); ++in)
            layer.weight[out][in] = stored.weight[in][columnInFile(out, layer.outputs())];
    }
    layer.bias.reshaped(stored.bias.columns()).assign(stored.bias);
    return layer;
}

Attention attentionIn(const Weights& weights, const std::string& name) {
    return {linearIn(weights, name + ".q_proj"), linearIn(weights, name + ".k_proj"),
            linearIn(weights, name + ".v_proj"), linearIn(weights, name + ".o_proj")};
}

/// A perceptron of two or three layers, with ReLU between them.
Matrix perceptron(const Weights& weights, const std::string& name, Matrix values) {
    for (const std::string& hidden : {name + ".proj_in", name + ".layers.0"}) {
        if (weights.has(hidden + ".weight")) relu(values = linearIn(weights, hidden)(values));
    }
    return linearIn(weights, name + ".proj_out")(values);
}

}  // namespace

MaskDecoder::MaskDecoder(const Weights& weights)
    : weights_(weights),
      positions_(kPlacesAcross * kPlacesAcross, kChannels),
      shrinkMask_(stridedConvolution(linearIn(weights, "prompt_encoder.mask_embed.conv2"))),
      enlargeOnce_(transposedConvolution(linearIn(weights, "mask_decoder.upscale_conv1"))),
      enlargeTwice_(transposedConvolution(linearIn(weights, "mask_decoder.upscale_conv2"))) {
    for (int y = 0; y < kPlacesAcross; ++y) {
        for (int x = 0; x < kPlacesAcross; ++x)
            encodePosition(weights, Point{x + 0.5, y + 0.5} * (1. / kPlacesAcross),
                           positions_[y * kPlacesAcross + x]);
    }
}

Matrix MaskDecoder::tokensOf(const Prompt& prompt) const {
    Matrix tokens(kFirstMaskToken + kMasks + int(prompt.marks.size()) + 1, kChannels);
    int row = 0;
    for (const char* name : {"obj_score_token", "iou_token", "mask_tokens"}) {
        const Matrix& learned = weights_["mask_decoder." + std::string(name) + ".weight"];
        tokens.someRows(std::exchange(row, row + learned.rows()), learned.rows()).assign(learned);
    }
    for (const Prompt::Mark& mark : prompt.marks) {
        encodePosition(weights_, mark.at, tokens[row]);
        tokens.someRows(row++, 1).add(
            weights_["prompt_encoder.point_embed.weight"].someRows(int(mark.kind), 1));
    }
    tokens.someRows(row, 1).assign(weights_["prompt_encoder.not_a_point_embed.weight"]);
    return tokens;
}

Matrix MaskDecoder::placesOf(const ImageFeatures& features, const Matrix& earlier) const {
    const std::string name = "prompt_encoder.mask_embed.";
    const auto shrunk = [&](const Matrix& map, const Linear& convolution, const char* norm) {
        Matrix result = convolution(spaceToDepth(map));
        normIn(weights_, name + norm).apply(result, result);
        gelu(result);
        return result;
    };
    const Matrix mask =
        earlier ? shrunk(shrunk(earlier.reshaped(1), linearIn(weights_, name + "conv1"), "layer_norm1"),
                         shrinkMask_, "layer_norm2")
                : Matrix();
    Matrix places(features.coarse.rows(), kChannels);
    forRowRanges(places.rows(), [&](int first, int count) {
        const Matrix own = places.someRows(first, count);
        const Linear widen = linearIn(weights_, name + "conv3");
        own.assignSum(features.coarse.someRows(first, count),
                      mask ? widen.bias : weights_["prompt_encoder.no_mask_embed.weight"]);
        if (mask)
            multiply(mask.someRows(first, count), widen.weight, own,
                     {.transposeRight = true, .accumulate = true});
    });
    return places;
}

Matrix MaskDecoder::transform(const Matrix& prompted, const Matrix& places) const {
    const std::string transformer = "mask_decoder.transformer.";
    Matrix tokens = prompted;
    // The prompt serves as the tokens' code of position, which each query and key gets anew.
    const auto placed = [&] {
        Matrix sum = tokens.copy();
        sum.add(prompted);
        return sum;
    };
    const auto addAndNormalise = [&](Matrix change, const std::string& norm) {
        if (tokens[0] != prompted[0]) change.add(tokens);  // The very first layer has no residual connection.
        normIn(weights_, norm, kTransformerEpsilon).apply(change, change);
        tokens = std::move(change);
    };
    for (const int layer : {0, 1}) {
        const std::string name = transformer + "layers." + std::to_string(layer) + ".";
        const Matrix keys = layer == 0 ? tokens : placed();
        addAndNormalise(attentionIn(weights_, name + "self_attn")(keys, keys, tokens), name + "layer_norm1");
        addAndNormalise(attendToPlaces(attentionIn(weights_, name + "cross_attn_token_to_image"), placed(),
                                       places, positions_),
                        name + "layer_norm2");
        addAndNormalise(perceptron(weights_, name + "mlp", tokens), name + "layer_norm3");
        attendToTokens(attentionIn(weights_, name + "cross_attn_image_to_token"), places, positions_,
                       placed(), tokens, normIn(weights_, name + "layer_norm4", kTransformerEpsilon));
    }
    addAndNormalise(attendToPlaces(attentionIn(weights_, transformer + "final_attn_token_to_image"), placed(),
                                   places, positions_),
                    transformer + "layer_norm_final_attn");
    return tokens;
}

PredictedMasks MaskDecoder::readMasks(const Matrix& places, const ImageFeatures& features,
                                      const Matrix& readers) const {
    PredictedMasks masks;
    for (PredictedMask& mask : masks) mask.logits = Matrix(kModelMaskSide, kModelMaskSide);
    const LayerNorm norm = normIn(weights_, "mask_decoder.upscale_layer_norm");
    forRowRanges(places.rows(), [&](int first, int count) {
        const auto enlarged = [&](const Matrix& map, const Linear& convolution, const Matrix& finer) {
            const Matrix sum(map.rows(), convolution.outputs());
            sum.assignSum(finer.someRows(first, count).reshaped(sum.columns()), convolution.bias);
            multiply(map, convolution.weight, sum, {.transposeRight = true, .accumulate = true});
            return sum.reshaped(sum.columns() / 4);
        };
        const Matrix middle = enlarged(places.someRows(first, count), enlargeOnce_, features.middle);
        norm.apply(middle, middle);
        gelu(middle);
        const Matrix fine = enlarged(middle, enlargeTwice_, features.fine), logits(kMasks, fine.rows());
        gelu(fine);
        multiply(readers, fine, logits, {.transposeRight = true});
        for (int i = 0; i < fine.rows(); ++i) {  // The low four bits are y, x, y, x within the place.
            const int place = first + i / 16, x = place % kPlacesAcross * 4 + (i >> 1 & 2) + (i & 1),
                      y = place / kPlacesAcross * 4 + (i >> 2 & 2) + (i >> 1 & 1);
            for (int k = 0; k < kMasks; ++k) masks[k].logits[y][x] = logits[k][i];
        }
    });
    return masks;
}

PredictedMasks MaskDecoder::decode(const ImageFeatures& features, const Prompt& prompt) const {
    const Matrix places = placesOf(features, prompt.earlier), tokens = transform(tokensOf(prompt), places);
    const Matrix readers(kMasks, enlargeTwice_.outputs() / 4);
    for (int k = 0; k < kMasks; ++k) {
        readers.someRows(k, 1).assign(
            perceptron(weights_, "mask_decoder.output_hypernetworks_mlps." + std::to_string(k),
                       tokens.someRows(kFirstMaskToken + k, 1)));
    }
    PredictedMasks masks = readMasks(places, features, readers);
    const Matrix ratings =
        perceptron(weights_, "mask_decoder.iou_prediction_head", tokens.someRows(kRatingToken, 1));
    for (int k = 0; k < kMasks; ++k) masks[k].rating = 1 / (1 + std::exp(-ratings[0][k]));
    return masks;
}

}  // namespace edgewise
