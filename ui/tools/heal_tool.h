#pragma once

#include "ui/tools/retouch_tool.h"

namespace edgewise {

/// A click or a stroke adds a spot to the Heal step. A spot and its source can then be dragged, and the spot
/// resized.
class HealTool : public RetouchTool {
    Q_OBJECT

public:
    HealTool(Session& session, const Canvas& canvas);

    QString hint() const override;
    QCursor cursor() const override;
    void activate() override { session_.goToStep("heal"); }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    void cancel() override { selectSpot(-1); }
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override;

    QWidget* makeBar();

private:
    /// What a drag moves: the spot with this index, the source that it is healed from, or its size's handle.
    struct DragTarget {
        enum class Part { Spot, Source, Size };

        int spot;
        Part part;
    };

    bool apply(Stroke stroke) override;
    /// Copies the current step's spots to `spots_`, and fills in the source offsets that its analysis has
    /// found. Once an edit writes those to the step, the sources no longer move.
    void followSpots();
    std::optional<DragTarget> dragTargetAt(const Pointer& pointer) const;
    bool hasSelectedSpot() const { return selected_ >= 0 && selected_ < std::ssize(spots_); }
    void selectSpot(int spot);
    void deleteSelectedSpot();
    void preview(Values::List spots);
    void addSpotSizeControl(OptionsBar& bar);

    FindingsByStep findings_;
    Values::List spots_;
    /// The index of the selected spot, or -1.
    int selected_ = -1;
    bool showsSpots_ = true;
    std::optional<DragTarget> dragTarget_;
    Values::List spotsAtPress_;
    Point start_;
};

}  // namespace edgewise
