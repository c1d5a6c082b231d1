#include "core/edit/selection.h"

#include "core/edit/shape.h"

namespace edgewise {

SelectionPart::SelectionPart(const ShapeType& shape) : Values(shape.parameters), type(&shape) {}

SelectionPart& SelectionPart::set(std::string_view key, Value value) {
    Values::set(key, std::move(value));
    return *this;
}

Hash SelectionPart::hash() const {
    return Values::hash().add(type->key).add(type->version).add(int(join));
}

bool Selection::followsEdges() const {
    return grow <= 0 && std::ranges::any_of(parts, [](const SelectionPart& part) {
               return part.type->edge == ShapeType::Edge::Detected ||
                      part.type->edge == ShapeType::Edge::Matte;
           });
}

bool Selection::isMatte() const {
    const auto has = [&](ShapeType::Edge edge) {
        return std::ranges::any_of(parts, [=](const SelectionPart& part) { return part.type->edge == edge; });
    };
    return feather == 0 && has(ShapeType::Edge::Matte) && !has(ShapeType::Edge::Fade);
}

Hash Selection::hash() const {
    Hash hash = Hash().add(grow).add(feather);
    if (smooth != 0) hash.add(smooth);
    for (const SelectionPart& part : parts) hash.add(part.hash());
    return hash;
}

const Parameter& growParameter() {
    static const Parameter kGrow{.key = "grow",
                                 .label = "Grow",
                                 .help = "Moves the selection's edge outwards, or inwards if negative.",
                                 .kind = Parameter::Kind::Whole,
                                 .least = -100,
                                 .most = 100,
                                 .unit = "px"};
    return kGrow;
}

const Parameter& featherParameter() {
    static const Parameter kFeather{.key = "feather",
                                    .label = "Feather",
                                    .help = "Fades the selection over this far on each side of its edge.",
                                    .kind = Parameter::Kind::Whole,
                                    .most = 2000,
                                    .unit = "px",
                                    .sliderEnd = 200};
    return kFeather;
}

const Parameter& smoothParameter() {
    static const Parameter kSmooth{
        .key = "smooth",
        .label = "Smooth",
        .help = "Takes bumps, notches and specks up to this radius out of the selection's edge.",
        .kind = Parameter::Kind::Whole,
        .most = 200,
        .unit = "px",
        .sliderEnd = 50};
    return kSmooth;
}

}  // namespace edgewise
