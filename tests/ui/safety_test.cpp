// Ways in which the window could lose a photo, an edit or a message.

#include <QLineEdit>
#include <QSettings>
#include <latch>

#include "core/storage/saved_edits.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/base/qt_text.h"

namespace edgewise {

class SafetyTest : public QObject {
    Q_OBJECT

    static void open(Editor& editor, const Path& place) {
        editor.files().open(fromPath(place));
        QVERIFY(editor.settle());
    }
    /// Blocks all writing in the background, as a slow disk would, until the returned guard is destroyed.
    [[nodiscard]] static auto stallWriting(Editor& editor) {
        const auto gate = std::make_shared<std::latch>(1);
        editor.tasks().start({}, Tasks::Kind::Save, [gate](const std::stop_token&, const Progress&) {
            gate->wait();
            return Tasks::Completion();
        });
        return qScopeGuard([gate] { gate->count_down(); });
    }
    /// Presses Ctrl+Right, and waits until the photo named `to` is open.
    static bool goToNextPhoto(Editor& editor, const QString& to) {
        pressKeys(Qt::CTRL | Qt::Key_Right);
        return waitUntil([&] { return editor.session().name() == to; });
    }

private Q_SLOTS:
    void cleanup() { QSettings().clear(); }

    void aRawAndJpegFolderIsExportedIntoItselfTwice() {
        const Scratch scratch;
        const Path raw = scratch.write("IMG_1.dng", photoFile(photoPixels(), "dng"));
        const Bytes camera = readFile(scratch.write("IMG_1.jpg", photoPixels()));
        last_write_time(raw, last_write_time(raw) - std::chrono::hours(1));  // So the two are not paired.
        Bytes earlier;
        for (const double share : {0.7, 0.3}) {
            Editor editor;
            open(editor, raw);
            editor.clickStep(-1);
            editor.dragSlider("exposure", {share});
            QVERIFY(editor.click("Export all…") && editor.settle());
            typeInto(*editor.control<QLineEdit>("Write to"), fromPath(scratch / ""));
            QVERIFY(editor.click("Replace earlier results (never the photos themselves)"));
            QVERIFY(editor.click("Export") && editor.settle());
            QCOMPARE(scratch.listing(),
                     "IMG_1-2.jpg IMG_1-3.jpg IMG_1.dng IMG_1.dng.edgewise.json IMG_1.jpg");
            QVERIFY(readFile(scratch / "IMG_1.jpg") == camera);
            const Bytes result = readFile(scratch / "IMG_1-2.jpg");
            QVERIFY(std::exchange(earlier, result) != result);
        }
    }

    void replacingEarlierResultsSparesOtherPhotos() {
        const Scratch scratch;
        const Bytes other = readFile(scratch.write("edited/a.jpg", flat({20, 20}, 0.5F)));
        Editor editor;
        open(editor, scratch.write("a.png", photoPixels()));
        QVERIFY(editor.click("Export all…") && editor.settle());
        QVERIFY(editor.click("Replace earlier results (never the photos themselves)"));
        QVERIFY(editor.click("Export") && editor.settle() && readFile(scratch / "edited/a.jpg") == other);
        QCOMPARE(scratch.listing("edited"), "a-2.jpg a.jpg");
    }

    void aQueuedRatingNeverOverwritesALaterEdit() {
        const Scratch scratch;
        for (const char* name : {"1.png", "2.png", "3.png"}) scratch.write(name, photoPixels());
        Editor editor;
        open(editor, scratch / "1.png");
        {
            const auto stalled = stallWriting(editor);
            pressKeys(Qt::CTRL | Qt::SHIFT | Qt::Key_A);
            pressKeys(Qt::Key_3);
            QVERIFY(goToNextPhoto(editor, "2.png"));
            QCOMPARE(editor.session().document().rating.value_or(0), 3);
            pressKeys(Qt::Key_5);
            // These stars are for the third photo, which is still loading.
            pressKeys(Qt::CTRL | Qt::Key_Right);
            pressKeys(Qt::Key_2);
            QVERIFY(waitUntil([&] { return editor.session().name() == "3.png"; }));
            QCOMPARE(editor.session().document().rating.value_or(0), 2);
            pressKeys(Qt::Key_4);
        }
        editor.shoot().sidecarLink().flush();
        QVERIFY(editor.settle() && editor.notices().text().isEmpty());
        QCOMPARE(
            (std::array{starsOf(scratch / "1.png"), starsOf(scratch / "2.png"), starsOf(scratch / "3.png")}),
            (std::array{3, 5, 4}));
    }

    void aFailedExportCancelsQuittingAndIsStillShownOnTheNextPhoto() {
        const Scratch scratch;
        for (const char* name : {"1.png", "2.png"}) scratch.write(name, photoPixels());
        scratch.write("3.png", "?");
        Editor editor;
        open(editor, scratch / "1.png");
        QVERIFY(editor.click("Export all…") && editor.settle());
        {
            const auto stalled = stallWriting(editor);
            QVERIFY(editor.click("Export") && !editor.close());
        }
        QVERIFY(waitUntil([&] { return !editor.tasks().isBusy(); }) && editor.isVisible());
        QVERIFY(editor.settle() && goToNextPhoto(editor, "2.png"));
        VERIFY_CONTAINS(editor.notices().text(), "3.png: is not a picture");
        QVERIFY(editor.settle() && editor.close());
    }

    void anEditMadeWhileQuittingWaitsIsSaved() {
        const Scratch scratch;
        const Path photo = scratch.write("1.png", photoPixels());
        Editor editor;
        open(editor, photo);
        {
            const auto stalled = stallWriting(editor);
            QVERIFY(!editor.close());
            editor.session().edit("Rate", [](Document& document) { document.rating = 4; });
        }
        QVERIFY(waitUntil([&] { return !editor.isVisible(); }));
        QCOMPARE(starsOf(photo), 4);
    }

    void aFlushEndsWhileItsDestinationIsUpToDate() {
        struct Counter : Autosave::Destination {
            std::optional<Autosave::Job> nextJob() override {
                if (unwritten == 0) return std::nullopt;
                return Autosave::Job{[this] {
                    return [this] {
                        --unwritten;
                        afterWriting();
                    };
                }};
            }
            int unwritten = 1;
            std::function<void()> afterWriting = [] {};
        };
        const Session session;
        Tasks tasks;
        Autosave autosave(session, tasks);
        Counter sidecar, recovery;
        recovery.afterWriting = [&] { ++sidecar.unwritten; };  // The user edits during that write.
        std::optional<int> unwrittenAtEnd;
        autosave.flush(sidecar, [&] { unwrittenAtEnd = sidecar.unwritten; });
        autosave.flush(recovery);
        QVERIFY(waitUntil([&] { return !tasks.isBusy(); }));
        QVERIFY(unwrittenAtEnd == 0);
    }

    void namesThatAreNotUtf8OpenKeepTheirEditsAndExport() {
        const Scratch scratch;
        const Path photo = scratch.write("\xe9t\xe9/caf\xe9.png", photoPixels());
        scratch.write("\xe9t\xe9/caf\xe8.png", photoPixels());
        Editor editor;
        open(editor, photo);
        QCOMPARE(editor.shoot().rowCount(), 2);
        VERIFY_CONTAINS(editor.session().name(), "café");
        editor.dragSlider("exposure", {0.7});
        QVERIFY(editor.click("Export all…") && editor.settle() && editor.click("Export") && editor.settle());
        QCOMPARE(scratch.listing("\xe9t\xe9/edited"), "caf\xe8.jpg caf\xe9.jpg");
        pressKeys(Qt::CTRL | Qt::Key_E);
        QVERIFY(editor.click("Export") && editor.settle() &&
                exists(scratch / "\xe9t\xe9/edited/caf\xe9-edited.jpg"));
        pressKeys(Qt::CTRL | Qt::Key_W);
        QVERIFY(editor.settle());
        open(editor, photo.parent_path());
        QVERIFY(editor.session().origin().file == photo && editor.session().document().steps.size() == 1);
    }

    void everyCamerasExtensionIsListed() {
        const Scratch scratch;
        const Bytes bytes = photoFile(photoPixels(), "jpg");
        for (const std::string extension : {"HIF", "jfif", "RWL", "SR2", "MRW", "ERF", "MOS", "FFF", "txt"})
            scratch.write("a." + extension, bytes);
        Editor editor;
        open(editor, scratch / "");
        QCOMPARE(editor.shoot().rowCount(), 8);
    }

    void otherPhotosUndoHistoriesRetainOnlyTheLatestPastedPhotos() {
        const Scratch scratch;
        constexpr int kPhotos = 7;
        for (int i = 0; i < kPhotos; ++i) scratch.write(std::to_string(i) + ".png", photoPixels());
        Editor editor;
        open(editor, scratch / "0.png");
        pressKeys(Qt::Key_1);
        std::vector<std::weak_ptr<const Asset>> pasted;
        for (int i = 1; i < kPhotos; ++i) {
            QVERIFY(goToNextPhoto(editor, QString::number(i) + ".png"));
            // The pasted photo counts as 24 MP of floats, but its step is off, so it is never rendered.
            const SharedAsset large = withPicture(flat({8, 8}, float(i) / 10), [](Picture& picture) {
                                          picture.colour = share(Image({6000, 4000}, 3));
                                      }).source.file;
            pasted.push_back(large);
            editor.session().edit("Paste", [&](Document& document) {
                document.steps.emplace_back(makeStep("paste").attach("source", large)).enabled = false;
            });
        }
        editor.files().openFromShoot(scratch / "0.png");
        QVERIFY(editor.settle() && editor.undoSteps() == 1 && !pasted.back().expired());
        VERIFY_BELOW(std::ranges::count_if(pasted, [](const auto& file) { return !file.expired(); }), 3);
    }
};

EDGEWISE_TEST(SafetyTest)

}  // namespace edgewise

#include "safety_test.moc"
