#pragma once

#include "core/edit/shape.h"
#include "core/edit/step.h"

/// The declarations of all released versions, as they were released: parameters with their ranges and
/// defaults, presets and views. They are data, in resources/released_declarations.json, which is compiled in.
/// A retired version is built from its entry there, so no change to its successor can affect it. A test
/// checks the current versions against their entries too.
namespace edgewise {

/// These build a type from its entry, and throw if the version was never released. The caller adds what data
/// cannot hold: the type's functions, and the flags that describe them. Developments count as steps.
StepType releasedStep(std::string_view key, int version);
ShapeType releasedShape(std::string_view key, int version);

/// A type's entry, as JSON text.
std::string declarationOf(const StepType& type);
std::string declarationOf(const ShapeType& type);

}  // namespace edgewise
