#include "core/document/registry.h"

namespace edgewise {

// Each is defined in the file of its name.
StepType detailStep();
StepType colorizeStep();
StepType pasteStep();
StepType despeckleStep();
StepType tonemapStep();
StepType deblurStep();
StepType flashStep();
StepType adjustStep();
StepType cropStep();

std::span<const StepType> stepTypes() {
    static const std::vector<StepType> kTypes{detailStep(),    colorizeStep(), pasteStep(),
                                              despeckleStep(), tonemapStep(),  deblurStep(),
                                              flashStep(),     adjustStep(),   cropStep()};
    return kTypes;
}

const StepType* findStepType(std::string_view key) {
    const auto found = std::ranges::find(stepTypes(), key, &StepType::key);
    return found == stepTypes().end() ? nullptr : &*found;
}

Step makeStep(std::string_view key) {
    const StepType* type = findStepType(key);
    if (!type) throw std::logic_error("there is no step " + std::string(key));
    return Step(*type);
}

}  // namespace edgewise
