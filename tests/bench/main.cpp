#include <cstdio>

#include "core/base/parallel.h"
#include "core/base/stopwatch.h"
#include "tests/bench/bench.h"
#include "tests/fixtures/sandbox.h"
#include "ui/window/application.h"

namespace edgewise {
namespace {

double longestStall = 0;

class TimedApplication : public Application {
public:
    using Application::Application;

    bool notify(QObject* receiver, QEvent* event) override {
        const Stopwatch watch;
        const bool handled = Application::notify(receiver, event);
        longestStall = std::max(longestStall, watch.milliseconds());
        return handled;
    }
};

}  // namespace

double takeLongestStall() {
    return std::exchange(longestStall, 0);
}

}  // namespace edgewise

/// edgewise_bench [NAME...]
int main(int argc, char** argv) {
    using namespace edgewise;
    tuneAllocator();
    const Sandbox sandbox(Sandbox::Screen::None);
    const TimedApplication application(argc, argv);
    // Qt says this of every window that has no screen.
    qInstallMessageHandler([](QtMsgType, const QMessageLogContext&, const QString& message) {
        if (!message.contains("propagateSizeHints")) std::fprintf(stderr, "%s\n", qPrintable(message));
    });
    const QStringList wanted = QApplication::arguments().mid(1);
    const std::vector<std::pair<const char*, void (*)()>> benches{
        {"filter", benchFilter}, {"steps", benchSteps},   {"solvers", benchSolvers},
        {"files", benchFiles},   {"editor", benchEditor}, {"memory", benchMemory}};
    try {
        for (const QString& name : wanted) {
            if (std::ranges::none_of(benches, [&](const auto& bench) { return name == bench.first; }))
                throw Error("choose from filter, steps, solvers, files, editor and memory");
        }
        for (const auto& [name, run] : benches) {
            if (!wanted.isEmpty() && !wanted.contains(name)) continue;
            std::printf("%s, on %d threads\n", name, threadCount());
            run();
        }
    } catch (const std::exception& failure) {
        std::fprintf(stderr, "%s\n", failure.what());
        return 1;
    }
    return 0;
}
