#pragma once

#include "core/edit/values.h"

namespace edgewise {

struct ShapeType;

/// One shape of a selection, such as a polygon or a gradient, as one gesture makes it. Its coordinates are in
/// source pixels.
struct SelectionPart : Values {
    /// How the part is combined with the parts before it.
    enum class Join { Add, Subtract, Intersect };

    /// Makes a part with every parameter at its default.
    explicit SelectionPart(const ShapeType& shape);

    const ShapeType* type;
    Join join = Join::Add;

    bool subtracts() const { return join == Join::Subtract; }
    SelectionPart& set(std::string_view key, Value value);
    Hash hash() const;
    bool operator==(const SelectionPart& other) const { return hash() == other.hash(); }
};

/// A selection is stored as the shapes that made it, not as pixels, so it stays editable and is exact at any
/// scale. Without parts it is empty; as a step's mask that means no mask.
struct Selection {
    std::vector<SelectionPart> parts;
    /// In source pixels, applied after all parts. A negative `grow` shrinks the selection.
    double grow = 0, feather = 0;
    /// The radius, in source pixels, of the bumps and notches that are taken out of the edge before that.
    double smooth = 0;

    bool empty() const { return parts.empty(); }
    /// Whether it ends at an object's edge, and so includes none of the object's surroundings.
    bool followsEdges() const;
    /// Whether a partly selected pixel is a mixture of two things, as in hair, and not a fade.
    bool isMatte() const;
    Hash hash() const;
};

/// The selection's numbers, declared as parameters so that they are checked and shown like them.
const Parameter& growParameter();
const Parameter& featherParameter();
const Parameter& smoothParameter();

}  // namespace edgewise
