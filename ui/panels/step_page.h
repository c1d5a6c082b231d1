#pragma once

#include <QWidget>

#include "ui/panels/widgets.h"
#include "ui/session/session.h"
#include "ui/threads/tasks.h"

namespace edgewise {

/// The controls of one step, generated from its declaration. They can edit no other step.
class StepPage : public QWidget {
    Q_OBJECT

public:
    /// Called as the page is made, to add the rows that no declaration can generate.
    enum class Slot { Top, Bottom, Mask };
    using OwnRows = std::function<void(StepPage&, const StepType&, Slot)>;

    StepPage(Session& session, Tasks& tasks, const Step& step, const OwnRows& ownRows);

    StepId id() const { return id_; }
    const StepType& type() const { return type_; }
    /// False once the step has another version, and so other controls.
    bool suits(const Step& step) const { return step.id == id_ && step.type == &type_; }
    void follow(const Step& step) const;
    void showFindings(const Findings& findings) const;

    void add(QWidget* widget);
    /// Without a label, the row has the whole width.
    QWidget& addRow(const QString& label);
    /// A control that shows or sets more than the step's own value.
    void addControl(const Parameter& parameter, const std::function<Value(const Step&)>& get,
                    const std::function<void(Step&, const Value&)>& set);
    /// The same, for the caller to place.
    QWidget* control(const Parameter& parameter, const std::function<Value(const Step&)>& get,
                     const std::function<void(Step&, const Value&)>& set);
    /// Once it has been followed it only fades, so that the rows below stay under the pointer.
    void addAdvice(const QString& text, const std::function<bool(const Step&)>& needed);
    /// Calls `follower` with the step before the page is shown, and after every change.
    void whileShown(std::function<void(const Step&)> follower);
    /// The same for something that the step's analysis finds. It gets null while there is none.
    void whenFound(std::string_view key, std::function<void(const Finding*)> follower);

Q_SIGNALS:
    void failed(const QString& message);

private:
    void addHeading();
    void addParameters(QBoxLayout& column, Parameter::Place place);

    QWidget* fileRow(const Parameter& parameter);
    void addReading(const Parameter& reading);
    void addViews();

    Session& session_;
    Tasks& tasks_;
    StepId id_;
    const StepType& type_;
    QBoxLayout* column_;
    std::vector<std::function<void(const Step&)>> followers_;  ///< Each shows its part of the step.
    std::vector<std::pair<std::string_view, std::function<void(const Finding*)>>> finders_;
};

/// Reads a file for a step, in the background.
void attachFile(Session& session, Tasks& tasks, StepId id, std::string_view key, const QString& file);

}  // namespace edgewise
