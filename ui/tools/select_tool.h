#pragma once

#include "ui/canvas/tool.h"
#include "ui/tools/polygon_draft.h"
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
    Homography placement() const override;
    void activate() override;
    void deactivate() override {
        active_ = false;
        pointer_.reset();
        polygon_.take();
    }
    void press(const Pointer& pointer) override;
    void drag(const Pointer& pointer) override;
    void release(const Pointer& pointer) override;
    void abandon() override;
    void cancel() override;
    void hover(const std::optional<Pointer>& pointer) override;
    bool key(QKeyCombination keys) override;
    void paint(QPainter& painter, const ScreenMap& sourceToWidget) override;
    void adjustPreview(Document& document) const override;

private:
    /// A gradient's handle: the index of the part in the selection, and of the handle in `handlesOf`.
    struct Handle {
        std::size_t part, index;
    };

    /// The chosen shape, or the one that stands in for it here.
    Selector::Shape shape() const;
    bool isGradient() const {
        return shape() == Selector::Shape::Linear || shape() == Selector::Shape::Radial;
    }
    bool dragsBox() const { return shape() == Selector::Shape::Object && selector_.settings().dragsBox; }
    bool drawsOutline() const {
        return shape() == Selector::Shape::Object
                   ? dragsBox()
                   : !usesBrush() && !isGradient() && shape() != Selector::Shape::Colour;
    }
    bool usesBrush() const { return Selector::Settings{.shape = shape()}.usesBrush(); }
    /// Whether the drag is more than an unsteady click.
    bool hasMoved() const { return drawn_.samples.size() > 1; }
    Selector::Mode modeFor(const Pointer& pointer) const;
    /// The polygon that the drag describes, in the photo's pixels.
    std::vector<Point> outline() const;
    /// Previews the selection as it was before the gesture, combined with `part` according to `mode_`.
    void previewPart(SelectionPart part);
    /// Previews the drag so far, for the shapes that update live. Outlines and Hair wait for the release.
    void previewDrawn();
    std::optional<Handle> handleAt(const Pointer& pointer) const;
    /// Selects a range of tones around the mean grey at `at`, which is measured in the background.
    void pickLightness(Point at);
    /// Returns a callback that adds and commits a part which background work delivers after the click.
    std::function<void(const SelectionPart&)> deferredAdder();
    /// Ends the gesture with one undo step, named for the way of selecting.
    void commit(Selector::Shape way);
    void previewOutline(Points points);
    void closePolygon();
    void followSettings();
    /// Has the object under the pointer highlighted.
    void followPointer();
    void selectDrawnObject();
    void readLastObjectAgain();

    Session& session_;
    Selector& selector_;
    ObjectPicker& objects_;
    Tasks& tasks_;
    RegionPicker regions_;
    bool active_ = false, drawing_ = false;
    Selector::Mode mode_ = Selector::Mode::New;
    /// The selection as it was at the start of the gesture.
    Selection before_;
    std::optional<Handle> draggedHandle_;
    /// The path of the drag, in the photo's pixels.
    Stroke drawn_;
    PolygonDraft polygon_;
    /// The selection that the polygon is meant for.
    Selector::Location polygonLocation_{};
    std::optional<Pointer> pointer_;
};

}  // namespace edgewise
