#include "ui/steps/step_editor.h"

namespace edgewise {

void StepEditor::pickFromInput(StepId id, const QString& hint, int reach,
                               const std::function<Session::StepChange(const Image&, Point)>& decide) const {
    tools_.pick(hint, PickTool::Shape::Point, [=, this](Point at, Point, bool) {
        Document before = session_.document();
        if (before.indexOf(id) < 0) return;
        before.steps.erase(before.steps.begin() + before.indexOf(id), before.steps.end());
        const auto work = [=, &session = session_](const std::stop_token& stop, const Progress&) {
            const Rect around = enclosing(at, at).grown(reach) & before.photo().size().rect();
            if (around.empty()) throw Error(tr("that is outside the photo").toStdString());
            RenderCache cache(0);
            const Image pixels = Renderer(before, cache, {stop}).input().pixels(around, 1)->copy(around);
            const auto edit = [&session, id, change = decide(pixels, at)] {
                session.editStep(id, tr("Measure from the photo"), change);
            };
            return [&session, edit] { session.whenAtRest(edit); };
        };
        workspace_.tasks.start(tr("Measuring"), Tasks::Kind::Read, work);
    });
}

}  // namespace edgewise
