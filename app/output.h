#pragma once

#include "app/command.h"
#include "core/output/export.h"

/// What the commands that write pictures share.
namespace edgewise {

/// Adds the shared output flags to a command, and makes it obey --threads. `output` is what the help calls
/// the value of -o.
Command withOutputFlags(Command command, const std::string& output = "FILE");

ExportOptions exportOptions(const Arguments& arguments);

/// Prints the times of loading, `stage` and saving, in milliseconds, if --timings was given.
void printTimes(const Arguments& arguments, double load, std::string_view stage, ExportTimes times);

/// Runs a command that writes one picture, and returns the exit code. It checks the output first, so that a
/// mistake there costs no time. Then it calls `load`, passes the document through `make` if there is one, and
/// exports it. --timings reports `make` and rendering together under the name `stage`.
int writeResult(const Arguments& arguments, std::string_view stage, const std::function<Document()>& load,
                const std::function<Document(const Document&)>& make = {});

}  // namespace edgewise
