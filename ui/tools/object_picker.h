#pragma once

#include <QDeadlineTimer>
#include <QPainterPath>
#include <deque>

#include "core/prompting/object_hint.h"
#include "ui/canvas/tool.h"
#include "ui/session/session.h"
#include "ui/threads/tasks.h"

namespace edgewise {

class OptionsBar;

/// The selection model as the tools use it: it shows what a click would take, and takes it, in the
/// background. A window has one, which loads the model when a tool first asks.
class ObjectPicker : public QObject {
    Q_OBJECT

public:
    struct Request {
        Document scene;  ///< As from Document::scene.
        Selection selection;
        ObjectHint hint;  ///< Its extent is set here.
    };
    using Ask = std::function<std::optional<Request>()>;

    /// Asks for the one object at a point, in the scene that `reader` sees, for as long as the photo is open.
    static Ask clickAt(const Session& session, Point at, StepId reader = StepId::None,
                       bool fillsHoles = false);

    explicit ObjectPicker(Tasks& tasks);
    ~ObjectPicker() override;

    /// Whether the model's file is there, and has not been found damaged. It is cheap enough for each mouse
    /// move.
    bool hasModel() const;
    /// Looks for the model again, after a download or a change of its folder.
    void refresh();

    ObjectHint::Extent extent() const { return extent_; }
    void setExtent(ObjectHint::Extent extent);
    /// Returns to Auto, without reading any object again.
    void resetExtent();
    /// Moves the extent one step for `[` and `]`. False for any other key.
    bool stepExtent(Qt::Key key);
    /// Adds the control for the extent to a tool's bar, and returns it.
    QWidget* addExtentControl(OptionsBar& bar);

    /// Starts to encode the scene, unless that is done. Without the model it sends `modelWanted`.
    void prepare(const Document& scene);
    /// Highlights what the request would take in the session's photo, or nothing.
    void hover(const Session& session, std::optional<Request> request);
    /// Calls `take` later with the changed selection. Picks wait their turn, so `ask` is called when the
    /// earlier ones are done. It is called again at the end, and the result is dropped if the answer differs.
    void pick(Session& session, Ask ask, std::function<void(const Selection&)> take);
    /// Forgets the picks that have not landed yet, as Undo does first. Returns whether there were any.
    bool dropPicks();
    bool isPicking() const { return isPicking_; }
    /// These highlight the one object at a point, and make it the document's selection.
    void hoverAt(const Session& session, const std::optional<Pointer>& pointer, StepId reader = StepId::None,
                 bool fillsHoles = false);
    void selectAt(Session& session, Point at);
    /// Whether a change of the extent would read the session's selection again, because `selectAt` made it.
    bool resizes(const Session& session) const;
    /// The session's canvas shows its document, so the outline of a finished pick can go.
    void caughtUp(const Session& session);

    /// Draws the highlight, if it belongs to this session.
    void paint(const Session& session, QPainter& painter, const ScreenMap& sceneToWidget) const;
    bool isHighlighting() const { return !outline_.isEmpty(); }

Q_SIGNALS:
    /// The highlight, the extent or the model's presence has changed.
    void changed();
    void extentChosen();
    void refreshed();
    void picked();      ///< A pick has been asked for.
    void picksEnded();  ///< The last of them has landed, or come to nothing.

    /// A tool needs the model. `insistent` is false if the tool has merely been chosen.
    void modelWanted(bool insistent);
    void modelUnusable(const QString& cause);

private:
    struct Worker;
    struct Pick {
        Session* session;
        Ask ask;
        std::function<void(const Selection&)> take;
        int historyIndex;  ///< At the click. Landing after the user has gone further back would destroy the
                           ///< redo.
    };
    /// Starts the most urgent of what waits, unless a task is running.
    void catchUp();
    void startPick(const Pick& pick);
    template <class Work>
    void start(const QString& label, const Document& scene, const Work& work);
    void show(const Session* session, const std::vector<Points>& loops);

    Tasks& tasks_;
    Mailbox mailbox_;
    std::shared_ptr<Worker> worker_;
    QString damagedFolder_;
    /// The last look for the file, which holds until the deadline. A command may fetch the model at any time.
    mutable bool hadModel_ = false;
    mutable QDeadlineTimer nextLook_;
    ObjectHint::Extent extent_ = ObjectHint::Extent::Likeliest;

    /// Where `selectAt` was last used since the extent was reset.
    Session* clicked_ = nullptr;

    /// What waits: the scene to encode, if it has a source, the picks and the latest hover.
    Document unprepared_;
    std::deque<Pick> picks_;
    std::optional<Request> hover_;
    Hash prepared_;
    /// Expire when the running task, and the pick that is under way, have ended in whatever way.
    std::weak_ptr<void> running_, picking_;

    /// The session that the pointer is over, and the one that the outline belongs to.
    const Session *hovered_ = nullptr, *shown_ = nullptr;
    QPainterPath outline_;
    bool showsPick_ = false;
    bool isPicking_ = false;  ///< From `picked` until `picksEnded`, or until the picks are dropped.
    bool isDropped_ = false;  ///< Whether the pick that is under way has been dropped.
};

/// Whether the selection is what a single click took, so that another click may replace it.
bool isOneObject(const Selection& selection);

}  // namespace edgewise
