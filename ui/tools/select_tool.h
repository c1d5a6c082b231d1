#pragma once

#include "ui/canvas/tool.h"
#include "ui/tools/region_picker.h"
#include "ui/tools/selector.h"

namespace edgewise {

/// Adds a part to a selection, a mask or a pasted region with each gesture.
class SelectTool : public Tool {
    Q_OBJECT

public:
    SelectTool(Session& session, Selector& selector, Tasks& tasks);

    QString hint() const override;
    QCursor cursor() const override;
    void activate() override;
    void deactivate() override { active_ = false; }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override { drawing_ = false; }
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const QTransform& sourceToWidget) override;
    void adjustPreview(Document& document) const override;

private:
    Selector::Shape shape() const;
    bool paints() const { return shape() == Selector::Shape::Quick || shape() == Selector::Shape::Brush; }
    /// From the photo to the pixels that the selection is kept in.
    Affine toSelection() const;
    std::vector<Point> outline() const;
    void previewPart(SelectionPart part);
    void previewStroke();
    void takeRegion(const Selector::Place& place, const SelectionPart& part);
    void followSettings();

    Session& session_;
    Selector& selector_;
    RegionPicker regions_;
    bool active_ = false, drawing_ = false;
    Selector::Mode mode_ = Selector::Mode::New;
    Selection before_;
    Stroke drawn_;  ///< In the photo's pixels.
    std::optional<Pointer> pointer_;
};

}  // namespace edgewise
