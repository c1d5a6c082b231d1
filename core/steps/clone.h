#pragma once

#include "core/edit/step.h"

/// What the tool needs to know about a Clone step's strokes.
namespace edgewise {

/// Maps each place that an item of the brushwork paints to the place that it copies, in source pixels. The
/// item's "angle" and "mirror" turn the copy about `start`, where its stroke begins. The identity stands for
/// erasing.
Affine cloneMapping(const Values& item, Point start);

}  // namespace edgewise
