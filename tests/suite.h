#pragma once

// What every test file includes: the registry of suites, which all run from one program, and extra checks.

#include <QTest>
#include <filesystem>
#include <map>

#include "core/base/error.h"

/// Lets QCOMPARE print both sides when a comparison of std::string values fails.
template <>
inline char* QTest::toString(const std::string& text) {
    return qstrdup(text.c_str());
}

namespace edgewise {

/// One Qt Test class, as main() runs it.
struct TestSuite {
    std::function<std::unique_ptr<QObject>()> make;
    /// True for the suites in tests/ui, which get an X server and a window manager.
    bool needsDesktop;
};

/// All registered suites, by the stem of their file's name, such as "filter_test".
inline auto& testSuites() {
    static std::map<std::string, TestSuite> suites;
    return suites;
}

/// Adds a suite to testSuites(). It returns a value so that it can run as a static initialiser.
template <class Suite>
bool registerSuite(const std::filesystem::path& file) {
    const TestSuite suite{[] { return std::make_unique<Suite>(); }, file.parent_path().filename() == "ui"};
    return testSuites().emplace(file.stem(), suite).second;
}

/// The message of the Error that `work` throws, or an empty string if it throws none.
template <class Work>
QString errorFrom(const Work& work) {
    try {
        work();
    } catch (const Error& failure) {
        return failure.what();
    }
    return {};
}

}  // namespace edgewise

/// Registers a test class. Each test file uses it once, inside namespace edgewise.
#define EDGEWISE_TEST(Suite) [[maybe_unused]] const bool kRegistered##Suite = registerSuite<Suite>(__FILE__);

/// Checks that `text` contains `part`, a string or a regular expression, and prints the text if it does not.
#define VERIFY_CONTAINS(text, part)                        \
    do {                                                   \
        const QString& found = (text);                     \
        QVERIFY2(found.contains(part), qPrintable(found)); \
    } while (false)
/// Checks that `smaller` < `larger` as doubles, and prints both on failure.
#define VERIFY_BELOW(smaller, larger) QCOMPARE_LT(double(smaller), double(larger))
