#pragma once

#include <optional>

#include "core/edit/operation.h"
#include "core/edit/parameter.h"
#include "core/image/pixel_map.h"

/// Steps, the edits that a document lists, and the declarations of their types.
namespace edgewise {

struct Step;

/// A command-line flag that sets several parameters at once, from comma-separated values.
struct Shorthand {
    std::string_view flag, valueNames, help;
    std::vector<std::string_view> keys;  ///< The parameters that it sets, in the order of the values.
    Setting implies;                     ///< A further setting that the flag makes.
};

/// A named set of values for a step.
struct Preset {
    std::string_view name;
    /// Parameters that none of the type's presets name are left unchanged.
    std::vector<Setting> settings;
    /// False for a hidden preset that remains only so that released command lines work. It is never scaled.
    bool isListed = true;
    /// Whether it changes only what it names, and so can be added to another preset.
    bool isPartial = false;
};

/// A diagnostic display of a step, for the screen only. The step is rendered with `settings` in place of its
/// own values, and `show`, if there is one, then alters the result.
struct View {
    std::string_view label, help;
    std::vector<Setting> settings;
    void (*show)(Image& result, const Image& input) = nullptr;
};

/// The geometry of a result: its size, and the map from its pixels to the photo's.
struct Framing {
    Size size;
    PixelMap toSource;

    bool operator==(const Framing&) const = default;
};

/// A parameter that a command needs but was not given, with an error message that is written to follow the
/// parameter's name.
struct MissingInput {
    std::string_view key, complaint;
};

/// The families of steps, in the order in which they work best. They are the groups of the Add menu.
enum class StepGroup { Repair, Retouch, Tone, Detail, Composite, Finishing, Frame };

/// All that the program knows about one version of one kind of step.
struct StepType {
    /// The name in recipes, and of the command. A released key never changes.
    std::string_view key;
    /// A released version never changes its rendering or its defaults.
    int version = 1;
    std::string_view label;
    StepGroup group = StepGroup::Tone;  ///< Only that of the newest version counts.
    std::string_view summary;
    std::vector<Parameter> parameters;
    std::vector<Shorthand> shorthands;
    std::vector<Preset> presets;
    /// The values with which a new step starts in the editor, where they differ from the defaults.
    std::vector<Setting> start;
    std::vector<View> views;
    /// The numeric findings of its analysis that its panel shows, each with a key, label, help and unit.
    std::vector<Parameter> readings;
    /// Whether it leaves the photo as it is, or a raw file as it was shot, while its values are the defaults.
    bool startsNeutral = false;
    bool addsColour = false;    ///< Whether a grey photo may come out coloured.
    bool changesAlpha = false;  ///< Whether its operation may have a `renderAlpha`.
    bool cutsOut = false;       ///< Whether it changes alpha even in a picture that was opaque throughout.
    /// Whether it adds or removes objects, so that later selections must see its result.
    bool changesScene = false;
    /// Whether, under a matte, it acts on the estimated foreground colours instead of the mixed pixels, so
    /// that a half-covered pixel, as in hair, changes only in its foreground share. Such a step must be
    /// pointwise.
    bool unmixes = false;
    /// Whether it reads its mask and applies it itself, through `maskOf`, where the renderer would blend by
    /// it. Its `extent` must then allow for the mask.
    bool appliesMask = false;
    /// Whether it reads `Step::framing`, to place its effect in the cropped picture. Such a step must be
    /// pointwise.
    bool followsCrop = false;

    /// Prepares the step for rendering. It looks at the whole picture at a bounded size, and knows nothing of
    /// zoom or viewport. It reads only what `Step::analysisHash` covers.
    Operation (*analyse)(const Step& step, const StepInput& input) = nullptr;
    /// The step that crops has this in place of `analyse`. The crop is applied last wherever it stands in the
    /// list, so it moves no other edit.
    Framing (*framing)(const Step& step, Size photo) = nullptr;

    // The remaining functions are optional, and may be null.

    /// Adds what it knows of the lens and the camera's own frame to the geometry within which the crop is
    /// cut. Like the crop, that is applied last.
    void (*correctFraming)(const Step& step, const Picture& photo, Framing& framing) = nullptr;
    /// The area outside which the step changes nothing, in source pixels: those of the photo at full size,
    /// before any crop. If null, it may act anywhere.
    Rect (*extent)(const Step& step, Size photo) = nullptr;
    /// The area outside which two sets of its values give the same result. If null, the union of their
    /// extents is used.
    Rect (*difference)(const Step& before, const Step& after, Size photo) = nullptr;
    /// How far, in source pixels, a change in the input can affect the result. Null or no number means any
    /// distance, as when the change reaches an analysis.
    std::optional<int> (*spread)(const Step& step) = nullptr;
    /// What a command must still be given before the step can run, if anything.
    std::optional<MissingInput> (*missingInput)(const Step& step) = nullptr;
    /// For a global step: shows at once what it can of a gesture that has changed `solved` into `now`. `held`
    /// lays the last solve on the input, and is what shows otherwise. The result is global if it still waits
    /// for a solve.
    Operation (*follow)(const Operation& held, const Step& solved, const Step& now,
                        const StepInput& input) = nullptr;
    /// Like `difference`, for two results of `follow` that wait for the same solve.
    Rect (*unsolvedDifference)(const Step& before, const Step& after, Size photo) = nullptr;
    /// When a step is updated from an older version, sets the values that do not simply carry over by key.
    void (*inherit)(Step& step, const Step& older) = nullptr;
    /// When a step moves to a photo `scale` times as wide and as tall, corrects what scaling by
    /// `Parameter::measure` does not put right. `before` is the step before that scaling.
    void (*refit)(Step& step, const Step& before, Point scale) = nullptr;

    /// A word for what a step of any version does, such as "Sharpen". If it is empty, the label serves.
    std::string_view (*purpose)(const Step& step) = nullptr;

    /// Returns null if no parameter has this key.
    const Parameter* parameter(std::string_view name) const;
};

/// Identifies a step in its document, however the step is moved or changed. It is saved with the step.
enum class StepId : std::uint64_t { None };
StepId newStepId();

/// Steps of one group share a mask: when that of one is changed, the others follow.
struct MaskLink {
    std::uint64_t group = 0;  ///< 0 for a mask that is not linked.
    bool isOpposite = false;  ///< Whether this step has the group's mask inverted.

    bool operator==(const MaskLink&) const = default;
};

/// One edit, as a plain value.
struct Step : Values {
    /// Makes a step with every parameter at its default.
    explicit Step(const StepType& kind);

    const StepType* type;
    StepId id = newStepId();  ///< A copy has the same id, and counts as the same step.
    std::string name;         ///< Given by the user. While it is empty, the type's label is shown.
    bool enabled = true;
    double opacity = 1;  ///< From 0 to 1.
    Selection mask;      ///< Where the step acts. An empty mask means everywhere.
    MaskLink maskLink;
    const View* view = nullptr;  ///< One of the type's views, or null for the normal result. Never saved.
    /// For a type that `followsCrop`, set by `Document::withFramingBound`. Null means the whole photo. Never
    /// saved.
    std::shared_ptr<const Framing> framing;

    Values& values() { return *this; }
    const Values& values() const { return *this; }
    /// Whether the renderer has a stage for it.
    bool isRendered() const { return enabled && opacity > 0 && type->analyse; }
    /// False while the parameter does not matter, because its `shownWhen` does not hold.
    bool uses(const Parameter& of) const { return of.shownWhen.key.empty() || holds(of.shownWhen); }
    bool crops() const { return type->framing != nullptr; }
    bool changesGeometry() const { return crops() || type->correctFraming; }

    std::optional<int> spread() const { return type->spread ? type->spread(*this) : std::nullopt; }
    bool unmixes() const { return type->unmixes && mask.isMatte(); }

    /// Whether the type has a parameter of the kind Attached.
    bool canHoldSteps() const;
    /// The steps that act on the object that this step brings in. They run on the picture that it is taken
    /// from, and count in that picture's pixels, so they move with it. They hold no steps themselves.
    const std::vector<Step>& attached() const;
    Step& setAttached(std::vector<Step> steps);

    Step& set(std::string_view key, Value value);
    /// Skips settings that have no key.
    Step& set(const std::vector<Setting>& settings);
    /// Sets the allowed number that is nearest to `value`.
    Step& setNearest(std::string_view key, double value);
    /// Sets a file parameter, and the setting that its `FileRules` imply.
    Step& attach(std::string_view key, const Source& file);
    /// Resets every parameter that any of the type's presets names, unless this one is partial. Then sets
    /// this preset's values, scaled to the photo's size.
    Step& apply(const Preset& preset, Size photo);
    /// Sets the values of `StepType::start`, scaled to the photo's size.
    Step& start(Size photo);

    /// Covers everything that decides the pixels, so not the id or the name.
    Hash hash() const;
    /// Covers what the analysis reads: the values, the framing, and the mask if the type `appliesMask`.
    Hash analysisHash() const;
    /// Covers all that is saved but ids: also the name and the mask's link, of attached steps too.
    Hash savedHash() const;
    bool operator==(const Step& other) const { return id == other.id && savedHash() == other.savedHash(); }
};

using Steps = std::vector<Step>;
using FindingsByStep = std::map<StepId, Findings>;

/// The most steps that can be attached to one.
constexpr int kMostAttached = 64;
/// Whether steps of this type can be attached to another. Those that change the geometry, cut out or bring in
/// an object of their own cannot.
bool canBeAttached(const StepType& type);

/// Calls `visit` for each step, and then for each that is attached to it.
void forEachStep(const Steps& steps, const std::function<void(const Step&)>& visit);
void changeEachStep(Steps& steps, const std::function<void(Step&)>& change);

/// Gives a new id to each step that has the id of an earlier one.
void makeStepIdsUnique(Steps& steps);

/// Every file that the step uses, in its mask too.
std::vector<Source> filesOf(const Step& step);

/// A step's opacity, declared as a parameter so that it is checked and shown like one.
const Parameter& opacityParameter();

}  // namespace edgewise
