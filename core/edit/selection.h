#pragma once

#include "core/edit/values.h"

namespace edgewise {

struct ShapeType;

/// One gesture's worth of a selection, in source pixels.
struct SelectionPart : Values {
    /// With every parameter at its default.
    explicit SelectionPart(const ShapeType& shape);

    const ShapeType* type;
    bool subtracts = false;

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
    Hash hash() const;
};

const Parameter& growParameter();
const Parameter& featherParameter();

}  // namespace edgewise
