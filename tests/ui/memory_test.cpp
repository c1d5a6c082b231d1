// Running out of memory must be reported, and must lose no work. Allocations really fail here: the process's
// address space is capped a little above its current size.

#include <sys/resource.h>

#include <QLineEdit>
#include <fstream>

#include "core/document/registry.h"
#include "core/storage/project.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

/// While it exists, the process's address space can grow by only `spareMegabytes`.
class MemoryCap {
public:
    explicit MemoryCap(int spareMegabytes) {
        releaseSpareMemory();
        rlim_t pages = 0;
        std::ifstream("/proc/self/statm") >> pages;
        getrlimit(RLIMIT_AS, &before_);
        const rlimit capped{pages * sysconf(_SC_PAGESIZE) + (rlim_t(spareMegabytes) << 20), before_.rlim_max};
        setrlimit(RLIMIT_AS, &capped);
    }
    MemoryCap(const MemoryCap&) = delete;
    MemoryCap& operator=(const MemoryCap&) = delete;
    ~MemoryCap() { setrlimit(RLIMIT_AS, &before_); }

private:
    rlimit before_{};
};

}  // namespace

class MemoryTest : public QObject {
    Q_OBJECT

    Scratch scratch_;
    Document large_;

    /// Repeats `work` under a rising memory cap until it has `succeeded`. It must fail at least once, and
    /// each failure must report "out of memory" and leave the document unchanged.
    static void retryWithRisingCap(Editor& editor, const std::function<void()>& work,
                                   const std::function<bool()>& succeeded) {
        editor.expectFailedRenders();
        QVERIFY(editor.settle());
        const Hash before = editor.session().document().hash();
        int failures = 0;
        for (int megabytes = 4;; megabytes += 4 + megabytes / 3, ++failures) {
            VERIFY_BELOW(megabytes, 4000);
            while (editor.click("Close this message")) {
            }
            {
                const MemoryCap cap(megabytes);
                work();
                editor.settle();
            }
            if (succeeded()) break;
            VERIFY_CONTAINS(editor.notices().text(), "out of memory");
            QVERIFY(editor.session().document().hash() == before);
        }
        QVERIFY(failures > 0);
    }

private Q_SLOTS:
    void initTestCase() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
        QSKIP("a sanitizer cannot run in a capped address space");
#endif
        large_ = documentOf(noise({3000, 2000}, 3, 1), {makeStep("detail")});
    }

    void openingSurvivesRunningOutOfMemory_data() {
        QTest::addColumn<QString>("name");
        for (const char* name : {"large.jpg", "large.tif", "large.webp", "large.exr"})
            QTest::newRow(name) << name;
    }
    void openingSurvivesRunningOutOfMemory() {
        QFETCH(QString, name);
        const Path file = scratch_.write(name.toStdString(), photoPixels({2400, 1600}));
        Editor editor(documentOf(photoPixels(), {makeStep("detail")}));
        retryWithRisingCap(
            editor, [&] { editor.files().open(fromPath(file)); },
            [&] { return editor.session().name() == name; });
    }

    void previewingSurvivesRunningOutOfMemory() {
        Editor editor(documentOf(photoPixels()));
        QVERIFY(editor.settle());
        const Document slow{large_.source, {makeStep("tonemap"), makeStep("detail").set("radius", 300)}};
        editor.session().open(slow, {});
        double zoom = 0.3;
        retryWithRisingCap(
            editor, [&] { editor.canvas().zoomTo(zoom += 0.001); },
            [&] { return editor.canvas().isExact(); });
        QCOMPARE(editor.notices().text(), "");
    }

    void savingSurvivesRunningOutOfMemory() {
        const Path file = scratch_.write("work.edgewise", "the last save");
        Editor editor(large_);
        editor.dragSlider("amount", {0.9});
        retryWithRisingCap(
            editor, [&] { editor.files().saveTo(fromPath(file)); },
            [&] { return std::filesystem::file_size(file) != 13; });
        QVERIFY(!editor.session().hasUnsavedWork());
        QVERIFY(openDocument(file).document.hash() == editor.session().document().hash());
    }

    void exportingSurvivesRunningOutOfMemory_data() {
        QTest::addColumn<QString>("name");
        for (const char* name : {"out.jpg", "out.png", "out.tif", "out.exr"}) QTest::newRow(name) << name;
    }
    void exportingSurvivesRunningOutOfMemory() {
        QFETCH(QString, name);
        const Path file = scratch_ / name.toStdString();
        Editor editor(large_);
        const auto work = [&] {
            pressKeys(Qt::CTRL | Qt::Key_E);
            typeInto(*editor.control<QLineEdit>("File"), fromPath(file));
            QVERIFY(editor.click("Export"));
        };
        retryWithRisingCap(editor, work, [&] { return std::filesystem::exists(file); });
        QCOMPARE(toText(readPicture(file).size()), "3000 x 2000");
    }
};

EDGEWISE_TEST(MemoryTest)

}  // namespace edgewise

#include "memory_test.moc"
