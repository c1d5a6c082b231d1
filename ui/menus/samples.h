#pragma once

#include <QString>

#include "core/document/document.h"

namespace edgewise {

/// A bundled photo that opens ready for one job.
struct Sample {
    QString key;  ///< Names its recipe and its card in resources/samples.
    QString title, photo;
    QString second;  ///< A photo to show beside it and to paste from, if any.
};

std::vector<Sample> samples();

/// Both decode, so call them off the GUI thread.
Document loadSample(const Sample& sample);
std::optional<Document> loadSecondPhoto(const Sample& sample);

}  // namespace edgewise
