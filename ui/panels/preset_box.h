#pragma once

#include <QWidget>

#include "ui/session/session.h"

class QComboBox;
class QToolButton;

namespace edgewise {

/// Lists a step's built-in presets and the user's own, which are recipe files in a folder. It shows the
/// preset whose values the step has, marked as changed if other parameters differ from their defaults.
class PresetBox : public QWidget {
    Q_OBJECT

public:
    PresetBox(Session& session, const Step& step);

    void follow(const Step& step);
    /// Saves the step's parameters as a user preset, replacing any of that name.
    void saveAs(const QString& name);

Q_SIGNALS:
    void failed(const QString& message);

private:
    struct Entry {
        QString name;
        std::function<void(Step&)> apply;
        QString file;  ///< Empty if it is built in.
    };
    void load();
    void askForName();

    Session& session_;
    StepId step_;
    const StepType& type_;
    std::vector<Entry> entries_;
    /// The last preset that the step matched, which is named as "changed" once it no longer does.
    QString lastPresetName_;
    QComboBox* list_;
    QAction* remove_ = nullptr;
};

}  // namespace edgewise
