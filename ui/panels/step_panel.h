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

    /// Gives one kind of step a row of its own, under its presets.
    void addExtra(std::string_view stepKey, std::function<QWidget*()> make);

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
    void attach(const Attachment& attachment, const QString& file);

    Session& session_;
    Tasks& tasks_;
    const StepType* type_ = nullptr;
    std::multimap<std::string_view, std::function<QWidget*()>> extras_;
    std::vector<std::function<void(const Step&)>> followers_;  ///< Each shows its part of the step.
};

}  // namespace edgewise
