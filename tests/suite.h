#pragma once

#include <QTest>
#include <filesystem>
#include <map>

#include "core/base/error.h"

namespace edgewise {

/// By the name of the file that holds them.
inline auto& testSuites() {
    static std::map<std::string, std::function<std::unique_ptr<QObject>()>> suites;
    return suites;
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

#define EDGEWISE_TEST(Suite)                                                                           \
    [[maybe_unused]] const bool kRegistered##Suite =                                                   \
        testSuites()                                                                                   \
            .emplace(std::filesystem::path(__FILE__).stem(), [] { return std::make_unique<Suite>(); }) \
            .second;

/// Both print what they found.
#define VERIFY_CONTAINS(text, part)                        \
    do {                                                   \
        const QString& found = (text);                     \
        QVERIFY2(found.contains(part), qPrintable(found)); \
    } while (false)
#define VERIFY_BELOW(smaller, larger) QCOMPARE_LT(double(smaller), double(larger))
