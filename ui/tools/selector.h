#pragma once

#include <QObject>

#include "core/edit/brushwork.h"
#include "core/solve/regions/region_options.h"
#include "ui/tools/object_picker.h"
#include "ui/tools/tint.h"

namespace edgewise {

/// The Select tool's settings, which both photos share, and access to the selection that it edits in each.
class Selector : public QObject {
    Q_OBJECT

public:
    /// The ways to select. Their order, and that of Mode, is the order of the bar's buttons.
    enum class Shape {
        Object,
        Quick,
        Hair,
        Regions,
        Lasso,
        Polygon,
        Rectangle,
        Ellipse,
        Brush,
        Linear,
        Radial,
        Lightness,
        Colour
    };
    /// How a new part combines with the existing selection.
    enum class Mode { New, Add, Subtract, Intersect };
    /// What is edited: the document's selection, the current step's mask, or the current Paste step's region.
    enum class Target { Selection, Mask, PastedRegion };

    struct Settings {
        Shape shape = Shape::Object;
        Mode mode = Mode::Add;
        Target target = Target::Selection;
        /// Brush widths are in screen pixels.
        double size = 16, hairSize = 60;
        BrushTip tip{.softness = 0.5, .penSize = false, .penFlow = true};  ///< Of the soft brush.
        int regions = 12;
        RegionOptions affinity;
        bool tinted = true;
        MaskDisplay display;
        bool dragsBox = false;   ///< Whether Object's drag is a box, and not a stroke.
        bool opensGaps = false;  ///< Whether Object leaves out what shows through a thing.

        double& brushSize() { return shape == Shape::Hair ? hairSize : size; }
        double brushSize() const { return shape == Shape::Hair ? hairSize : size; }
        bool usesBrush() const {
            return shape == Shape::Quick || shape == Shape::Hair || shape == Shape::Brush;
        }
    };

    /// Only `main` has steps, so masks and pasted regions are always its own.
    Selector(Session& main, const Session& second, ObjectPicker& objects);

    ObjectPicker& objects() const { return objects_; }
    const Settings& settings() const { return settings_; }
    void change(const std::function<void(Settings&)>& change);
    /// Like `change`, for what one sets between two strokes. A hidden tint stays hidden.
    void changeBrush(const std::function<void(Settings&)>& change);

    static QString nameOf(Shape shape);
    /// What the history calls a selection that was made in the way of this name.
    static QString historyNameOf(const QString& way) { return tr("Select: %1").arg(way); }

    /// The session that the bar and the menu act on: that of the photo last worked in.
    Session& focus() const { return *focus_; }
    void setFocus(Session& session);

    /// The chosen target if the session's current step has one, else the plain selection.
    Target targetIn(const Session& session) const;
    /// Identifies the selection being edited, so that delayed work can tell whether it is still the same one.
    struct Location {
        Hash photo;
        Target target;
        StepId step;  ///< None for the plain selection.
        bool operator==(const Location&) const = default;
    };
    Location locationIn(const Session& session) const;
    Selection selectionIn(const Session& session) const;
    /// The document whose pixels the targeted selection is computed from.
    Document sceneIn(const Session& session) const;
    /// What a new part is joined to in this mode, and how.
    std::pair<Selection, SelectionPart::Join> startOf(const Session& session, Selection selection,
                                                      Mode mode) const;
    /// Applies `change` to the targeted selection, as part of a gesture that the caller commits. If that
    /// `paints` the mask of a step that has an effect, it counts as changing the step.
    void preview(Session& session, const std::function<void(Selection&)>& change, bool paints = false);
    /// Whether the selection is tinted. The tint is hidden while a step is being changed, so that its result
    /// shows. If the target is that step's mask, it stays hidden until the user edits the mask or the tool's
    /// settings again.
    bool showsTint(const Session& session) const;

    /// What the model is asked for a hint in this mode.
    ObjectPicker::Request requestFor(const Session& session, ObjectHint hint, Mode mode) const;
    /// Changes the targeted selection by a hint, as one undo step, once the model has answered.
    void selectObject(Session& session, const ObjectHint& hint, Mode mode);
    enum class Region { Subject, Background, Sky };
    static QString nameOf(Region region);
    /// Does the same for `focus()` in the chosen mode. It replaces the untouched result of an earlier call.
    void selectRegion(Region region);

    void selectAll();
    void clear();
    void invert();

    /// Applies `change` to the targeted selection of `focus()`, as one undo step.
    void edit(const QString& description, const std::function<void(Selection&)>& change);

Q_SIGNALS:
    void changed();
    /// A gesture was abandoned in either photo's session.
    void abandoned();

private:
    /// Has the model answer `ask`, and commits `finish` of the result, unless the target has changed.
    void pick(Session& session, const QString& way, const std::function<ObjectPicker::Request()>& ask,
              const std::function<Selection(Selection)>& finish = std::identity());

    ObjectPicker& objects_;
    /// The hash of the selection that `selectRegion` last made from nothing.
    Hash lastRegion_;
    Session& main_;
    Session* focus_;
    Settings settings_;
    /// Whether the gesture under way in the main photo edits the selection.
    bool previewing_ = false;
    /// Whether the last gesture changed the step whose mask is the target, which hides the tint.
    bool showingResult_ = false;
};

/// The selection's last part of this shape, or null. It is the one that the bar's controls act on.
SelectionPart* lastPart(Selection& selection, std::string_view shape);
/// The matte that ends the selection. One is added if need be.
SelectionPart& finalMatte(Selection& selection);

/// Makes the Select tool's options bar. It is defined in select_bar.cpp.
QWidget* makeSelectBar(Selector& selector);

}  // namespace edgewise
