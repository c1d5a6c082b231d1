#include "core/edit/step.h"

#include <random>
#include <set>

namespace edgewise {
namespace {

/// Applies the settings. A preset gives lengths for a 24 MP photo, so where `Parameter::scales` is true,
/// the value is scaled to this photo.
Step& setScaled(Step& step, const std::vector<Setting>& settings, Size photo) {
    constexpr double kPresetPixels = 24e6;
    const double scale = std::sqrt(double(photo.area()) / kPresetPixels);
    for (const Setting& setting : settings) {
        step.parameter(setting.key).scales ? step.setNearest(setting.key, scale * setting.value.number())
                                           : step.set(setting.key, setting.value);
    }
    return step;
}

const Parameter* attachedParameter(const Step& step) {
    const auto found = std::ranges::find(step.declared(), Parameter::Kind::Attached, &Parameter::kind);
    return found == step.declared().end() ? nullptr : &*found;
}

}  // namespace

Hash SharedSteps::hash() const {
    Hash hash;
    if (!steps) return hash;
    for (const Step& step : *steps) hash.add(step.hash());
    return hash;
}

const Parameter* StepType::parameter(std::string_view name) const {
    const auto found = std::ranges::find(parameters, name, &Parameter::key);
    return found == parameters.end() ? nullptr : &*found;
}

/// Ids are random, so that steps from different files have different ones too.
StepId newStepId() {
    static thread_local std::mt19937_64 random = [] {
        std::random_device device;
        std::seed_seq seeds{device(), device(), device(), device()};
        return std::mt19937_64(seeds);
    }();
    return StepId(std::max<std::uint64_t>(random(), 1));
}

Step::Step(const StepType& kind) : Values(kind.parameters), type(&kind) {}

bool Step::canHoldSteps() const {
    return attachedParameter(*this) != nullptr;
}

const Steps& Step::attached() const {
    static const Steps kNone;
    const Parameter* parameter = attachedParameter(*this);
    const Steps* steps = parameter ? value(parameter->key).get<SharedSteps>().steps.get() : nullptr;
    return steps ? *steps : kNone;
}

Step& Step::setAttached(Steps steps) {
    if (steps.empty() && attached().empty()) return *this;
    if (!canHoldSteps()) throw std::logic_error(std::string(type->key) + " holds no steps");
    return set(attachedParameter(*this)->key, SharedSteps{std::make_shared<const Steps>(std::move(steps))});
}

Step& Step::set(std::string_view key, Value value) {
    Values::set(key, std::move(value));
    return *this;
}

Step& Step::set(const std::vector<Setting>& settings) {
    for (const Setting& setting : settings) {
        if (!setting.key.empty()) set(setting.key, setting.value);
    }
    return *this;
}

Step& Step::setNearest(std::string_view key, double value) {
    return set(key, parameter(key).nearest(value));
}

Step& Step::attach(std::string_view key, const Source& file) {
    return set({{key, file}, parameter(key).file.implies});
}

Step& Step::apply(const Preset& preset, Size photo) {
    for (const Preset& other : type->presets) {
        if (preset.isPartial) break;
        for (const Setting& setting : other.settings) set(setting.key, parameter(setting.key).defaultValue());
    }
    // An unlisted preset remains only for released command lines, which did not scale it.
    return preset.isListed ? setScaled(*this, preset.settings, photo) : set(preset.settings);
}

Step& Step::start(Size photo) {
    return setScaled(*this, type->start, photo);
}

Hash Step::hash() const {
    Hash hash = analysisHash().add(type->key).add(type->version).add(view ? view->label : "");
    return hash.add(enabled).add(opacity).add(mask.hash());
}

Hash Step::analysisHash() const {
    Hash hash = Values::hash();
    if (framing) hash.add(framing->toSource.hash()).add(framing->size.width).add(framing->size.height);
    return type->appliesMask ? hash.add(mask.hash()) : hash;
}

Hash Step::savedHash() const {
    Hash saved = hash().add(name).add(maskLink.group).add(maskLink.isOpposite);
    for (const Step& step : attached()) saved.add(step.savedHash());
    return saved;
}

bool canBeAttached(const StepType& type) {
    return type.analyse && !type.correctFraming && !type.cutsOut && !type.followsCrop &&
           !type.parameter("source");
}

void forEachStep(const Steps& steps, const std::function<void(const Step&)>& visit) {
    for (const Step& step : steps) {
        visit(step);
        forEachStep(step.attached(), visit);
    }
}

void changeEachStep(Steps& steps, const std::function<void(Step&)>& change) {
    for (Step& step : steps) {
        change(step);
        Steps attached = step.attached();
        changeEachStep(attached, change);
        step.setAttached(std::move(attached));
    }
}

void makeStepIdsUnique(Steps& steps) {
    std::set<StepId> seen;
    changeEachStep(steps, [&](Step& step) {
        if (!seen.insert(step.id).second) step.id = newStepId();
    });
}

std::vector<Source> filesOf(const Step& step) {
    std::vector<Source> files;
    const auto collect = [&](const Value& value) {
        if (const auto* file = value.getIf<Source>(); file && *file) files.push_back(*file);
    };
    forEachStep({step}, [&](const Step& each) {
        forEachValue(each, collect);
        for (const SelectionPart& part : each.mask.parts) forEachValue(part, collect);
    });
    return files;
}

const Parameter& opacityParameter() {
    static const Parameter kOpacity{.key = "opacity",
                                    .label = "Opacity",
                                    .help = "How much of this step's result is used.",
                                    .initial = 1};
    return kOpacity;
}

}  // namespace edgewise
