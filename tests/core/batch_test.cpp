// How a batch names its outputs, and that it never overwrites an original.

#include "core/output/batch.h"

#include "core/storage/sync.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class BatchTest : public QObject {
    Q_OBJECT

    /// A raw file and the camera's JPEG, and a photo whose name looks like a numbered result.
    struct Folder : Scratch {
        Folder() {
            for (const char* name : {"a.dng", "a.jpg", "a-2.jpg"}) {
                const Bytes bytes = photoFile(noise({32, 24}, 3, unsigned(originals.size())),
                                              Path(name).extension().string().substr(1));
                originals[write(name, bytes)] = bytes;
            }
        }
        /// Exports these photos as JPEG files, with replacing allowed, and returns how many were written.
        int exportInto(const Path& folder, const std::vector<std::string>& names,
                       ExportOptions options = {}) const {
            options.existing = Existing::Replace;
            Batch batch{.folder = folder, .format = findFormat("jpg"), .options = options};
            for (const std::string& name : names) batch.inputs.push_back(*this / name);
            return runBatch(batch).written;
        }
        int exportHere(const std::vector<std::string>& names, const ExportOptions& options = {}) const {
            return exportInto(*this / "", names, options);
        }
        /// Whether every original still has its bytes.
        bool isIntact() const {
            return std::ranges::all_of(originals,
                                       [](const auto& file) { return readFile(file.first) == file.second; });
        }
        int widthOf(const std::string& name) const { return readPicture(*this / name).size().width; }

        std::map<Path, Bytes> originals;
    };

private Q_SLOTS:
    void noNameIsWrittenTwiceOrOverAnInput() {
        const Batch batch{.inputs = {"/a/x.jpg", "/b/X.JPG", "/out/y.png", "/a/x-2.jpg", "/a/z.cr2"},
                          .folder = "/out"};
        const std::vector<Path> expected{"/out/x.jpg", "/out/X-2.JPG", "/out/y-2.png", "/out/x-2-2.jpg",
                                         "/out/z.tif"};
        QCOMPARE(batchOutputs(batch), expected);
    }

    void aCamerasOwnExtensionBecomesJpeg() {
        const Batch batch{.inputs = {"/a/x.HIF", "/a/y.jfif"}, .folder = "/out"};
        QCOMPARE(batchOutputs(batch), (std::vector<Path>{"/out/x.jpg", "/out/y.jpg"}));
    }

    /// Searching from 2 for each name's free number would take 200 million looks at the disk.
    void twentyThousandEqualNamesAreNumberedQuickly() {
        const Batch batch{.inputs = std::vector<Path>(20'000, "/a/x.jpg"), .folder = "/out"};
        QCOMPARE(batchOutputs(batch).back().string(), "/out/x-20000.jpg");
    }

    void besideThePhotosOnlyEarlierResultsAreReplaced() {
        const Folder folder;
        for (const int width : {16, 8}) {
            QCOMPARE(folder.exportHere({"a.dng"}, {.longSide = width, .metadata = MetadataPolicy::None}), 1);
            QVERIFY(folder.isIntact());
            QCOMPARE(folder.listing(), "a-2.jpg a-3.jpg a.dng a.jpg");
            QCOMPARE(folder.widthOf("a-3.jpg"), width);
        }
    }

    void eachPhotoFindsItsOwnEarlierResult() {
        const Folder folder;
        folder.exportHere({"a.jpg"}, {.longSide = 8});
        folder.exportHere({"a.dng"}, {.longSide = 12});
        QCOMPARE(folder.widthOf("a-3.jpg"), 8);
        folder.exportHere({"a.dng", "a.jpg"}, {.longSide = 16});
        QCOMPARE(folder.listing(), "a-2.jpg a-3.jpg a-4.jpg a.dng a.jpg");
        QVERIFY(folder.isIntact() && folder.widthOf("a-3.jpg") == 16 && folder.widthOf("a-4.jpg") == 16);
    }

    void anEarlierResultAmongTheInputsIsReplacedAndNotExported() {
        const Folder folder;
        folder.exportHere({"a.dng"});
        QCOMPARE(folder.exportHere({"a-3.jpg", "a.dng"}, {.longSide = 8}), 1);
        QCOMPARE(folder.listing(), "a-2.jpg a-3.jpg a.dng a.jpg");
        QVERIFY(folder.isIntact() && folder.widthOf("a-3.jpg") == 8);
    }

    void aResultThatHasBeenEditedIsNotReplaced() {
        Folder folder;
        folder.exportHere({"a.dng", "a.jpg"});
        folder.write("a-3.jpg", photoPixels());
        syncTo(folder / "a-4.jpg", {.steps = {makeStep("detail")}});
        for (const char* name : {"a-3.jpg", "a-4.jpg"})
            folder.originals[folder / name] = readFile(folder / name);
        QCOMPARE(folder.exportHere({"a.dng", "a.jpg"}, {.longSide = 8}), 2);
        QVERIFY(folder.isIntact());
    }

    void theResultOfAnotherPhotoWithTheSameNameIsSpared() {
        const Folder folder;
        folder.write("second card/a.jpg", photoPixels({48, 32}));
        for (const char* name : {"a.jpg", "second card/a.jpg", "a.jpg", "second card/a.jpg"})
            QCOMPARE(folder.exportInto(folder / "out", {name}), 1);
        QCOMPARE(folder.listing("out"), "a-2.jpg a.jpg");
        QCOMPARE(folder.widthOf("out/a.jpg"), 32);
    }

    void anOriginalIsNotOverwrittenThroughASymbolicLink() {
        const Folder folder;
        create_directory_symlink(folder / "", folder / "same");
        create_directory(folder / "out");
        create_symlink(folder / "a.jpg", folder / "out/a.jpg");
        for (const char* into : {"same", "out"}) QCOMPARE(folder.exportInto(folder / into, {"a.dng"}), 1);
        QVERIFY(folder.isIntact());
    }

    void aPhotoThatArrivesDuringTheBatchIsNotReplaced() {
        const Folder folder;
        const auto import = [&](double) { folder.write("a-4.jpg", "imported"); };
        QCOMPARE(folder.exportHere({"a.dng", "a.jpg"}, {.progress = import}), 1);
        QCOMPARE(readFile(folder / "a-4.jpg"), "imported");
    }

    void aFolderThatCannotBeEnteredIsAnError() {
        const Folder folder;
        create_directory(folder / "shut");
        permissions(folder / "shut",
                    std::filesystem::perms::owner_read | std::filesystem::perms::owner_write);
        const BatchReport report = runBatch({.inputs = {folder / "a.jpg"}, .folder = folder / "shut"});
        QCOMPARE(report.failures.size(), 1U);
        VERIFY_CONTAINS(report.failures[0].what(), "Permission denied");
    }
};

EDGEWISE_TEST(BatchTest)

}  // namespace edgewise

#include "batch_test.moc"
