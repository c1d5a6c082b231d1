// Colorize, version 2. Its geodesic blend has no second opinion from diffusion, and a hue is the same in
// light and in shade.

#include "core/edit/released.h"
#include "core/steps/colorize.h"

namespace edgewise {

StepType colorize2Step() {
    return withColorizeFunctions(releasedStep("colorize", 2), [](const Step& step, const StepInput& input) {
        return analyseColorize({.checksByDiffusion = false, .hueTurn = 0}, step, input);
    });
}

}  // namespace edgewise
