#include "core/development/raw.h"

#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

class RawEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(RawEditor)

public:
    using StepEditor::StepEditor;

    /// The sliders show the light whichever way it was chosen, and moving one starts from there.
    void addTopRows(StepPage& page) override {
        const StepType& type = page.type();
        const Picture& photo = session_.source()->picture;
        if (!type.parameter("balance") || !photo.raw || photo.grey) return;
        const RawData raw = *photo.raw;
        page.addControl(
            *type.parameter("balance"), [](const Step& step) { return step.value("balance"); },
            [raw](Step& step, const Value& choice) {
                setWhiteBalance(step, whiteBalanceOf(step, raw));
                step.set("balance", choice);
                if (!step.is("balance", "custom")) forgetCustomLight(step);
            });
        for (const auto& [key, member] :
             {std::pair{"temperature", &WhiteBalance::temperature}, {"tint", &WhiteBalance::tint}}) {
            Parameter slider = *type.parameter(key);
            slider.initial =
                slider.nearest(lightFor(raw, raw.white).*member);  // A reset goes to the light as shot.
            page.addControl(
                slider,
                [raw, slider, part = member](const Step& step) {
                    return slider.nearest(whiteBalanceOf(step, raw).*part);
                },
                [raw, part = member](Step& step, const Value& value) {
                    WhiteBalance light = whiteBalanceOf(step, raw);
                    light.*part = value.number();
                    setWhiteBalance(step, light);
                    const WhiteBalance shot = lightFor(raw, raw.white);
                    if (std::abs(light.temperature - shot.temperature) <= 0.5 &&
                        std::abs(light.tint - shot.tint) <= 0.5)
                        forgetCustomLight(step.set("balance", "shot"));
                });
        }
        addGreyPicker(page, {}, [raw](Step& step, Rgb colour) { balanceOnGrey(step, raw, colour); });
    }

private:
    /// So that going back to "As shot" is going back to an unedited photo.
    static void forgetCustomLight(Step& step) {
        for (const std::string_view key : {"temperature", "tint"})
            step.set(key, step.parameter(key).defaultValue());
    }
};

}  // namespace

StepEditorType rawEditor() {
    return editorFor<RawEditor>("raw");
}

}  // namespace edgewise
