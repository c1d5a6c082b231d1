#include "app/terminal.h"

#include <unistd.h>

#include <cstdio>

#include "core/base/stopwatch.h"

namespace edgewise {
namespace {

bool onTerminal() {
    return isatty(STDERR_FILENO) == 1;
}

void eraseLine() {
    if (onTerminal()) dprintf(STDERR_FILENO, "\r\033[K");
}

}  // namespace

void printProblem(const std::string& message) {
    eraseLine();
    dprintf(STDERR_FILENO, "edgewise: %s\n", message.c_str());
}

std::string explain(const std::exception& failure) {
    switch (remedyFor(failure)) {
        case Remedy::ReplaceExisting: return describe(failure) + "; use --force to replace it";
        case Remedy::GiveExposureTimes: return describe(failure) + "; give the times with --seconds";
        case Remedy::FetchModel: return describe(failure) + "; 'edgewise model fetch' downloads it";
        default: return describe(failure);
    }
}

void printTiming(std::string_view stage, double milliseconds) {
    eraseLine();
    dprintf(STDERR_FILENO, "%s %.1f ms\n", std::string(stage).c_str(), milliseconds);
}

Progress terminalProgress() {
    if (!onTerminal()) return {};
    const std::shared_ptr<const Stopwatch> watch(new Stopwatch, [](const Stopwatch* ended) {
        eraseLine();
        delete ended;
    });
    return [watch](double share) {
        if (watch->milliseconds() > 700) dprintf(STDERR_FILENO, "\r%3.0f%%", 100 * share);
    };
}

}  // namespace edgewise
