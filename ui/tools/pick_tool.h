#pragma once

#include "ui/canvas/tool.h"
#include "ui/session/session.h"

namespace edgewise {

/// Lets the user mark a point, a line or a box on the photo, and passes it to a callback.
class PickTool : public Tool {
    Q_OBJECT

public:
    enum class Shape { Point, Line, Box };
    /// Receives positions in source pixels. A line, or a box's diagonal, is reported as it grows, then once
    /// more with `finished` set. A point has `from` equal to `to`.
    using Callback = std::function<void(Point from, Point to, bool finished)>;

    explicit PickTool(const Session& session) : session_(session) {}

    /// Sets the shape that gestures pick, and the callback that receives it.
    void ask(const QString& hint, Shape shape, Callback onPicked);

    QString hint() const override { return hint_; }
    Homography placement() const override { return session_.currentPlacement(); }
    void press(const Pointer& pointer) override { line_ = {pointer.at, pointer.at}; }
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override { line_.clear(); }
    void cancel() override { Q_EMIT finished(); }
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override;

    /// Switches the current step off in the preview, because the user picks from that step's input.
    void adjustPreview(Document& document) const override;

Q_SIGNALS:
    void finished();

private:
    const Session& session_;
    QString hint_;
    Shape shape_ = Shape::Point;
    Callback onPicked_;
    std::vector<Point> line_;
};

}  // namespace edgewise
