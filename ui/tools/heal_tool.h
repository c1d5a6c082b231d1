#pragma once

#include "ui/tools/retouch_tool.h"

namespace edgewise {

/// A click or a stroke adds a spot to the Heal step. A spot and its source can then be dragged.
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
    void cancel() override { choose(-1); }
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const QTransform& sourceToWidget) override;

    QWidget* makeBar();

private:
    struct Grip {
        int spot;
        bool isSource;
    };

    bool apply(Stroke stroke) override;
    /// Of the current step, with the sources that it has found written in. Kept so, they stay where they are.
    void followSpots();
    std::optional<Grip> gripAt(const Pointer& pointer) const;
    bool hasChosen() const { return chosen_ >= 0 && chosen_ < std::ssize(spots_); }
    void choose(int spot);
    void deleteChosen();
    void preview(Values::List spots);

    FindingsByStep findings_;
    Values::List spots_;
    int chosen_ = -1;
    bool showsSpots_ = true;
    std::optional<Grip> grip_;
    Values::List grabbed_;  ///< As they were at the press.
    Point start_;
};

}  // namespace edgewise
