#pragma once

#include <string>

#include "core/io/picture_writer.h"

/// Everything here goes to standard error.
namespace edgewise {

/// One line, after the program's name.
void printProblem(const std::string& message);

/// The failure in one line, with the flag that would help if there is one.
std::string explain(const std::exception& failure);

void printTiming(std::string_view stage, double milliseconds);

/// A percentage that appears once work has taken a while, if standard error is a terminal. The next line
/// printed, or the end of the last copy, erases it.
Progress terminalProgress();

}  // namespace edgewise
