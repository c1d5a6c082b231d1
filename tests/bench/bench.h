#pragma once

#include <QSize>
#include <opencv2/core.hpp>

#include "tests/fixtures/pictures.h"

namespace edgewise {

constexpr Size k24Megapixels{6000, 4000};
constexpr QSize kWindow{1920, 1080};
/// A slider's frame may take as long as the domain transform does on this.
constexpr Size kPeerOfFrame{866, 577};

/// Every time, ours and a peer's alike, is the least of this many runs, after one that warms up.
constexpr int kRuns = 3;
/// In milliseconds.
double bestTime(const std::function<void()>& work);
/// Of OpenCV's recursive domain transform on the bench photo in floats. It is measured once for each size.
double domainTransformTime(Size size);

/// One line of the report, as for printf.
[[gnu::format(printf, 2, 3)]] void report(const std::string& what, const char* format, ...);
/// A fast wrong answer is no result: throws unless it holds.
void require(bool holds, const std::string& what);

/// The bundled cat, mirrored to fill `size`: detail everywhere, and tones from black to white. It is kept in
/// 8 bits, as a JPEG file would be.
Document benchPhoto(Size size, bool grey = false);
cv::Mat interleaved(const Image& rgb, int depth);
/// Short strokes in many colours, spread over the photo.
Strokes scatteredStrokes(Size size, int count);
/// An ellipse of one megapixel around a point.
Selection megapixelAround(Point centre);

struct ProcessCost {
    double milliseconds, peakBytes;
};
ProcessCost runOnce(const QStringList& command);
/// Timed as by `bestTime`.
ProcessCost runMeasured(const QStringList& command);

double residentGigabytes();

/// The longest that the GUI thread has spent on one event since the last call.
double takeLongestStall();

void benchFilter();
void benchSteps();
void benchSolvers();
void benchFiles();
void benchEditor();
void benchShoot();
void benchMemory();

}  // namespace edgewise
