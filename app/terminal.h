#pragma once

#include <string>

#include "core/io/picture_writer.h"

/// Messages and progress for the command line. Everything here goes to standard error.
namespace edgewise {

/// Prints an error or a warning on one line, after the program's name.
void printProblem(const std::string& message);

/// The failure in one line, with the flag that would help if there is one.
std::string explain(const std::exception& failure);

void printTiming(std::string_view stage, double milliseconds);

/// A percentage that appears once work has taken a while, if standard error is a terminal. It is erased by
/// the next line printed, or when the last copy of the callback is destroyed.
Progress terminalProgress();

}  // namespace edgewise
