#include "ui/menus/samples.h"

#include <QResource>

#include "core/document/recipe.h"
#include "ui/session/qt_text.h"

namespace edgewise {
namespace {

Bytes bundled(const QString& name) {
    return QResource(":/samples/" + name).uncompressedData().toStdString();
}

SharedAsset bundledPhoto(const QString& name) {
    return makeAsset(name.toStdString(), bundled(name));
}

}  // namespace

std::vector<Sample> samples() {
    return {{"detail", QObject::tr("Bring out detail"), "dandelion.jpg"},
            {"colorize", QObject::tr("Colorize with strokes"), "astronaut-grey.png"},
            {"composite", QObject::tr("Blend two photos"), "coffee.png", "chelsea.png"}};
}

Document loadSample(const Sample& sample) {
    Document document{bundledPhoto(sample.photo), decodeRecipe(bundled(sample.key + ".json"))};
    if (!sample.second.isEmpty()) document.steps.back().attach("source", bundledPhoto(sample.second));
    return document;
}

std::optional<Document> loadSecondPhoto(const Sample& sample) {
    if (sample.second.isEmpty()) return std::nullopt;
    return Document{.source = bundledPhoto(sample.second),
                    .selection = decodeRecipe(bundled(sample.key + ".json")).back().selection("region")};
}

}  // namespace edgewise
