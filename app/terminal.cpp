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
    if (onTerminal()) std::fputs("\r\033[K", stderr);
}

}  // namespace

void printProblem(const std::string& message) {
    eraseLine();
    std::fprintf(stderr, "edgewise: %s\n", message.c_str());
}

void printTiming(std::string_view stage, double milliseconds) {
    eraseLine();
    std::fprintf(stderr, "%s %.1f ms\n", std::string(stage).c_str(), milliseconds);
}

Progress terminalProgress() {
    if (!onTerminal()) return {};
    const std::shared_ptr<const Stopwatch> watch(new Stopwatch, [](const Stopwatch* ended) {
        eraseLine();
        delete ended;
    });
    return [watch](double share) {
        if (watch->milliseconds() > 700) std::fprintf(stderr, "\r%3.0f%%", 100 * share);
    };
}

}  // namespace edgewise
