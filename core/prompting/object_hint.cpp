#include "core/prompting/object_hint.h"

#include "core/edit/stroke_layer.h"
#include "core/image/colour_models.h"

namespace edgewise {

Points pointsAlong(const Stroke& stroke) {
    constexpr double kMostOnSegment = 100;
    Points points{stroke.samples.front().at};
    for (const Stroke::Sample& sample : stroke.samples) {
        const Point from = points.back(), segment = sample.at - from;
        const int count = int(std::min(2 * segment.length() / stroke.width, kMostOnSegment));
        for (int i = 1; i <= count; ++i) points.push_back(from + segment * (double(i) / count));
    }
    return points;
}

ObjectHint hintOfStrokePicture(const Source& picture, const StepInput& photo) {
    constexpr std::size_t kMostPoints = 20'000;
    const Image layer = readStrokePicture(picture, photo, 1);
    ObjectHint hint;
    for (int y = 0; y < layer.height(); ++y) {
        for (int x = 0; x < layer.width(); ++x) {
            if (layer(3, x, y) > 0)
                (greyAt(layer, x, y) > 0.5F ? hint.on : hint.off).push_back({x + 0.5, y + 0.5});
        }
    }
    for (Points* points : {&hint.on, &hint.off}) {
        if (points->size() <= kMostPoints) continue;
        for (std::size_t i = 0; i < kMostPoints; ++i)
            (*points)[i] = (*points)[i * points->size() / kMostPoints];
        points->resize(kMostPoints);
    }
    return hint;
}

}  // namespace edgewise
