#pragma once

// Times gestures in the real window, at 1920 x 1080 with a 24 MP photo. A latency runs from sending a mouse
// event to the end of painting the frame that answers it.

#include "tests/bench/bench.h"
#include "tests/fixtures/editor.h"

namespace edgewise {

/// How many mouse moves are timed in each gesture.
constexpr int kEvents = 80;

/// A time in slider frames, the unit of all latencies: the domain transform's time on half a megapixel.
double inSliderFrames(double milliseconds);

/// Milliseconds from `act` until a frame of the current document is painted, be it a draft or exact. It
/// is 0 if `act` changes nothing, as when a slider of whole numbers moves too little.
double timeToFrame(Editor& editor, const std::function<void()>& act);
/// Milliseconds from `act` until the exact frame is painted.
double timeToExact(Editor& editor, const std::function<void()>& act);

/// Throws unless the settled frame on screen equals one that is rendered afresh.
void requireExact(Editor& editor, const std::string& what);

/// Reports the frame latency of a gesture, zoomed to fit and at 100%. `move(0)` begins the gesture, `move(i)`
/// sends its i-th mouse move, and `end` releases the button.
void reportGesture(const std::string& what, Editor& editor, const std::function<void(int)>& move,
                   const std::function<void()>& end);

/// Times dragging the slider `key` of the step with this index over most of its travel. The index -1 stands
/// for a raw file's development.
void reportSlider(const std::string& what, const Document& document, const QString& key, int step = 0);

}  // namespace edgewise
