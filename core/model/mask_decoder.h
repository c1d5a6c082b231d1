#pragma once

#include <optional>

#include "core/model/image_encoder.h"
#include "core/model/layers.h"

namespace edgewise {

/// The side of the model's masks. They cover the whole of its input.
constexpr int kModelMaskSide = 256;

/// What the model is asked for. Positions run from 0 to 1 across its input.
struct Prompt {
    struct Mark {
        /// In the order of the model's own embeddings. A box is its two corners.
        enum class Kind { Outside, Inside, TopLeft, BottomRight };
        Point at;
        Kind kind = Kind::Inside;
    };

    std::vector<Mark> marks;
    Matrix earlier;  ///< The logits of an earlier answer that is to be corrected, if any.
};

struct PredictedMask {
    Matrix logits;     ///< kModelMaskSide square, and positive inside.
    float rating = 0;  ///< The model's own estimate of its overlap with the truth, from 0 to 1.
};

/// The first mask is the answer to a clear prompt. The other three are readings of an ambiguous one, such as
/// a sleeve, a jacket and a person, in no fixed order.
using PredictedMasks = std::array<PredictedMask, 4>;

/// SAM 2's prompt encoder and mask decoder (Ravi et al. 2024). Any number of threads may use one at once.
class MaskDecoder {
public:
    /// `weights` must outlive it.
    explicit MaskDecoder(const Weights& weights);

    PredictedMasks decode(const ImageFeatures& features, const Prompt& prompt) const;

private:
    Matrix tokensOf(const Prompt& prompt) const;
    /// The coarse features, with the earlier mask embedded in them.
    Matrix placesOf(const ImageFeatures& features, const Matrix& earlier) const;
    /// Lets the tokens and the places attend to each other. Returns the tokens, and changes the places.
    Matrix transform(const Matrix& prompted, const Matrix& places) const;
    /// Enlarges the places four times along each side, and reads a mask from them with each row of `readers`.
    PredictedMasks readMasks(const Matrix& places, const ImageFeatures& features,
                             const Matrix& readers) const;

    const Weights& weights_;
    Matrix positions_;  ///< The code of each place's position.
    /// Convolutions of 2 x 2 with a stride of 2, as products: the second that shrinks a mask, and the two
    /// transposed ones that enlarge the places.
    Linear shrinkMask_, enlargeOnce_, enlargeTwice_;
};

}  // namespace edgewise
