#include "core/document/registry.h"

namespace edgewise {

// The build generates these functions from the lists in core/CMakeLists.txt.
std::vector<StepType> listOfStep();
std::vector<ShapeType> listOfShape();
std::vector<StepType> listOfDevelopment();

const Registry& registry() {
    static const Registry kRegistry{Versions(listOfStep()), Versions(listOfShape()),
                                    Versions(listOfDevelopment())};
    return kRegistry;
}

Step makeStep(std::string_view key) {
    return Step(registry().steps[key]);
}

SelectionPart makePart(std::string_view key) {
    return SelectionPart(registry().shapes[key]);
}

bool isA(const Step& step, std::string_view key) {
    return step.type->key == registry().steps[key].key;
}

bool isA(const SelectionPart& part, std::string_view key) {
    return part.type->key == registry().shapes[key].key;
}

bool holdsBasics(const Step* development) {
    return development && development->type == &registry().developments["raw"];
}

Selection selectEverything() {
    return {{makePart("invert")}};
}

Selection inverted(Selection selection) {
    const bool isInverted = !selection.empty() && isA(selection.parts.back(), "invert");
    isInverted ? selection.parts.pop_back() : selection.parts.push_back(makePart("invert"));
    selection.grow = 0 - selection.grow;
    return selection;
}

Selection oppositeMask(const Selection& mask) {
    if (mask.empty()) return mask;
    Selection opposite = inverted(mask);
    if (opposite.empty()) opposite.parts.assign(2, makePart("invert"));
    return opposite;
}

Selection selectWhiteIn(const Source& picture) {
    return {{makePart("picture").set("file", picture)}};
}

Source withDevelopment(Source source) {
    if (source && source->picture.raw && !source.development)
        source.development = std::make_shared<const Step>(registry().developments["raw"]);
    return source;
}

}  // namespace edgewise
