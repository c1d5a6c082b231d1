#include "core/document/transfer.h"

#include <set>

#include "core/document/step_order.h"
#include "core/document/update.h"

namespace edgewise {
namespace {

/// The keys that Adjust and a raw file's development share, with the same meaning.
constexpr std::array<std::string_view, 3> kSharedTones{"exposure", "contrast", "highlights"};

/// Whether any outline, drawing, selection, file or list among the values is not empty.
bool hasSpatialValues(const Values& values) {
    return std::ranges::any_of(values.declared(), [&](const Parameter& parameter) {
        switch (parameter.kind) {
            case Parameter::Kind::Outline: return !values.points(parameter.key).empty();
            case Parameter::Kind::Drawing: return !values.strokes(parameter.key).empty();
            case Parameter::Kind::Area: return !values.selection(parameter.key).empty();
            case Parameter::Kind::File: return bool(values.file(parameter.key));
            case Parameter::Kind::List: return !values.list(parameter.key).empty();
            default: return false;
        }
    });
}

bool isPhotoSpecificMask(const Selection& mask) {
    return std::ranges::any_of(mask.parts, hasSpatialValues);
}

/// Whether an incoming step should replace one of the photo's own, although their ids differ. They must be of
/// one kind, and either crop, or both act on the whole photo and have the same name. A step without a name
/// also matches one that is named after what it does.
bool areCounterparts(const Step& own, const Step& incoming) {
    if (own.type->key != incoming.type->key) return false;
    const auto isGlobal = [](const Step& step) { return step.mask.empty() && !isPhotoSpecific(step); };
    const auto isNamedAfter = [](const Step& named, const Step& other) {
        const auto purpose = registry().steps[other.type->key].purpose;
        return other.name.empty() && purpose && purpose(other) == named.name;
    };
    const bool areAlike =
        own.name == incoming.name || isNamedAfter(own, incoming) || isNamedAfter(incoming, own);
    return own.crops() || (areAlike && isGlobal(own) && isGlobal(incoming));
}

/// For each of the incoming `steps`, the id of the one of the photo's `own` that it replaces, if any. They
/// are paired first by id, and then by `areCounterparts`.
std::vector<std::optional<StepId>> counterpartsOf(const Steps& steps, const Steps& own) {
    std::vector<std::optional<StepId>> counterparts(steps.size());
    const auto pairUp = [&](const auto& match) {
        for (std::size_t i = 0; i < steps.size(); ++i) {
            for (const Step& mine : own) {
                if (!counterparts[i] && std::ranges::count(counterparts, mine.id) == 0 &&
                    match(mine, steps[i]))
                    counterparts[i] = mine.id;
            }
        }
    };
    pairUp([](const Step& mine, const Step& step) {
        return mine.id == step.id && mine.type->key == step.type->key;
    });
    pairUp(areCounterparts);
    return counterparts;
}

/// The names of the steps for which `isNamed` holds, separated by commas and without repeats.
template <class Predicate>
std::string namesOf(const Steps& steps, const Predicate& isNamed) {
    std::string names;
    std::set<std::string_view> named;
    for (const Step& step : steps) {
        const std::string_view name = step.name.empty() ? step.type->label : step.name;
        if (isNamed(step) && named.insert(name).second) names.append(names.empty() ? "" : ", ").append(name);
    }
    return names;
}

/// A hash of the values and the mask that say where the step acts. A step that acts everywhere has none, nor
/// has a placeholder.
std::optional<Hash> retouchingKeyOf(const Step& step) {
    if (isPlaceholder(step)) return std::nullopt;
    if (step.crops() || hasSpatialValues(step)) return step.values().hash().add(step.mask.hash());
    return step.mask.empty() ? std::nullopt : std::optional(step.mask.hash());
}

}  // namespace

bool isPhotoSpecific(const Step& step) {
    return step.crops() || hasSpatialValues(step) || isPhotoSpecificMask(step.mask);
}

bool isLocal(const Step& step) {
    return retouchingKeyOf(step).has_value();
}

bool isPlaceholder(const Step& step) {
    const auto isDrawn = [](const Parameter& parameter) {
        using enum Parameter::Kind;
        return parameter.kind == Drawing || parameter.kind == List || parameter.kind == Area;
    };
    if (step.crops()) return step.values() == Values(step.declared());
    return std::ranges::any_of(step.declared(), isDrawn) && !isPhotoSpecific(step) && step.mask.empty();
}

bool isUnedited(Document document) {
    std::erase_if(document.steps, isPlaceholder);
    return document.hash() == unedited(document.source.file).hash();
}

std::string namesOfPhotoSpecific(const Steps& steps) {
    return namesOf(steps, [](const Step& step) { return step.enabled && isPhotoSpecific(step); });
}

std::string namesOfDropped(const Steps& before, const Steps& after) {
    return namesOf(before, [&](const Step& step) {
        const std::optional<Hash> retouching = retouchingKeyOf(step);
        return retouching && std::ranges::count(after, retouching, retouchingKeyOf) == 0;
    });
}

Edits transferable(Edits edits) {
    std::shared_ptr<const Step> development;
    if (const auto& own = edits.development; own && own->hash() != Step(*own->type).hash())
        development = std::make_shared<const Step>(updated(*own));
    return {.steps = std::move(edits.steps), .development = development, .size = edits.size};
}

std::vector<SyncedSetting> syncedSettingsOf(const Step& step) {
    // A photo without such a step gets the default of what is withheld, so that must change nothing.
    if (!step.type->startsNeutral) return {};
    std::vector<SyncedSetting> settings;
    const bool hasWhiteBalance = step.type->parameter("tint") != nullptr;
    for (const Parameter& parameter : step.declared()) {
        if (!parameter.isText() || parameter.label.empty()) continue;
        const std::string_view key = parameter.key;
        const bool balances =
            hasWhiteBalance && (key == "balance" || key == "temperature" || key == "warmth" || key == "tint");
        const std::string_view name = balances ? "white-balance" : key;
        if (std::ranges::count(settings, name, &SyncedSetting::name) == 0)
            settings.push_back({name, balances ? "White balance" : parameter.label});
        std::ranges::find(settings, name, &SyncedSetting::name)->keys.push_back(key);
    }
    return settings;
}

void withhold(Edits& edits, StepId id, const SyncedSetting& setting) {
    const auto reset = [&](Step step) {
        for (const std::string_view key : setting.keys) step.set(key, step.parameter(key).defaultValue());
        return step;
    };
    if (edits.development && edits.development->id == id)
        edits.development = std::make_shared<const Step>(reset(*edits.development));
    for (Step& step : edits.steps) {
        if (step.id == id) step = reset(step);
    }
    std::ranges::copy(setting.keys, std::back_inserter(edits.withheld[id]));
}

Edits withOwnSettings(Edits incoming, const Edits& own) {
    if (incoming.withheld.empty()) return incoming;
    auto withheld = std::exchange(incoming.withheld, {});
    const auto restored = [&](Step step, const Step& counterpart) {
        const Step mine = asVersion(counterpart, *step.type);
        for (const std::string_view key : withheld[step.id]) step.set(key, mine.value(key));
        return step;
    };
    if (incoming.development && own.development)
        incoming.development =
            std::make_shared<const Step>(restored(*incoming.development, *own.development));
    if (own.size != Size()) incoming = fitted(std::move(incoming), own.size);
    const auto counterparts = counterpartsOf(incoming.steps, own.steps);
    for (std::size_t i = 0; i < counterparts.size(); ++i) {
        if (const std::optional<StepId> id = counterparts[i])
            incoming.steps[i] = restored(incoming.steps[i], *std::ranges::find(own.steps, *id, &Step::id));
    }
    return incoming;
}

Edits forKindOfPhoto(Edits incoming, const Edits& own, bool isRaw) {
    const bool develops = isRaw && (!own.development || holdsBasics(own.development.get()));
    if (incoming.isOfRaw.value_or(develops) == develops) return incoming;
    // The tones of a step that is switched off must not come alive in the development.
    const auto isBasic = [](const Step& step) {
        return isA(step, "adjust") && step.mask.empty() && step.enabled;
    };
    if (std::ranges::none_of(incoming.steps, isBasic)) {
        if (develops || !incoming.development) return incoming;
        // It is there only to carry what the development has.
        Step carrier = makeStep("adjust");
        for (const Parameter& parameter : carrier.declared()) {
            if (std::ranges::count(kSharedTones, parameter.key) == 0)
                incoming.withheld[carrier.id].push_back(parameter.key);
        }
        insertStep(incoming.steps, carrier);
    }
    Step& adjust = *std::ranges::find_if(incoming.steps, isBasic);
    std::vector<std::string_view>& kept = incoming.withheld[adjust.id];
    const auto isWithheld = [&](const Step& step, std::string_view key) {
        return std::ranges::count(incoming.withheld[step.id], key) > 0;
    };
    const auto keepOwn = [&](std::string_view key) {
        adjust.set(key, 0);
        kept.push_back(key);
    };
    Step development = own.development ? *own.development : Step(registry().developments["raw"]);
    for (const std::string_view key : kSharedTones) {
        if (develops) {
            if (!isWithheld(adjust, key)) development.set(key, adjust[key]);
            keepOwn(key);
        } else if (incoming.development && !isWithheld(*incoming.development, key)) {
            adjust.setNearest(key, adjust[key] + (*incoming.development)[key]);
        } else if (adjust[key] == 0) {
            keepOwn(key);
        }
    }
    for (const std::string_view key : {"warmth", "tint"}) keepOwn(key);
    incoming.development = develops ? std::make_shared<const Step>(development) : nullptr;
    return incoming;
}

Edits merged(Edits own, Edits incoming) {
    incoming = withOwnSettings(std::move(incoming), own);
    if (own.size == Size()) own.size = incoming.size;
    if (incoming.development) own.development = incoming.development;
    Steps steps = fitted(incoming, own.size).steps;
    std::erase_if(steps, isPlaceholder);
    const auto counterparts = counterpartsOf(steps, own.steps);

    // Goes backwards, so that a new step can be inserted before the one that followed it.
    auto position = std::ranges::find_if(own.steps, &Step::crops);
    for (std::size_t i = steps.size(); i-- > 0;) {
        Step step = steps[i];
        if (!counterparts[i]) {
            position = own.steps.insert(position, std::move(step));
            continue;
        }
        position = std::ranges::find(own.steps, *counterparts[i], &Step::id);
        if (hasSpatialValues(*position) && !hasSpatialValues(step)) continue;
        if (step.mask.empty() || (isPhotoSpecificMask(position->mask) && !isPhotoSpecificMask(step.mask))) {
            step.mask = position->mask;
            step.maskLink = position->maskLink;
        }
        *position = std::move(step);
    }
    makeStepIdsUnique(own.steps);
    if (std::ssize(own.steps) > kMostSteps)
        throw Error("would have more than " + std::to_string(kMostSteps) + " steps");
    return own;
}

void dropUnusedDevelopment(Edits& edits) {
    if (edits.steps.empty() && !transferable(edits).development) edits.development = nullptr;
}

}  // namespace edgewise
