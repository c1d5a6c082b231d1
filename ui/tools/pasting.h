#pragma once

#include "ui/canvas/canvas.h"
#include "ui/tools/object_picker.h"

/// How new Paste steps are made, from the clipboard, the second photo or a drag.
namespace edgewise {

/// A Paste step that copies `region` from `source` so that its point `pivot` lands on `at`. An empty source
/// means the photo itself. The blend's settings are chosen to suit the region.
Step pasteOf(const Source& source, const Selection& region, Point pivot, Point at, double scale = 1);

/// Adds a paste as part of a gesture. The photo's selection becomes its mask, unless that is what is pasted.
StepId previewNewPaste(Session& session, Step paste);

/// Adds and places Paste steps, for which it reads pixels in the background. It can be copied into a task.
struct Paster {
    Session& session;
    Tasks& tasks;
    const Canvas& canvas;
    ObjectPicker& objects;
    std::function<void()> done;  ///< Called when a step has been added or placed.

    /// Pastes the selection of the document that `load` returns, at its own size unless it would not fit. It
    /// goes into the photo's selection, or else to the middle of the view. One sky replaces another.
    void paste(const std::function<Document(const std::stop_token&)>& load) const;
    /// Gives the photo the sky of `from`. What is selected in either counts as its sky.
    void replaceSky(const Document& from) const;
    /// Makes `paste` cover the old sky, and adds it unless the document has it. The model finds either sky
    /// that the step does not mark.
    void placeSky(const Step& paste) const;
};

}  // namespace edgewise
