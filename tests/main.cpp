#include <cstdio>

#include "core/base/vectors.h"
#include "tests/fixtures/sandbox.h"
#include "tests/suite.h"
#include "ui/window/application.h"

/// Usage: edgewise_tests SUITE [Qt Test's arguments]. Without a known suite, it lists the suites.
int main(int argc, char** argv) {
    edgewise::applyVectorLimit();
    using namespace edgewise;
    const auto suite = testSuites().find(argc > 1 ? argv[1] : "");
    if (suite == testSuites().end()) {
        for (const auto& [name, each] : testSuites()) std::puts(name.c_str());
        return 2;
    }
    const Sandbox sandbox(suite->second.needsDesktop ? Sandbox::Screen::Desktop : Sandbox::Screen::None);
    const Application application(argc, argv);
    return QTest::qExec(suite->second.make().get(), argc - 1, argv + 1);
}
