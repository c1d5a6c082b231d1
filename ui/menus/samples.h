#pragma once

#include <QString>

#include "core/document/document.h"

namespace edgewise {

/// A bundled photo with a recipe, which demonstrates one kind of edit.
struct Sample {
    QString key;  ///< Names its recipe and its card in resources/samples.
    QString title, photo;
};

std::vector<Sample> samples();

/// Decodes the photo, so call it off the GUI thread.
Document loadSample(const Sample& sample);

}  // namespace edgewise
