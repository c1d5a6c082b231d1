#include "core/document/edits.h"

#include <utility>

#include "core/document/registry.h"
#include "core/document/transfer.h"

namespace edgewise {
namespace {

/// Scales the lengths and positions in edits from a photo of one size to one of another.
class EditScaler {
public:
    EditScaler(Size from, Size to)
        : scale_{double(to.width) / from.width, double(to.height) / from.height},
          lengthScale_(std::sqrt(scale_.x * scale_.y)) {}

    void fit(Step& step) const {
        const Step before = step;
        fit(step.values());
        fit(step.mask);
        // Attached steps count in the pixels of their object's picture, which may be another file.
        if (step.canHoldSteps() && !step.file("source")) {
            Steps attached = step.attached();
            for (Step& each : attached) fit(each);
            step.setAttached(std::move(attached));
        }
        if (step.type->refit) step.type->refit(step, before, scale_);
    }

    void fit(Selection& selection) const {
        for (SelectionPart& part : selection.parts) fit(part);
        selection.grow = growParameter().nearest(std::round(selection.grow * lengthScale_));
        selection.feather = featherParameter().nearest(std::round(selection.feather * lengthScale_));
        selection.smooth = smoothParameter().nearest(std::round(selection.smooth * lengthScale_));
    }

private:
    /// Hundredths of a pixel are fine enough, and keep a recipe short.
    static double rounded(double pixels) { return std::round(pixels * 100) / 100; }

    Point scaled(Point point) const {
        return {std::clamp(rounded(point.x * scale_.x), -kFarthestPoint, kFarthestPoint),
                std::clamp(rounded(point.y * scale_.y), -kFarthestPoint, kFarthestPoint)};
    }

    SharedStroke scaled(Stroke stroke) const {
        stroke.width = std::clamp(rounded(stroke.width * lengthScale_), 0.1, kWidestStroke);
        for (Stroke::Sample& sample : stroke.samples) sample.at = scaled(sample.at);
        return SharedStroke(std::move(stroke));
    }

    void fit(Values& values) const {
        using enum Parameter::Kind;
        using enum Parameter::Measure;
        for (const Parameter& parameter : values.declared()) {
            const std::string_view key = parameter.key;
            if (parameter.measure != None) {
                const double factor = parameter.measure == Across ? scale_.x
                                      : parameter.measure == Down ? scale_.y
                                                                  : lengthScale_;
                values.set(key, parameter.nearest(rounded(values[key] * factor)));
            } else if (parameter.kind == Outline && !values.points(key).empty()) {
                Points points = values.points(key);
                for (Point& point : points) point = scaled(point);
                values.set(key, std::move(points));
            } else if (parameter.kind == Drawing) {
                for (SharedStroke& stroke : values.strokes(key)) stroke = scaled(*stroke);
            } else if (parameter.kind == Area) {
                fit(values.selection(key));
            } else if (parameter.kind == List) {
                Values::List items = values.list(key);
                for (Values& item : items) fit(item);
                values.set(key, std::move(items));
            }
        }
    }

    Point scale_;  ///< The factors for x and for y.
    /// The factor for lengths: the geometric mean of `scale_`, so it is 1 for a photo that is only rotated.
    double lengthScale_;
};

}  // namespace

bool Edits::locksOrientation() const {
    return !checksum.empty() && (!selection.empty() || std::ranges::any_of(steps, isLocal));
}

Hash Edits::lookHash() const {
    Hash hash;
    for (const Step& step : steps) hash.add(step.hash());
    return development ? hash.add(development->hash()) : hash;
}

Edits editsOf(const Document& document) {
    return {.steps = document.steps,
            .development = withDevelopment(document.source).development,
            .size = document.photo().size(),
            .selection = document.selection,
            .rating = document.rating,
            .orientation = document.source->givenOrientation()};
}

Edits fitted(Edits edits, Size photo) {
    const Size from = std::exchange(edits.size, photo);
    if (from == photo || from == Size()) return edits;
    const EditScaler scaler(from, photo);
    for (Step& step : edits.steps) scaler.fit(step);
    scaler.fit(edits.selection);
    return edits;
}

Document withEdits(const SharedAsset& photo, const Edits& edits) {
    Source source = edits.locksOrientation() ? withOrientation(photo, edits.orientation) : photo;
    if (source.file != photo) {
        Asset withWarning = *source.file;
        withWarning.picture.warnings.emplace_back(
            "another program has turned it since it was retouched; use Crop to turn it here");
        source.file = std::make_shared<const Asset>(std::move(withWarning));
    }
    Edits own = fitted(edits, source->picture.size());
    if (edits.areOnlyARating()) own.steps = startingSteps(photo->picture);
    if (photo->picture.raw) source.development = own.development;
    return {withDevelopment(source), std::move(own.steps), std::move(own.selection), own.rating};
}

Steps startingSteps(const Picture& photo) {
    return photo.highDynamicRange ? Steps{makeStep("tonemap")} : Steps();
}

Document unedited(const SharedAsset& photo) {
    return {withDevelopment(photo), startingSteps(photo->picture)};
}

}  // namespace edgewise
