#include "ui/steps/step_editor.h"

#include "ui/steps/picking.h"

namespace edgewise {
namespace {

PickedInput inputOf(const Session& session, StepId id) {
    const Document before = session.document().before(id);
    return {before, before.source.development && before.source.development->id == id};
}

}  // namespace

void StepEditor::addGreyPicker(StepPage& page, const QString& label,
                               const std::function<void(Step&, Rgb)>& neutralise) const {
    makePicker(
        *addButton(page.addRow(label), tr("Pick a neutral grey"), [] {}), tools_, [=, this, id = page.id()] {
            pickGrey(
                workspace_, tools_, std::bind_front(inputOf, std::cref(session_), id), [=, this](Rgb colour) {
                    session_.editStep(id, tr("White balance"), [&](Step& step) { neutralise(step, colour); });
                });
        });
}

void StepEditor::measureInput(StepId id, const QString& label,
                              const std::function<Tasks::Completion(const StepInput&)>& measure) const {
    if (!session_.isListed(id)) return;
    const Document before = session_.document().before(id);
    workspace_.tasks.start(label, Tasks::Kind::Read, [=](const std::stop_token& stop, const Progress&) {
        RenderCache cache(0);
        return measure(Renderer(before, cache, {stop}).input());
    });
}

Tasks::Completion StepEditor::deferredEdit(Session& session, StepId id, const QString& label,
                                           const Session::StepChange& change) {
    return [=, &session] { session.whenIdle([=, &session] { session.editStep(id, label, change); }); };
}

void StepEditor::pickFromInput(
    StepId id, const QString& hint, int reach,
    const std::function<Session::StepChange(const Image&, Point)>& makeChange) const {
    pickPixels(workspace_, tools_, hint, reach, std::bind_front(inputOf, std::cref(session_), id),
               [=, &session = session_](const Image& pixels, Point at) {
                   return deferredEdit(session, id, tr("Measure from the photo"), makeChange(pixels, at));
               });
}

}  // namespace edgewise
