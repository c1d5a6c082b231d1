#pragma once

#include "core/edit/step.h"

/// The Colorize step, which spreads the colours of a few strokes over a photo.
namespace edgewise {

/// Declares the newest version of Colorize.
StepType colorizeStep();

/// The ways in which a retired version colours a whole photo differently from the newest.
struct ColorizeVariant {
    bool checksByDiffusion = true;
    float hueTurn = 0.8F;  ///< As in `applyTints`, in radians.
};

Operation analyseColorize(const ColorizeVariant& variant, const Step& step, const StepInput& input);

/// Gives a declaration of Colorize, from version 2 on, its functions.
StepType withColorizeFunctions(StepType type, decltype(StepType::analyse) analyse);

}  // namespace edgewise
