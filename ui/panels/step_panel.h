#pragma once

#include <QScrollArea>

#include "ui/session/session.h"
#include "ui/session/tasks.h"

class QBoxLayout;

namespace edgewise {

/// The controls of the current step, generated from its declaration. Each step gets a page of its own, whose
/// controls can edit no other.
class StepPanel : public QScrollArea {
    Q_OBJECT

public:
    StepPanel(Session& session, Tasks& tasks);

    /// Gives one kind of step a row of its own, before or after its main controls.
    enum class Slot { Top, Bottom };
    void addExtra(std::string_view stepKey, Slot slot, std::function<QWidget*(StepId)> make);
    /// For a row that is being made: calls `follower` with its step at once and after every change.
    void whileShown(std::function<void(const Step&)> follower);
    /// Reads a file for a step, in the background.
    void attach(StepId id, std::string_view key, const QString& file);

Q_SIGNALS:
    void failed(const QString& message);
    /// The control that has the focus is about to go.
    void focusGivenUp();

private:
    void follow();
    void retirePage();
    QWidget* makePage(const Step& step);
    void addParameters(QBoxLayout& column, const StepType& type, Parameter::Place place);
    QWidget* control(const Parameter& parameter, const std::function<double(const Step&)>& get,
                     const std::function<void(Step&, double)>& set);
    QWidget* attachmentRow(const Attachment& attachment);
    QWidget* viewRow(const StepType& type);
    void addExtras(QBoxLayout& column, const StepType& type, Slot slot);

    Session& session_;
    Tasks& tasks_;
    std::optional<StepId> shown_;
    std::multimap<std::pair<std::string_view, Slot>, std::function<QWidget*(StepId)>> extras_;
    std::vector<std::function<void(const Step&)>> followers_;  ///< Each shows its part of the step.
};

}  // namespace edgewise
