#include "ui/menus/samples.h"

#include <QResource>

#include "core/storage/recipe.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

Bytes bundled(const QString& name) {
    return QResource(":/samples/" + name).uncompressedData().toStdString();
}

}  // namespace

std::vector<Sample> samples() {
    return {{"detail", QObject::tr("Bring out detail"), "dandelion.jpg"},
            {"colorize", QObject::tr("Colorize with strokes"), "astronaut-grey.png"},
            {"composite", QObject::tr("Move and composite"), "dandelion.jpg"}};
}

Document loadSample(const Sample& sample) {
    return {makeAsset(sample.photo.toStdString(), bundled(sample.photo)),
            decodeRecipe(bundled(sample.key + ".json"))};
}

}  // namespace edgewise
