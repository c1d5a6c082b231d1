#include "core/development/raw.h"

#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// Adds the white balance controls to the page of a raw file's development.
class RawEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(RawEditor)

public:
    using StepEditor::StepEditor;

    /// The temperature and tint sliders show the white balance in effect, however it was chosen, and moving
    /// one starts from there.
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
                if (!step.is("balance", "custom")) resetCustomBalance(step);
            });
        for (const auto& [key, member] :
             {std::pair{"temperature", &WhiteBalance::temperature}, {"tint", &WhiteBalance::tint}}) {
            Parameter slider = *type.parameter(key);
            // A reset goes to the white balance as shot.
            slider.initial = slider.nearest(whiteBalanceFromSensor(raw, raw.white).*member);
            page.addControl(
                slider,
                [raw, slider, part = member](const Step& step) {
                    return slider.nearest(whiteBalanceOf(step, raw).*part);
                },
                [raw, part = member](Step& step, const Value& value) {
                    WhiteBalance light = whiteBalanceOf(step, raw);
                    light.*part = value.number();
                    setWhiteBalance(step, light);
                    const WhiteBalance shot = whiteBalanceFromSensor(raw, raw.white);
                    if (std::abs(light.temperature - shot.temperature) <= 0.5 &&
                        std::abs(light.tint - shot.tint) <= 0.5)
                        resetCustomBalance(step.set("balance", "shot"));
                });
        }
        addGreyPicker(page, {}, [raw](Step& step, Rgb colour) { balanceOnGrey(step, raw, colour); });
    }

private:
    /// Resets the stored temperature and tint, so that going back to "As shot" gives an unedited photo.
    static void resetCustomBalance(Step& step) {
        for (const std::string_view key : {"temperature", "tint"})
            step.set(key, step.parameter(key).defaultValue());
    }
};

}  // namespace

StepEditorType rawEditor() {
    return editorFor<RawEditor>("raw");
}

}  // namespace edgewise
