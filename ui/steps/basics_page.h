#pragma once

#include <QWidget>
#include <map>

#include "ui/panels/step_control.h"
#include "ui/steps/step_editor.h"

namespace edgewise {

/// The controls that most photos need. Each drives a step without a mask, which is added when it is first
/// touched. On a raw file, those that the development has too act on that, before its tone curve.
class BasicsPage : public QWidget {
    Q_OBJECT

public:
    explicit BasicsPage(const EditorContext& context);

    /// Makes the buttons for the page's header: the grey picker and Auto.
    std::vector<QWidget*> makeButtons();

    /// The steps behind the controls.
    enum class Role { Development, Adjust, Clarity, Sharpen, Noise };

private:
    void follow();
    /// Makes the controls anew, for a photo that needs others than the last.
    void makeControls();
    /// `matters` says whether the control has any effect on the step, beyond what its parameter declares.
    void addControl(Role role, const StepControl& declared,
                    const std::function<bool(const Step&)>& matters = {});
    void addColourControls();
    void addDetailControls();
    void pickGrey();
    void setTonesAutomatically();

    Workspace workspace_;
    Session& session_;
    Toolbox& tools_;
    /// Of what decides the controls: the raw file whose development they drive, and the photo's size.
    Hash madeFor_;
    QWidget* controls_ = nullptr;
    std::map<Role, std::vector<std::function<void(const Step&)>>> updaters_;
};

}  // namespace edgewise
