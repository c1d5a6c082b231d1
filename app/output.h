#pragma once

#include "app/command.h"
#include "core/output/export.h"

/// What the commands that write pictures share.
namespace edgewise {

/// Adds their flags. `output` is what the help calls the value of -o.
Command writing(Command command, const std::string& output = "FILE");

ExportOptions exportOptions(const Arguments& arguments);

/// Only if they were asked for.
void printTimes(const Arguments& arguments, double load, std::string_view stage, ExportTimes times);

/// Checks the output first, so that a mistake there costs no time. Then it reads with `load`, and exports
/// that, or what `make` makes of it, timed as `stage`. Returns the exit code.
int writeResult(const Arguments& arguments, std::string_view stage, const std::function<Document()>& load,
                const std::function<Document(const Document&)>& make = {});

}  // namespace edgewise
