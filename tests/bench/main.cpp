#include <QRegularExpression>
#include <cstdio>
#include <fstream>

#include "core/base/parallel.h"
#include "core/base/stopwatch.h"
#include "core/base/vectors.h"
#include "tests/bench/bench.h"
#include "tests/fixtures/sandbox.h"
#include "ui/window/application.h"

namespace edgewise {
namespace {

double longestStall = 0;
QString onlyRowsWith;

/// Records in `longestStall` the longest time that handling any one event takes, in milliseconds.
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

std::string processorName() {
    std::ifstream info("/proc/cpuinfo");
    std::string name;
    for (std::string line; std::getline(info, line) && !line.empty();) {
        const std::string value = line.substr(std::min(line.find(": ") + 2, line.size()));
        if (line.starts_with("cpu family")) name = ", family " + value;
        if (line.starts_with("model\t")) name += " model " + value;
        if (line.starts_with("model name")) name.insert(0, value);
    }
    return name;
}

}  // namespace

double residentGigabytes() {
    double total = 0, resident = 0;
    std::ifstream("/proc/self/statm") >> total >> resident;
    return resident * double(sysconf(_SC_PAGESIZE)) / 1e9;
}

bool isChosen(const std::string& what) {
    return QString::fromStdString(what).contains(QRegularExpression(onlyRowsWith));
}

double takeLongestStall() {
    return std::exchange(longestStall, 0);
}

}  // namespace edgewise

/// Usage: edgewise_bench [--avx2] [--only=PATTERN] [NAME...]. Without a name, it runs every benchmark.
int main(int argc, char** argv) {
    using namespace edgewise;
    tuneAllocator();
    const Sandbox sandbox(Sandbox::Screen::None);
    const TimedApplication application(argc, argv);
    // Hides the propagateSizeHints warning, which Qt gives for every offscreen window.
    qInstallMessageHandler([](QtMsgType, const QMessageLogContext&, const QString& message) {
        if (!message.contains("propagateSizeHints")) std::fprintf(stderr, "%s\n", qPrintable(message));
    });
    QStringList wanted = QApplication::arguments().mid(1);
    // The limit goes through the environment, so that the commands that are timed obey it too.
    if (wanted.removeAll("--avx2") > 0) qputenv("EDGEWISE_VECTORS", "avx2");
    for (const QString& only : wanted.filter("--only=")) {
        onlyRowsWith = only.section('=', 1);
        wanted.removeAll(only);
    }
    applyVectorLimit();
    cv::setNumThreads(threadCount());
    std::printf("%s, with %s\n", processorName().c_str(), vectorsInUse());
    const std::vector<std::pair<const char*, void (*)()>> benches{
        {"filter", benchFilter}, {"steps", benchSteps},     {"solvers", benchSolvers},
        {"files", benchFiles},   {"sliders", benchSliders}, {"stacks", benchStacks},
        {"tools", benchTools},   {"objects", benchObjects}, {"shoot", benchShoot},
        {"memory", benchMemory}};
    try {
        for (const QString& name : wanted) {
            if (std::ranges::none_of(benches, [&](const auto& bench) { return name == bench.first; }))
                throw Error(
                    "choose from filter, steps, solvers, files, sliders, stacks, tools, objects, shoot and "
                    "memory");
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
