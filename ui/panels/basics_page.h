#pragma once

#include <QWidget>

#include "ui/session/session.h"
#include "ui/threads/tasks.h"

class QBoxLayout;

namespace edgewise {

struct StepControl;

/// The controls that most photos need, over the first Adjust and Detail steps that have no mask. Such a step
/// is added when one of its controls is first touched. On a raw file, those that the development has too act
/// on that, before its tone curve.
class BasicsPage : public QWidget {
    Q_OBJECT

public:
    BasicsPage(Session& session, Tasks& tasks);
    /// Whether these are the right controls for the photo.
    bool matches(const Source& source) const;
    /// Updates the controls from the document.
    void follow() const;

private:
    /// Adds a heading for the step type `kind`, and returns its row. The row ends in a button that opens the
    /// step's own page.
    QBoxLayout* addHeading(std::string_view kind, const QString& title);
    void addControl(std::string_view kind, std::string_view key);
    void addDevelopmentControl(const StepControl& declared);
    void setTonesAutomatically();

    Session& session_;
    Tasks& tasks_;
    Hash rawFile_;  ///< Of the raw file whose development the controls drive, if there is one.
    QBoxLayout* column_;
    std::vector<std::function<void()>> updaters_;
};

}  // namespace edgewise
