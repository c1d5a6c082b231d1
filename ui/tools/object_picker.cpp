#include "ui/tools/object_picker.h"

#include <QFileInfo>
#include <QPainter>
#include <QToolButton>

#include "core/document/registry.h"
#include "core/model/selection_model.h"
#include "core/prompting/object_finder.h"
#include "core/render/renderer.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/tools/gestures.h"
#include "ui/tools/options_bar.h"
#include "ui/tools/overlay.h"

namespace edgewise {

namespace {

std::function<void(const Selection&)> selecting(Session& session) {
    return [&session](const Selection& object) {
        // Session::edit would abandon a drag that is waiting for the object.
        session.preview([&](Document& document) { document.selection = object; });
        session.commit(ObjectPicker::tr("Select: Object"));
    };
}

}  // namespace

bool isOneObject(const Selection& selection) {
    return selection.parts.size() == 1 && isA(selection.parts[0], "object") &&
           selection.parts[0].strokes("marks").size() == 1;
}

/// What the tasks use, one after another.
struct ObjectPicker::Worker {
    std::optional<ObjectFinder> finder;
    RenderCache cache{32 << 20};
};

ObjectPicker::ObjectPicker(Tasks& tasks) : tasks_(tasks), worker_(std::make_shared<Worker>()) {
    const auto goOn = [this] {
        catchUp();
        if (showsPick_) Q_EMIT changed();
    };
    // A completion that came too late for a cancel still holds its token during the signal.
    for (const Qt::ConnectionType when : {Qt::DirectConnection, Qt::QueuedConnection})
        connect(&tasks, &Tasks::ended, this, goOn, when);
}

ObjectPicker::~ObjectPicker() = default;

ObjectPicker::Ask ObjectPicker::clickAt(const Session& session, Point at, StepId reader, bool fillsHoles) {
    return [=, &session, photo = session.source()->hash]() -> std::optional<Request> {
        if (!session.isOpen() || session.source()->hash != photo) return std::nullopt;
        return Request{session.document().scene(reader), {}, {.on = {at}, .fillsHoles = fillsHoles}};
    };
}

bool ObjectPicker::hasModel() const {
    constexpr std::chrono::seconds kBetweenLooks{2};
    if (!nextLook_.hasExpired()) return hadModel_;
    nextLook_.setRemainingTime(kBetweenLooks);
    const QString folder = modelFolder();
    return hadModel_ = folder != damagedFolder_ &&
                       QFileInfo::exists(fromPath(SelectionModel::fileIn(toPath(folder))));
}

void ObjectPicker::refresh() {
    damagedFolder_.clear();
    nextLook_ = {};
    prepared_ = {};
    Q_EMIT changed();
    Q_EMIT refreshed();
}

void ObjectPicker::setExtent(ObjectHint::Extent extent) {
    extent_ = extent;
    Q_EMIT changed();
    Q_EMIT extentChosen();
    if (!clicked_) return;
    Session& session = *clicked_;
    const auto ask = [this, &session]() -> std::optional<Request> {
        if (!resizes(session)) return std::nullopt;
        return Request{session.document().scene(), session.selection(), {.kind = ObjectHint::Kind::Extent}};
    };
    pick(session, ask, selecting(session));
}

bool ObjectPicker::resizes(const Session& session) const {
    return clicked_ == &session && isOneObject(session.selection());
}

void ObjectPicker::resetExtent() {
    extent_ = ObjectHint::Extent::Likeliest;
    clicked_ = nullptr;
    Q_EMIT changed();
}

bool ObjectPicker::stepExtent(Qt::Key key) {
    using enum ObjectHint::Extent;
    if (brushSizeFactor(key) == 1) return false;
    const bool grows = brushSizeFactor(key) > 1;
    setExtent(extent_ == Likeliest
                  ? (grows ? Whole : Middle)
                  : std::clamp(ObjectHint::Extent(int(extent_) + (grows ? 1 : -1)), Part, Whole));
    return true;
}

QWidget* ObjectPicker::addExtentControl(OptionsBar& bar) {
    const auto showExtent = bar.addList(
        tr("A click takes"), {{{}, tr("Any size")}, {{}, tr("Part")}, {{}, tr("Middle")}, {{}, tr("Whole")}},
        [this](int index) { setExtent(ObjectHint::Extent(index)); });
    QWidget* control = bar.lastWidget();
    control->setToolTip(tr("How much a click takes: a sleeve, the jacket or the person. [ and ] change it."));
    connect(this, &ObjectPicker::changed, control, [=, this] { showExtent(int(extent_)); });
    showExtent(int(extent_));
    return control;
}

void ObjectPicker::prepare(const Document& scene) {
    if (!hasModel()) return Q_EMIT modelWanted(false);
    if (!scene.source || std::exchange(prepared_, scene.hash()) == scene.hash()) return;
    unprepared_ = scene;
    catchUp();
}

void ObjectPicker::hover(const Session& session, std::optional<Request> request) {
    const bool isWanted = request && request->scene.source && hasModel();
    if (!isWanted && hovered_ != &session) return;
    hovered_ = isWanted ? &session : nullptr;
    if (isWanted) prepare(request->scene);
    hover_ = isWanted ? std::move(request) : std::nullopt;
    if (!isWanted && !showsPick_) show(nullptr, {});
    catchUp();
}

void ObjectPicker::pick(Session& session, Ask ask, std::function<void(const Selection&)> take) {
    if (!hasModel()) return Q_EMIT modelWanted(true);
    picks_.push_back({&session, std::move(ask), std::move(take), session.history().index()});
    isPicking_ = true;
    Q_EMIT picked();
    hover_.reset();
    catchUp();
}

bool ObjectPicker::dropPicks() {
    isPicking_ = false;
    const bool wasRunning = !picking_.expired() && !std::exchange(isDropped_, true);
    return !std::exchange(picks_, {}).empty() || wasRunning;
}

void ObjectPicker::hoverAt(const Session& session, const std::optional<Pointer>& pointer, StepId reader,
                           bool fillsHoles) {
    hover(session, pointer ? clickAt(session, pointer->at, reader, fillsHoles)() : std::nullopt);
}

void ObjectPicker::selectAt(Session& session, Point at) {
    clicked_ = &session;
    const auto ask = [&session, click = clickAt(session, at), before = session.selection().hash()] {
        return session.selection().hash() == before ? click() : std::nullopt;
    };
    pick(session, ask, selecting(session));
}

void ObjectPicker::caughtUp(const Session& session) {
    if (!showsPick_ || shown_ != &session || !picking_.expired()) return;
    showsPick_ = false;
    show(nullptr, {});
    catchUp();
}

/// `work(finder, photo)` runs on the task's thread, and returns its completion.
template <class Work>
void ObjectPicker::start(const QString& label, const Document& scene, const Work& work) {
    auto token = std::make_shared<bool>();
    running_ = token;
    tasks_.start(label, Tasks::Kind::Read,
                 [=, this, token = std::move(token), worker = worker_, folder = modelFolder()](
                     const std::stop_token& stop, const Progress&) -> Tasks::Completion {
                     try {
                         if (!worker->finder) worker->finder.emplace(toPath(folder));
                     } catch (const FileError& failure) {
                         return [this, folder, cause = toQt(describe(failure))] {
                             damagedFolder_ = folder;
                             nextLook_ = {};
                             picks_.clear();
                             hover_.reset();
                             Q_EMIT changed();
                             Q_EMIT modelUnusable(cause);
                         };
                     }
                     // The next task must see what this one's completion does, so that holds the token.
                     return [this, token,
                             complete = Tasks::Completion(work(
                                 *worker->finder, Renderer(scene, worker->cache, {stop}).input().scene()))] {
                         if (complete) complete();
                         running_ = picking_ = {};
                     };
                 });
}

void ObjectPicker::catchUp() {
    if (!running_.expired()) return;
    if (unprepared_.source) {
        return start(tr("Finding objects"), std::exchange(unprepared_, {}),
                     [](ObjectFinder& finder, const StepInput& photo) {
                         finder.prepare(photo);
                         return Tasks::Completion();
                     });
    }
    while (!picks_.empty() && running_.expired()) {
        if (Session& session = *picks_.front().session; session.inGesture())
            return session.whenIdle([this] { catchUp(); });
        const Pick next = std::move(picks_.front());
        picks_.pop_front();
        startPick(next);
    }
    if (running_.expired() && std::exchange(isPicking_, false)) Q_EMIT picksEnded();
    if (!running_.expired() || !hover_ || showsPick_) return;
    Request request = *std::exchange(hover_, std::nullopt);
    request.hint.extent = extent_;
    start({}, request.scene,
          [this, request, session = hovered_](ObjectFinder& finder, const StepInput& photo) {
              return [=, this, loops = finder.foresee(request.selection, request.hint, photo)] {
                  if (hovered_ == session && !showsPick_) show(session, loops);
              };
          });
}

void ObjectPicker::startPick(const Pick& pick) {
    const auto keyOf = [](const std::optional<Request>& request) {
        return request ? request->scene.hash().add(request->selection.hash()) : Hash();
    };
    std::optional<Request> request = pick.ask();
    if (!request) return;
    request->hint.extent = extent_;
    start(tr("Selecting"), request->scene, [=, this](ObjectFinder& finder, const StepInput& photo) {
        const auto showOutline = [&](const std::vector<Points>& loops) {
            mailbox_.post([=, this] {
                showsPick_ = true;
                show(pick.session, loops);
                Q_EMIT changed();
            });
        };
        return [=, this, result = finder.apply(request->selection, request->hint, photo, showOutline)] {
            if (isDropped_ || pick.session->history().index() < pick.historyIndex) return;
            if (pick.session->inGesture()) return picks_.push_front(pick);
            if (keyOf(pick.ask()) == keyOf(request) && result.hash() != request->selection.hash())
                pick.take(result);
        };
    });
    picking_ = running_;
    isDropped_ = false;
}

void ObjectPicker::show(const Session* session, const std::vector<Points>& loops) {
    if (loops.empty() && outline_.isEmpty() && session == shown_) return;
    shown_ = session;
    outline_.clear();
    for (const Points& loop : loops) outline_.addPath(pathThrough(loop, true));
    Q_EMIT changed();
}

void ObjectPicker::paint(const Session& session, QPainter& painter, const ScreenMap& sceneToWidget) const {
    if (shown_ != &session) return;
    const QPainterPath outline = sceneToWidget.map(outline_);
    painter.fillPath(outline, QColor(255, 255, 255, 60));
    paintOutline(painter, outline);
}

}  // namespace edgewise
