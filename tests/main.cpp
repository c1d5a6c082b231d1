#include <QApplication>
#include <cstdio>

#include "tests/fixtures/editor.h"
#include "tests/suite.h"
#include "ui/window/theme.h"

/// edgewise_tests SUITE [Qt Test's arguments]
int main(int argc, char** argv) {
    using namespace edgewise;
    const auto suite = testSuites().find(argc > 1 ? argv[1] : "");
    if (suite == testSuites().end()) {
        for (const auto& [name, make] : testSuites()) std::puts(name.c_str());
        return 2;
    }
    const Sandbox sandbox;
    const QApplication application(argc, argv);
    setUpApplication();
    return QTest::qExec(suite->second().get(), argc - 1, argv + 1);
}
