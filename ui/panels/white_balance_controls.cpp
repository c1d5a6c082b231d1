#include "ui/panels/white_balance_controls.h"

#include "core/development/raw.h"

namespace edgewise {
namespace {

/// Resets the stored temperature and tint, so that going back to "As shot" gives an unedited photo.
void resetCustomBalance(Step& step) {
    for (const std::string_view key : {"temperature", "tint"})
        step.set(key, step.parameter(key).defaultValue());
}

}  // namespace

std::vector<StepControl> whiteBalanceControls(const StepType& development, const Picture& photo) {
    if (!development.parameter("balance") || !photo.raw || photo.grey) return {};
    const RawData raw = asKnownTo(development, *photo.raw);
    const WhiteBalance shot = whiteBalanceFromSensor(raw, raw.white);
    std::vector<StepControl> controls{{*development.parameter("balance"),
                                       [](const Step& step) { return step.value("balance"); },
                                       [raw](Step& step, const Value& choice) {
                                           setWhiteBalance(step, whiteBalanceOf(step, raw));
                                           step.set("balance", choice);
                                           if (!step.is("balance", "custom")) resetCustomBalance(step);
                                       }}};
    for (const auto& [key, member] :
         {std::pair{"temperature", &WhiteBalance::temperature}, {"tint", &WhiteBalance::tint}}) {
        Parameter slider = *development.parameter(key);
        slider.initial = slider.nearest(shot.*member);  // A reset goes to the white balance as shot.
        const auto get = [raw, slider, part = member](const Step& step) {
            return slider.nearest(whiteBalanceOf(step, raw).*part);
        };
        const auto set = [raw, shot, part = member](Step& step, const Value& value) {
            WhiteBalance light = whiteBalanceOf(step, raw);
            light.*part = value.number();
            setWhiteBalance(step, light);
            if (std::abs(light.temperature - shot.temperature) <= 0.5 &&
                std::abs(light.tint - shot.tint) <= 0.5)
                resetCustomBalance(step.set("balance", "shot"));
        };
        controls.push_back({slider, get, set});
    }
    return controls;
}

}  // namespace edgewise
