#include "ui/session/step_title.h"

#include "core/document/registry.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

class MaskWords {
    Q_DECLARE_TR_FUNCTIONS(MaskWords)

public:
    /// A word for the mask, after the part that it began with. Empty for one that has no part to go by.
    static QString of(const Selection& mask) {
        const std::map<std::string_view, std::pair<QString, QString>> insideAndOutside{
            {"sky", {tr("Sky"), tr("Land")}},
            {"object", {tr("Object"), tr("Background")}},
            {"quick", {tr("Object"), tr("Background")}},
            {"linear", {tr("Gradient"), tr("Gradient")}},
            {"radial", {tr("Radial"), tr("Surround")}},
            {"brush", {tr("Brush"), tr("Unbrushed")}},
            {"polygon", {tr("Outline"), tr("Outside")}},
            {"lightness", {tr("Tones"), tr("Other tones")}},
            {"colour", {tr("Colour"), tr("Other colours")}}};
        const auto isInversion = [](const SelectionPart& part) { return isA(part, "invert"); };
        // A sky begins as an object, which its own part then refines.
        auto first =
            std::ranges::find_if(mask.parts, [](const SelectionPart& part) { return isA(part, "sky"); });
        if (first == mask.parts.end()) first = std::ranges::find_if_not(mask.parts, isInversion);
        if (first == mask.parts.end() || !insideAndOutside.contains(first->type->key)) return {};
        const auto& [inside, outside] = insideAndOutside.at(first->type->key);
        return std::ranges::count_if(mask.parts, isInversion) % 2 == 0 ? inside : outside;
    }
};

}  // namespace

QString titleOf(const Step& step) {
    if (!step.name.empty()) return toQt(step.name).simplified();
    const StepType* newest = registry().steps.newest(step.type->key);
    const std::string_view purpose = newest && newest->purpose ? newest->purpose(step) : "";
    const QString what = translated(purpose.empty() ? step.type->label : purpose);
    // The mask of a paste is what it goes behind, and not what it acts on.
    const QString where = step.canHoldSteps() ? QString() : MaskWords::of(step.mask);
    return where.isEmpty() ? what : what + " · " + where;
}

}  // namespace edgewise
