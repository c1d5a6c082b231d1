#pragma once

#include <optional>

#include "core/edit/operation.h"
#include "core/edit/parameter.h"
#include "core/image/affine.h"

namespace edgewise {

struct Step;

/// A flag that sets several parameters from values with commas between them.
struct Shorthand {
    std::string_view flag, valueNames, help;
    std::vector<std::string_view> keys;
    Setting implies;
};

struct Preset {
    std::string_view name;
    std::vector<Setting> settings;  ///< Parameters that no preset names keep their values.
    bool isListed = true;           ///< False for one that stays, unscaled, only for released command lines.
};

/// A look inside a step, for the screen only.
struct View {
    std::string_view label, help;
    std::vector<Setting> settings;
    void (*show)(Image& result, const Image& input) = nullptr;
};

/// How the finished picture is cut from the photo.
struct Framing {
    Size size;
    Affine toSource;

    bool operator==(const Framing&) const = default;
};

/// A parameter that a command cannot do without, and a complaint that reads on from its name.
struct MissingInput {
    std::string_view key, complaint;
};

/// All that the program knows about one version of one kind of step.
struct StepType {
    std::string_view key;  ///< In recipes, and the command. A released key never changes.
    int version = 1;       ///< Once released, it renders as it did and keeps its defaults, for good.
    std::string_view label;
    std::string_view summary;
    std::vector<Parameter> parameters;
    std::vector<Shorthand> shorthands;
    std::vector<Preset> presets;
    std::vector<Setting> start;  ///< How it starts in the editor, where that differs from the defaults.
    std::vector<View> views;
    /// The numbers among its analysis's findings that its panel shows, each with a key, label, help and unit.
    std::vector<Parameter> readings;
    bool addsColour = false;  ///< Whether a grey photo may come out coloured.
    bool changesAlpha = false;
    bool cutsOut = false;  ///< It changes alpha even where the picture was opaque throughout.
    /// It puts things in or takes them out, so later selections must see its result.
    bool changesScene = false;
    /// Under a matte it acts on the masked thing's own colours, so that hair keeps no rim of the old light.
    /// It must then read only the pixels that it renders.
    bool unmixes = false;

    /// Looks at the whole picture at a bounded size; nothing about zoom or viewport reaches it. It reads only
    /// the step's values: the renderer applies mask and opacity.
    Operation (*analyse)(const Step& step, const StepInput& input) = nullptr;
    /// In place of `analyse`, for the step that crops. It acts last wherever it stands, so it moves no other
    /// edit.
    Framing (*frame)(const Step& step, Size photo) = nullptr;

    // The rest may be null.

    /// Outside this it changes nothing; without it, it may act anywhere.
    Rect (*extent)(const Step& step, Size photo) = nullptr;
    /// Outside this, two states of its values give the same; without it, their extents serve.
    Rect (*difference)(const Step& before, const Step& after, Size photo) = nullptr;
    /// How many pixels a change in its input can travel; without a number, any, as through an analysis.
    std::optional<int> (*spread)(const Step& step) = nullptr;
    std::optional<MissingInput> (*missingInput)(const Step& step) = nullptr;
    /// Cheap steps that look much like `now`, for the screen during a gesture; none if it has no such sketch.
    /// They may begin with `analysed`, an earlier state of the step whose analysis is at hand; if there is
    /// none, that is `now`.
    std::vector<Step> (*sketch)(const Step& analysed, const Step& now) = nullptr;
    /// On Update, sets what does not simply carry over by key from an older version.
    void (*inherit)(Step& step, const Step& older) = nullptr;
    /// For a photo `scale` times as wide and as tall, sets what its parameters' measures do not put right.
    void (*refit)(Step& step, const Step& before, Point scale) = nullptr;

    /// Null if there is none.
    const Parameter* parameter(std::string_view name) const;
};

/// Tells a step from the others in its document, wherever it moves and however it changes. It is saved.
enum class StepId : std::uint64_t { None };
StepId newStepId();

/// One edit, as a plain value.
struct Step : Values {
    /// With every parameter at its default.
    explicit Step(const StepType& kind);

    const StepType* type;
    StepId id = newStepId();  ///< A copy is the same step.
    std::string name;         ///< The user's. While it is empty, the type's label serves.
    bool enabled = true;
    double opacity = 1;
    Selection mask;
    const View* view = nullptr;  ///< Never saved.

    Values& values() { return *this; }
    const Values& values() const { return *this; }
    /// Whether the renderer has a stage for it.
    bool isRendered() const { return enabled && opacity > 0 && type->analyse; }
    /// False while the parameter does not matter, because its `shownWhen` does not hold.
    bool uses(const Parameter& of) const { return of.shownWhen.key.empty() || holds(of.shownWhen); }
    bool crops() const { return type->frame != nullptr; }

    std::optional<int> spread() const { return type->spread ? type->spread(*this) : std::nullopt; }
    bool unmixes() const { return type->unmixes && mask.isMatte(); }

    Step& set(std::string_view key, Value value);
    /// Skips those without a key.
    Step& set(const std::vector<Setting>& settings);
    /// The nearest number that is allowed.
    Step& setNearest(std::string_view key, double value);
    /// Sets a file, and what it implies.
    Step& attach(std::string_view key, const Source& file);
    /// Resets what the type's other presets set, then takes this one's values as they suit the photo.
    Step& apply(const Preset& preset, Size photo);
    /// Takes the values with which the editor starts.
    Step& start(Size photo);

    /// Of everything that decides the pixels.
    Hash hash() const;
    bool operator==(const Step& other) const {
        return id == other.id && name == other.name && hash() == other.hash();
    }
};

using Steps = std::vector<Step>;
using FindingsByStep = std::map<StepId, Findings>;

/// Of steps that are copies of one, the first keeps the id.
void tellStepsApart(Steps& steps);

/// Every file that the step uses, in its mask too.
std::vector<Source> filesOf(const Step& step);

/// Declared like a parameter, so that it is checked and shown like one.
const Parameter& opacityParameter();

}  // namespace edgewise
