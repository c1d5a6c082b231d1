#pragma once

#include <QApplication>

namespace edgewise {

/// Gives the program its name and look, and keeps an exception on the GUI thread from ending it.
class Application : public QApplication {
    Q_OBJECT

public:
    Application(int& argc, char** argv);

    bool notify(QObject* receiver, QEvent* event) override;

Q_SIGNALS:
    /// An event's handler threw, most likely because memory ran out. Documents are values, so the open one is
    /// intact.
    void interrupted(const QString& cause);
};

}  // namespace edgewise
