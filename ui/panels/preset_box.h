#pragma once

#include <QWidget>

#include "ui/session/session.h"

class QComboBox;
class QToolButton;

namespace edgewise {

/// A step's built-in presets and the user's own, which are recipes in a folder. It names the one whose
/// values the step has, and says so if others differ from their defaults.
class PresetBox : public QWidget {
    Q_OBJECT

public:
    PresetBox(Session& session, const Step& step);

    void follow(const Step& step);
    /// Keeps the step's parameters under a name.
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
    QString begunFrom_;  ///< The last preset that the step had.
    QComboBox* list_;
    QAction* remove_ = nullptr;
};

}  // namespace edgewise
