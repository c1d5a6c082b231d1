#pragma once

#include <QWidget>

#include "ui/panels/step_control.h"
#include "ui/panels/widgets.h"
#include "ui/session/session.h"
#include "ui/threads/tasks.h"

namespace edgewise {

class ParameterControl;

/// The controls of one step, generated from its declaration. They can edit no other step.
class StepPage : public QWidget {
    Q_OBJECT

public:
    /// Where custom rows go: above the main controls, below them, or in the place of the mask's row.
    enum class Slot { Top, Bottom, Mask };
    /// Called for each slot as the page is made, to add the rows that no declaration can generate.
    using CustomRows = std::function<void(StepPage&, const StepType&, Slot)>;

    StepPage(Session& session, Tasks& tasks, const Step& step, const CustomRows& customRows);

    StepId id() const { return id_; }
    const StepType& type() const { return type_; }
    /// Whether this is the page for `step`. It is false once the step has another version, and so other
    /// controls.
    bool matches(const Step& step) const { return step.id == id_ && step.type == &type_; }
    void follow(const Step& step) const;
    void showFindings(const Findings& findings) const;

    void add(QWidget* widget);
    /// Adds an empty row for the caller to fill. Without a label, the row has the whole width.
    QWidget& addRow(const QString& label);
    /// Adds the control of a parameter that gets none by its place.
    void addControl(std::string_view key);
    /// Makes a control, and leaves it to the caller to place.
    ParameterControl* control(const StepControl& declared);
    /// Adds a line of instruction. When it is no longer `needed` it is dimmed and not hidden, so that the
    /// rows below stay under the pointer.
    void addAdvice(const QString& text, const std::function<bool(const Step&)>& needed);
    /// Calls `updater` with the step before the page is shown, and after every change.
    void onStepChanged(std::function<void(const Step&)> updater);
    /// Calls `updater` with the finding `key` of the step's analysis before the page is shown, and whenever
    /// findings arrive. It gets null while there is no such finding.
    void onFinding(std::string_view key, std::function<void(const Finding*)> updater);

Q_SIGNALS:
    void failed(const QString& message);

private:
    void addUpdateOffer();
    void addParameters(QBoxLayout& column, Parameter::Place place);

    QWidget* fileRow(const Parameter& parameter);
    /// Adds a read-only row for a number that the step's analysis finds.
    void addReading(const Parameter& reading);
    /// Adds the buttons that switch the canvas between the result and the step's views.
    void addViews();

    Session& session_;
    Tasks& tasks_;
    StepId id_;
    const StepType& type_;
    QBoxLayout* column_;
    std::vector<std::function<void(const Step&)>> updaters_;  ///< Each shows its part of the step.
    std::vector<std::pair<std::string_view, std::function<void(const Finding*)>>> findingUpdaters_;
};

/// Reads `file` in the background, and then sets it as the parameter `key` of the step.
void attachFile(Session& session, Tasks& tasks, StepId id, std::string_view key, const QString& file);

}  // namespace edgewise
