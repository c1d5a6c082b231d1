#include "core/edit/selection.h"

#include "core/edit/parameter.h"

namespace edgewise {

Hash Selection::hash() const {
    Hash hash = Hash().add(grow).add(feather);
    for (const SelectionPart& part : parts) {
        hash.add(part.shape).add(part.subtracts).add(part.softness).add(part.reach).add(part.shrink);
        for (const Point point : part.outline) hash.add(point.x).add(point.y);
        for (const SharedStroke& stroke : part.strokes) hash.add(stroke.hash());
        if (part.picture) hash.add(part.picture->hash);
    }
    return hash;
}

const Parameter& reachParameter() {
    static const Parameter kReach{.key = "reach",
                                  .label = "Reach",
                                  .help = "How unlike the stroked pixels the object may be.",
                                  .initial = 0.5};
    return kReach;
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

}  // namespace edgewise
