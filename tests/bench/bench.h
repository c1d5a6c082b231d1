#pragma once

// What the benchmarks share. Each checks its result, and most times are also given as a ratio to a peer:
// another library's code, timed in the same run.

#include <QSize>
#include <opencv2/core.hpp>

#include "tests/fixtures/pictures.h"

namespace edgewise {

constexpr Size k24Megapixels{6000, 4000};
/// The size of the editor's window in the benchmarks.
constexpr QSize kWindow{1920, 1080};
/// Frame times are compared with the domain transform's time on a picture of this size, 0.5 MP.
constexpr Size kFrameBaselineSize{866, 577};

/// Every time, ours and a peer's alike, is the least of this many runs, after one warm-up run.
constexpr int kRuns = 3;
/// The least time that `work` takes in kRuns runs, in milliseconds.
double bestTime(const std::function<void()>& work);
/// The time in milliseconds of OpenCV's recursive domain transform on the bench photo in floats. It is
/// measured once for each size, and cached.
double domainTransformTime(Size size);

/// Prints one line of the report: the label `what`, then the rest as printf would.
[[gnu::format(printf, 2, 3)]] void report(const std::string& what, const char* format, ...);
/// False if `--only` gives a pattern that the label `what` lacks. The rows of gestures obey it.
bool isChosen(const std::string& what);
/// Throws an Error that names `what` unless the condition holds, so that a wrong result is never reported as
/// a fast one.
void require(bool holds, const std::string& what);

/// The bundled cat photo, mirrored to fill `size`: it has detail everywhere, and tones from black to white.
/// It is stored in 8 bits, as a decoded JPEG file would be.
Document benchPhoto(Size size, bool grey = false);
/// Converts planar RGB to an interleaved matrix. `depth` is CV_8U (0 to 255) or CV_32F (0 to 1).
cv::Mat interleaved(const Image& rgb, int depth);
/// Short strokes in many colours, spread over the photo.
Strokes scatteredStrokes(Size size, int count);
/// An elliptical selection with an area of one megapixel.
Selection megapixelAround(Point centre);

/// Denoise, Adjust with shadows, Curves, the mixer, a masked Adjust and Detail, for a photo of 24 MP.
Steps everydayStack();
/// `count` steps, cycling through five of different kinds. The first is Detail.
Steps mixedSteps(int count);

/// A command's wall time, and its peak resident memory as /usr/bin/time reports it.
struct ProcessCost {
    double milliseconds, peakBytes;
};
/// Runs a program, followed by its arguments, once. Throws if it fails.
ProcessCost runOnce(const QStringList& command);
/// Runs it repeatedly as bestTime does, and returns the best time with the last run's peak memory.
ProcessCost runMeasured(const QStringList& command);

/// This process's current resident memory, in units of 10^9 bytes.
double residentGigabytes();

/// The longest that the GUI thread has spent on one event since the last call, in milliseconds.
double takeLongestStall();

/// The benchmarks, which main() runs by name.
void benchFilter();
void benchSteps();
void benchSolvers();
void benchFiles();
void benchSliders();
void benchStacks();
void benchTools();
void benchObjects();
void benchShoot();
void benchMemory();

}  // namespace edgewise
