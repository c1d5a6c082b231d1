#pragma once

#include <QString>

#include "core/document/document.h"

namespace edgewise {

/// A bundled photo that opens ready for one job.
struct Sample {
    QString key;  ///< Names its recipe and its card in resources/samples.
    QString title, photo;
};

std::vector<Sample> samples();

/// It decodes, so call it off the GUI thread.
Document loadSample(const Sample& sample);

}  // namespace edgewise
