#pragma once

#include "ui/tools/brushwork_tool.h"

namespace edgewise {

/// The brush of the Clone step. One click chooses a source, and strokes then copy from there.
class CloneTool : public BrushworkTool {
    Q_OBJECT

public:
    CloneTool(Session& session, const Canvas& canvas);

    QString hint() const override;
    QCursor cursor() const override;
    void press(const Pointer& pointer) override;
    /// The arrow keys move the copy by a pixel, and `,` and `.` turn it by a degree; with Shift, by ten. M
    /// mirrors it.
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override;
    std::optional<double> overlayReach() const override { return std::nullopt; }

    QWidget* makeBar();

private:
    Stroke::Kind kindFor(const Pointer& pointer) const override;
    QString describe(Values& item, const Pointer& pointer) override;
    bool choosesSource(const Pointer& pointer) const;
    /// Maps the photo to what a stroke from `start` copies. There must be a source.
    Affine mappingAt(Point start) const;
    /// Sets "angle" or "mirror". The place under the brush keeps its source.
    void turn(std::string_view key, const Value& value);
    /// Draws into the brush at `centre` what the canvas shows, moved by `toCopy`. Both are in the widget's
    /// pixels.
    void paintCopy(QPainter& painter, const QTransform& toCopy, QPointF centre) const;

    /// An item of brushwork that holds the copy's angle and mirroring.
    Values turn_;
    std::optional<Point> source_;  ///< Where the user clicked.
    /// The place that gets the source's pixel. A stroke sets it, and it holds while strokes are aligned.
    std::optional<Point> anchor_;
    bool isAligned_ = true, showsCopy_ = true, erases_ = false;
    /// Where a stroke has just ended. The copy would hide its result, so it waits for the pointer to move on.
    std::optional<Point> restingAt_;
};

}  // namespace edgewise
