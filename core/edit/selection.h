#pragma once

#include "core/edit/values.h"

namespace edgewise {

struct ShapeType;

/// One gesture's worth of a selection, in source pixels.
struct SelectionPart : Values {
    /// With the parts before it.
    enum class Join { Add, Subtract, Intersect };

    /// With every parameter at its default.
    explicit SelectionPart(const ShapeType& shape);

    const ShapeType* type;
    Join join = Join::Add;

    bool subtracts() const { return join == Join::Subtract; }
    SelectionPart& set(std::string_view key, Value value);
    Hash hash() const;
    bool operator==(const SelectionPart& other) const { return hash() == other.hash(); }
};

/// A selection is kept as it was made, not as pixels, so it stays editable and is exact at any scale.
/// Without parts it is empty; as a step's mask that means no mask.
struct Selection {
    std::vector<SelectionPart> parts;
    double grow = 0, feather = 0;  ///< In source pixels, after all parts. Growth may be negative.

    bool empty() const { return parts.empty(); }
    /// Whether it hugs an object, and takes none of its surroundings.
    bool followsEdges() const;
    /// Whether a partly selected pixel is a mixture of two things, as in hair, and not a fade.
    bool isMatte() const;
    Hash hash() const;
};

const Parameter& growParameter();
const Parameter& featherParameter();

}  // namespace edgewise
