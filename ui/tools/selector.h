#pragma once

#include <QObject>

#include "ui/session/session.h"

namespace edgewise {

/// What the Select tool is set to, shared by both photos, and the selection that it works on in each.
class Selector : public QObject {
    Q_OBJECT

public:
    enum class Shape { Quick, Regions, Lasso, Rectangle, Ellipse, Brush };
    enum class Mode { New, Add, Subtract };
    enum class Target { Selection, Mask, PastedRegion };

    struct Settings {
        Shape shape = Shape::Quick;
        Mode mode = Mode::Add;
        Target target = Target::Selection;
        double size = 16, softness = 0.5, reach = 0.5;
        int regions = 12;
        bool tinted = true;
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

    QWidget* makeBar();

Q_SIGNALS:
    void changed();

private:
    void edit(const QString& description, const std::function<void(Selection&)>& change);

    Session& main_;
    const Session& second_;
    Session* focus_;
    Settings settings_;
    bool previewing_ = false;  ///< The gesture under way is about the selection.
    bool judging_ = false;     ///< The last one changed the masked step.
};

}  // namespace edgewise
