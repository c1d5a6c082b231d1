#include "ui/steps/picking.h"

#include <QToolButton>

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

void pickPixels(const Workspace& workspace, Toolbox& tools, const QString& hint, int reach,
                const std::function<PickedInput()>& input,
                const std::function<std::function<void()>(const Image&, Point)>& measure) {
    tools.pick(hint, PickTool::Shape::Point, [=](Point at, Point, bool) {
        const auto work = [=, &session = workspace.session, from = input()](const std::stop_token& stop,
                                                                            const Progress&) {
            const Picture& photo = from.document.photo();
            const Rect around = enclosing(at, at).grown(reach) & photo.size().rect();
            if (around.empty()) throw Error(Toolbox::tr("that is outside the photo").toStdString());
            RenderCache cache(0);
            const SharedImage pixels = from.isSensorData
                                           ? photo.colour.part(around)
                                           : Renderer(from.document, cache, {stop}).input().pixels(around, 1);
            return [&session, edit = measure(pixels->copy(around), at)] { session.whenIdle(edit); };
        };
        workspace.tasks.start(Toolbox::tr("Measuring"), Tasks::Kind::Read, work);
    });
}

void pickGrey(const Workspace& workspace, Toolbox& tools, const std::function<PickedInput()>& input,
              const std::function<void(Rgb)>& edit) {
    // Source pixels on each side of the click: enough to average the noise away.
    constexpr int kReach = 3;
    pickPixels(workspace, tools, Toolbox::tr("Click something that should be grey or white."), kReach, input,
               [edit](const Image& pixels, Point) { return std::bind_front(edit, meanColour(pixels)); });
}

void makePicker(QToolButton& button, Toolbox& tools, const std::function<void()>& start) {
    button.setCheckable(true);
    QObject::connect(&tools, &Toolbox::toolChanged, &button, [&button] { button.setChecked(false); });
    QObject::connect(&button, &QToolButton::clicked, &tools, [&button, &tools, start](bool isDown) {
        isDown ? start() : tools.endPick();
        button.setChecked(isDown);
    });
}

}  // namespace edgewise
