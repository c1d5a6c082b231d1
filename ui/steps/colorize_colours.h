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

    /// Updates the list and the brush from the step's strokes. Call it when the step has changed.
    void follow();

private:
    QListWidget* makeList();
    QWidget* makeButtons();
    /// `component` is 0 for hue, 1 for saturation and 2 for value.
    void addSlider(int component);
    Strokes strokes() const;
    void showBrush();
    /// Recolours the brush and every stroke of its named colour, as part of a gesture that the caller
    /// commits.
    void changeColour(const QColor& colour);
    void rename(const NamedColour& colour, const QString& name);
    void showContextMenu(QPoint at);
    QColorDialog& askForColour(const QString& title);

    Session& session_;
    Brush& brush_;
    StepId id_;
    QListWidget* list_;
    QToolButton* change_ = nullptr;
    std::vector<ParameterControl*> sliders_;
    std::vector<NamedColour> shown_;
    /// A hash of the strokes' kinds, colours and names at the last update.
    std::optional<Hash> coloursHash_;
};

}  // namespace edgewise
