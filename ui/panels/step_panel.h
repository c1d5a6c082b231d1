#pragma once

#include <QScrollArea>

#include "ui/session/session.h"
#include "ui/session/tasks.h"

class QBoxLayout;

namespace edgewise {

/// The controls of the current step, generated from its declaration.
class StepPanel : public QScrollArea {
    Q_OBJECT

public:
    StepPanel(Session& session, Tasks& tasks);

    /// Gives one kind of step a row of its own, before or after its main controls.
    enum class Slot { Top, Bottom };
    void addExtra(std::string_view stepKey, Slot slot, std::function<QWidget*()> make);
    /// Reads a file for the current step, in the background.
    void attach(std::string_view key, const QString& file);

Q_SIGNALS:
    void failed(const QString& message);

private:
    void follow();
    void build(const StepType* type);
    void addParameters(QBoxLayout& column, const StepType& type, Parameter::Place place);
    QWidget* control(const Parameter& parameter, const std::function<double(const Step&)>& get,
                     const std::function<void(Step&, double)>& set);
    QWidget* attachmentRow(const Attachment& attachment);
    QWidget* viewRow(const StepType& type);
    void addExtras(QBoxLayout& column, Slot slot);

    Session& session_;
    Tasks& tasks_;
    const StepType* type_ = nullptr;
    std::multimap<std::pair<std::string_view, Slot>, std::function<QWidget*()>> extras_;
    std::vector<std::function<void(const Step&)>> followers_;  ///< Each shows its part of the step.
};

}  // namespace edgewise
