#pragma once

#include <QObject>

#include "ui/session/session.h"

namespace edgewise {

/// What the Select tool is set to, shared by both photos, and the selection that it works on in each.
class Selector : public QObject {
    Q_OBJECT

public:
    enum class Shape {
        Quick,
        Subject,
        Hair,
        Regions,
        Lasso,
        Rectangle,
        Ellipse,
        Brush,
        Linear,
        Radial,
        Lightness,
        Colour
    };
    enum class Mode { New, Add, Subtract, Intersect };
    enum class Target { Selection, Mask, PastedRegion };

    struct Settings {
        Shape shape = Shape::Quick;
        Mode mode = Mode::Add;
        Target target = Target::Selection;
        double size = 16, hairSize = 60, softness = 0.5;
        int regions = 12;
        bool tinted = true;

        double& brushSize() { return shape == Shape::Hair ? hairSize : size; }
        double brushSize() const { return shape == Shape::Hair ? hairSize : size; }
        bool paints() const { return shape == Shape::Quick || shape == Shape::Hair || shape == Shape::Brush; }
    };

    /// Masks and pasted regions are those of `main`.
    Selector(Session& main, const Session& second);

    const Settings& settings() const { return settings_; }
    void change(const std::function<void(Settings&)>& change);

    /// The session that the bar and the menu act on: that of the photo last worked in.
    Session& focus() const { return *focus_; }
    void setFocus(Session& session);

    /// The chosen target if the session's current step has one, else the plain selection.
    Target targetIn(const Session& session) const;
    /// Which selection that is.
    struct Place {
        Hash photo;
        Target target;
        StepId step;  ///< None for the plain selection.
        bool operator==(const Place&) const = default;
    };
    Place placeIn(const Session& session) const;
    Selection selectionIn(const Session& session) const;
    /// Part of a gesture.
    void preview(Session& session, const std::function<void(Selection&)>& change);
    /// The tint makes way for a step's result: while the step is being changed, and after that too if it is
    /// the step's mask, until the user turns to the mask again.
    bool showsTint(const Session& session) const;

    void selectAll();
    void clear();
    void invert();

    /// A whole gesture on the focus.
    void edit(const QString& description, const std::function<void(Selection&)>& change);

Q_SIGNALS:
    void changed();
    /// In either photo.
    void abandoned();

private:
    Session& main_;
    Session* focus_;
    Settings settings_;
    bool previewing_ = false;  ///< The gesture under way is about the selection.
    bool judging_ = false;     ///< The last one changed the masked step.
};

Selection inverted(Selection selection);
/// The selection's last part of this shape, or null. It is the one that the bar's controls act on.
SelectionPart* lastPart(Selection& selection, std::string_view shape);
/// The matte that ends the selection. One is added if need be.
SelectionPart& finalMatte(Selection& selection);

QWidget* makeSelectBar(Selector& selector);

}  // namespace edgewise
