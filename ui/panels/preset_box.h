#pragma once

#include <QWidget>

#include "ui/session/session.h"

class QComboBox;
class QToolButton;

namespace edgewise {

/// A step's built-in presets and the user's own, which are recipes in a folder. It shows whichever one
/// the step's values match.
class PresetBox : public QWidget {
    Q_OBJECT

public:
    PresetBox(Session& session, const StepType& type);

    void follow(const Step& step);
    /// Keeps the current step's parameters under a name.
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
    const StepType& type_;
    std::vector<Entry> entries_;
    QComboBox* list_;
    QAction* remove_ = nullptr;
};

}  // namespace edgewise
