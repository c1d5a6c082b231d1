#pragma once

#include "core/model/layers.h"

/// Attention between a prompt's few tokens and a picture's 4,096 places.
///
/// As it is usually written, most of its work is to project every place to keys and values, or to queries and
/// back. Matrix products are associative, so here those projections are applied to the tokens instead. The
/// result is the same, and for one click it takes half the work.
namespace edgewise {

/// The projections of one attention layer.
struct Attention {
    static constexpr int kHeads = 8;

    Linear query, key, value, output;

    /// Attention as it is usually written, for a few rows.
    Matrix operator()(const Matrix& queries, const Matrix& keys, const Matrix& values) const;
};

/// `attention(tokens, places + positions, places)`. It works in parallel.
Matrix attendToPlaces(const Attention& attention, const Matrix& tokens, const Matrix& places,
                      const Matrix& positions);

/// Adds `attention(places + positions, keys, values)` to `places`, and normalises them. It works in parallel.
void attendToTokens(const Attention& attention, const Matrix& places, const Matrix& positions,
                    const Matrix& keys, const Matrix& values, const LayerNorm& norm);

}  // namespace edgewise
