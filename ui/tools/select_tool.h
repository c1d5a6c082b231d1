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
    void abandon() override;
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const QTransform& sourceToWidget) override;
    void adjustPreview(Document& document) const override;

private:
    struct Handle {
        std::size_t part, index;
    };

    Selector::Shape shape() const;
    bool isGradient() const {
        return shape() == Selector::Shape::Linear || shape() == Selector::Shape::Radial;
    }
    bool outlines() const { return !paints() && !isGradient() && shape() != Selector::Shape::Colour; }
    bool paints() const { return Selector::Settings{.shape = shape()}.paints(); }
    /// What the selection follows.
    Document scene() const;
    /// From the photo to the pixels that the selection is kept in.
    Affine toSelection() const;
    std::vector<Point> outline() const;
    void previewPart(SelectionPart part);
    Stroke strokeInSelection() const;
    /// Of the shapes that show while they are drawn.
    void previewDrawn();
    std::optional<Handle> handleAt(const Pointer& pointer) const;
    void pickLightness(Point at);
    /// For a part that arrives a moment after the click.
    std::function<void(const SelectionPart&)> takeLater();
    void followSettings();

    Session& session_;
    Selector& selector_;
    Tasks& tasks_;
    RegionPicker regions_;
    bool active_ = false, drawing_ = false;
    Selector::Mode mode_ = Selector::Mode::New;
    Selection before_;
    std::optional<Handle> held_;
    Stroke drawn_;  ///< In the photo's pixels.
    std::optional<Pointer> pointer_;
};

}  // namespace edgewise
