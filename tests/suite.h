#pragma once

#include <QTest>
#include <filesystem>
#include <map>

#include "core/base/error.h"

/// So that a comparison that fails prints both sides.
template <>
inline char* QTest::toString(const std::string& text) {
    return qstrdup(text.c_str());
}

namespace edgewise {

struct TestSuite {
    std::function<std::unique_ptr<QObject>()> make;
    bool needsDesktop;
};

/// By the name of the file that holds them.
inline auto& testSuites() {
    static std::map<std::string, TestSuite> suites;
    return suites;
}

template <class Suite>
bool registerSuite(const std::filesystem::path& file) {
    const TestSuite suite{[] { return std::make_unique<Suite>(); }, file.parent_path().filename() == "ui"};
    return testSuites().emplace(file.stem(), suite).second;
}

/// The message of the Error that `work` throws, or nothing.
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

#define EDGEWISE_TEST(Suite) [[maybe_unused]] const bool kRegistered##Suite = registerSuite<Suite>(__FILE__);

/// Both print what they found.
#define VERIFY_CONTAINS(text, part)                        \
    do {                                                   \
        const QString& found = (text);                     \
        QVERIFY2(found.contains(part), qPrintable(found)); \
    } while (false)
#define VERIFY_BELOW(smaller, larger) QCOMPARE_LT(double(smaller), double(larger))
