#pragma once

#include "ui/panels/step_page.h"
#include "ui/tools/brush.h"

class QColorDialog;
class QListWidget;

namespace edgewise {

class ParameterControl;

/// The named colours of a Colorize step, the controls that change the one on the brush, and the palette.
class ColourList : public QWidget {
    Q_OBJECT

public:
    ColourList(Session& session, Brush& brush, StepId id);

    /// Call it when the step has changed.
    void follow();

private:
    QListWidget* makeList();
    QWidget* makeButtons();
    void addSlider(int component);
    Strokes strokes() const;
    void showBrush();
    /// Part of a gesture.
    void changeColour(const QColor& colour);
    void rename(const NamedColour& colour, const QString& name);
    void offerMenu(QPoint at);
    QColorDialog& askForColour(const QString& title);

    Session& session_;
    Brush& brush_;
    StepId id_;
    QListWidget* list_;
    QToolButton* change_ = nullptr;
    std::vector<ParameterControl*> sliders_;
    std::vector<NamedColour> shown_;
    std::optional<Hash> followed_;
};

}  // namespace edgewise
