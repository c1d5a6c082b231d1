#include "core/edit/step.h"

#include <atomic>

namespace edgewise {

const Parameter* StepType::parameter(std::string_view name) const {
    const auto found = std::ranges::find(parameters, name, &Parameter::key);
    return found == parameters.end() ? nullptr : &*found;
}

const Attachment* StepType::attachment(std::string_view name) const {
    const auto found = std::ranges::find(attachments, name, &Attachment::key);
    return found == attachments.end() ? nullptr : &*found;
}

StepId newStepId() {
    static std::atomic<std::uint64_t> last = 0;
    return StepId(++last);
}

Step::Step(const StepType& kind) : type(&kind) {
    for (const Parameter& parameter : kind.parameters) values.push_back(parameter.initial);
}

std::size_t Step::indexOf(std::string_view key) const {
    const Parameter* parameter = type->parameter(key);
    if (!parameter) throw std::logic_error(std::string(type->key) + " has no parameter " + std::string(key));
    return parameter - type->parameters.data();
}

std::string_view Step::choice(std::string_view key) const {
    return type->parameters[indexOf(key)].choices.at(whole(key)).key;
}

SharedAsset Step::file(std::string_view key) const {
    const auto found = files.find(key);
    return found == files.end() ? nullptr : found->second;
}

Step& Step::set(std::string_view key, double value) {
    const std::size_t index = indexOf(key);
    values[index] = type->parameters[index].checked(value);
    return *this;
}

Step& Step::set(const std::vector<Setting>& settings) {
    for (const Setting& setting : settings) {
        if (!setting.key.empty()) set(setting.key, setting.value);
    }
    return *this;
}

Step& Step::setNearest(std::string_view key, double value) {
    const Parameter& parameter = type->parameters[indexOf(key)];
    return set(key, std::clamp(parameter.kind == Parameter::Kind::Number ? value : std::round(value),
                               parameter.least, parameter.most));
}

Step& Step::attach(std::string_view key, SharedAsset asset) {
    files[std::string(key)] = std::move(asset);
    return set({type->attachment(key)->implies});
}

Step& Step::apply(const Preset& preset) {
    for (const Preset& other : type->presets) {
        for (const Setting& setting : other.settings) set(setting.key, type->parameter(setting.key)->initial);
    }
    return set(preset.settings);
}

Hash Step::hash() const {
    Hash hash = Hash().add(type->key).add(enabled).add(opacity).add(view ? view->label : "");
    for (const double value : values) hash.add(value);
    for (const auto& [key, asset] : files) hash.add(key).add(asset->hash);
    for (const SharedStroke& stroke : strokes) hash.add(stroke.hash());
    return hash.add(region.hash()).add(mask.hash());
}

const Parameter& opacityParameter() {
    static const Parameter kOpacity{.key = "opacity",
                                    .label = "Opacity",
                                    .help = "How much of this step's result is used.",
                                    .initial = 1};
    return kOpacity;
}

}  // namespace edgewise
