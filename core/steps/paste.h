#pragma once

#include "core/composite/paste_layer.h"

/// The Paste step, which blends a region of this or another photo in without a seam.
namespace edgewise {

/// Declares the newest version of Paste.
StepType pasteStep();

/// Analyses a Paste step of any version as the newest, but with these methods.
Operation pasteOperation(const PasteMethods& methods, const Step& step, const StepInput& input);
/// The same during a gesture. A moved region has a new rim, so the last solve is of no use, and it blends
/// coarsely instead.
Operation quickPasteOperation(const PasteMethods& methods, const Operation& held, const Step& solved,
                              const Step& now, const StepInput& input);

/// Those two as Paste's `StepType::analyse` and `follow`.
template <const PasteMethods& Methods>
Operation analysePaste(const Step& step, const StepInput& input) {
    return pasteOperation(Methods, step, input);
}
template <const PasteMethods& Methods>
Operation followPaste(const Operation& held, const Step& solved, const Step& now, const StepInput& input) {
    return quickPasteOperation(Methods, held, solved, now, input);
}

}  // namespace edgewise
