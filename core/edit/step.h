#pragma once

#include <map>

#include "core/edit/operation.h"
#include "core/edit/parameter.h"
#include "core/edit/selection.h"
#include "core/image/affine.h"

namespace edgewise {

struct Step;

/// A file that a step takes, such as a flash photo.
struct Attachment {
    std::string_view key, label, help;
    bool required = false;  ///< On the command line. In the editor the step waits for it.
    Decoder decode = decodePicture;
    Setting implies;  ///< Set when the file is attached.
    /// Throws Error if the file cannot go with a photo of this size.
    void (*check)(const Asset& file, Size photo) = nullptr;
};

/// A flag that sets several parameters from values with commas between them.
struct Shorthand {
    std::string_view flag, valueNames, help;
    std::vector<std::string_view> keys;
    Setting implies;
};

struct Preset {
    std::string_view name;
    std::vector<Setting> settings;  ///< Parameters that no preset names keep their values.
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
};

/// All that the program knows about one kind of step.
struct StepType {
    std::string_view key;  ///< In recipes, and the command. A released key never changes.
    std::string_view label;
    std::string_view summary;
    std::vector<Parameter> parameters;
    std::vector<Attachment> attachments;
    std::vector<Shorthand> shorthands;
    std::vector<Preset> presets;
    std::vector<View> views;
    bool takesStrokes = false, takesRegion = false;
    bool addsColour = false;  ///< Whether a grey photo may come out coloured.
    /// Looks at the whole picture at a bounded size; nothing about zoom or viewport reaches it.
    Operation (*analyse)(const Step& step, const StepInput& input) = nullptr;
    /// In place of `analyse`, for the step that crops. It acts last wherever it stands, so it moves no other
    /// edit.
    Framing (*frame)(const Step& step, Size photo) = nullptr;

    /// Null if there is none.
    const Parameter* parameter(std::string_view name) const;
    const Attachment* attachment(std::string_view name) const;
};

/// Tells a step from the others in its document, wherever it moves and however it changes.
enum class StepId : std::uint64_t { None };
StepId newStepId();

/// One edit, as a plain value.
struct Step {
    /// With every parameter at its default.
    explicit Step(const StepType& kind);

    const StepType* type;
    StepId id = newStepId();  ///< A copy is the same step.
    bool enabled = true;
    double opacity = 1;
    std::vector<double> values;  ///< In the order of the type's parameters.
    std::map<std::string, SharedAsset, std::less<>> files;
    Strokes strokes;
    Selection region;  ///< What a Paste step takes, in its source's pixels.
    Selection mask;
    const View* view = nullptr;  ///< Never saved.

    double operator[](std::string_view key) const { return values.at(indexOf(key)); }
    float number(std::string_view key) const { return float((*this)[key]); }
    int whole(std::string_view key) const { return int((*this)[key]); }
    bool isOn(std::string_view key) const { return (*this)[key] != 0; }
    /// The key of the chosen alternative.
    std::string_view choice(std::string_view key) const;
    /// Null until one is attached.
    SharedAsset file(std::string_view key) const;

    /// Throws InvalidValue for a value out of range.
    Step& set(std::string_view key, double value);
    Step& set(const std::vector<Setting>& settings);
    /// The nearest value that is allowed.
    Step& setNearest(std::string_view key, double value);
    Step& attach(std::string_view key, SharedAsset asset);
    /// Resets what the type's other presets set, then takes this one's values.
    Step& apply(const Preset& preset);

    /// Of everything that decides the pixels.
    Hash hash() const;

private:
    std::size_t indexOf(std::string_view key) const;
};

using Steps = std::vector<Step>;

/// Declared like a parameter, so that it is checked and shown like one.
const Parameter& opacityParameter();

}  // namespace edgewise
