#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

Rgb meanColour(const Image& pixels) {
    Rgb mean{};
    for (int c = 0; c < 3; ++c) {
        for (int y = pixels.bounds().top; y < pixels.bounds().bottom; ++y) {
            for (const float value : pixels.row(c, y)) mean[c] += value / float(pixels.bounds().area());
        }
    }
    return mean;
}

}  // namespace

void StepEditor::addGreyPicker(StepPage& page, const QString& label,
                               const std::function<void(Step&, Rgb)>& neutralise) const {
    addButton(page.addRow(label), tr("Pick a neutral grey"), [this, neutralise, id = page.id()] {
        // Source pixels on each side of the click: enough to average the noise away.
        constexpr int kReach = 3;
        pickFromInput(id, tr("Click something that should be grey or white."), kReach,
                      [neutralise](const Image& pixels, Point) -> Session::StepChange {
                          return [neutralise, colour = meanColour(pixels)](Step& step) {
                              neutralise(step, colour);
                          };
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
    tools_.pick(hint, PickTool::Shape::Point, [=, this](Point at, Point, bool) {
        const Document before = session_.document().before(id);

        const bool isDevelopment = before.source.development && before.source.development->id == id;
        if (!isDevelopment && !session_.isListed(id)) return;
        const auto work = [=, &session = session_](const std::stop_token& stop, const Progress&) {
            const Rect around = enclosing(at, at).grown(reach) & before.photo().size().rect();
            if (around.empty()) throw Error(tr("that is outside the photo").toStdString());
            RenderCache cache(0);
            const Image pixels = (isDevelopment ? before.photo().colour.part(around)
                                                : Renderer(before, cache, {stop}).input().pixels(around, 1))
                                     ->copy(around);
            return deferredEdit(session, id, tr("Measure from the photo"), makeChange(pixels, at));
        };
        workspace_.tasks.start(tr("Measuring"), Tasks::Kind::Read, work);
    });
}

}  // namespace edgewise
