#pragma once

#include <QColor>

#include "core/document/document.h"

namespace edgewise {

/// How a selection is shown.
struct MaskDisplay {
    enum class Style { Tint, BlackAndWhite, OnBlack };

    Style style = Style::Tint;
    QColor colour{26, 140, 255};  ///< Of the tint, in sRGB.
};

/// Adds steps that show a selection, for previews only. The selection is their mask, so it is shown as
/// exactly as any mask, at any zoom. `owner` is the step that the selection belongs to, if any.
void addTint(Document& document, const Selection& selection, StepId owner, const MaskDisplay& display = {});

}  // namespace edgewise
