#pragma once

#include "core/edit/operation.h"
#include "core/model/selection_model.h"
#include "core/solve/matting/coarse_outline.h"

namespace edgewise {

/// The marks of a prompt, in source pixels.
using PromptMarks = std::vector<Prompt::Mark>;

/// One answer of the model, and the marks that led to it.
struct Reading {
    CoarseOutline outline;
    PromptMarks marks;
    float rating = 0;  ///< As in PredictedMask.
    bool isBackdrop = false;

    /// How many cells are inside.
    int area() const { return cv::countNonZero(outline.logits > 0); }
    /// The overlap of the outlines at a logit of 1 and of -1. A speckled guess has little.
    float stability() const;
};

/// A part of a photo that the model has encoded, and can now be asked about quickly.
class EncodedView {
public:
    /// This takes seconds. `model` must outlive the view.
    EncodedView(const SelectionModel& model, const StepInput& photo, Rect view);

    Rect bounds() const { return bounds_; }
    /// The view in sRGB, with a pixel for each cell.
    const cv::Mat3f& colours() const { return colours_; }
    /// The point at these shares of the view's width and height.
    Point at(double across, double down) const {
        return {bounds_.left + across * bounds_.width(), bounds_.top + down * bounds_.height()};
    }

    /// The model's answers, as in PredictedMasks. A single click has no clear answer, and gets only the other
    /// three. `earlier` is an outline to correct, of any view.
    std::vector<Reading> ask(const PromptMarks& marks, const CoarseOutline* earlier = nullptr) const;

private:
    const SelectionModel& model_;
    Rect bounds_;
    cv::Mat3f colours_;
    ImageFeatures features_;
};

}  // namespace edgewise
