// A photo's edits and rating in its sidecar: syncing, undoing a sync, conflicts, thumbnails and exports.

#include "core/storage/saved_edits.h"

#include <QDir>

#include "core/io/checksum.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/jpeg_segments.h"
#include "core/io/photo_info.h"
#include "core/output/batch.h"
#include "core/output/thumbnail.h"
#include "core/storage/overlay_store.h"
#include "core/storage/project.h"
#include "core/storage/sync.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"

namespace edgewise {

class SavedEditsTest : public QObject {
    Q_OBJECT

    static Edits brighter() { return {.steps = {makeStep("adjust").set("exposure", 1)}, .size = {160, 120}}; }

private Q_SLOTS:
    /// An overlay follows its picture, and these tests all use the same one.
    void cleanup() { remove_all(overlayFolder()); }

    void editsFollowAFolderThatIsRenamed() {
        const Scratch scratch;
        std::filesystem::create_directory(scratch / "old");
        Edits edits = brighter();
        edits.steps[0].mask = selectWhiteIn(assetFromPixels("mask.png", flat({160, 120}, 1)));
        syncTo(scratch.write("old/a.jpg", photoPixels()), edits);
        std::filesystem::rename(scratch / "old", scratch / "new");
        QVERIFY(openWithSavedEdits(scratch / "new/a.jpg").steps == edits.steps);
        QVERIFY(readRecipe(scratch / "new/a.jpg.edgewise.json").steps == edits.steps);
        VERIFY_BELOW(std::filesystem::file_size(scratch / "new/a.jpg.edgewise.json"), 2000);
    }

    void undoingASyncLeavesNoFile() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Edits edits = brighter();
        edits.steps[0].mask = selectWhiteIn(readAsset(photo));
        const SyncRecord sync = syncTo(photo, edits);
        undoSync(sync);
        QCOMPARE(
            QDir((scratch / "").c_str()).entryList(QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot),
            QStringList{"a.png"});
        redoSync(sync);
        edits.steps[0].set("exposure", 2);
        syncTo(photo, edits);
        VERIFY_CONTAINS(errorFrom([&] { undoSync(sync); }), "have been edited since");
        QCOMPARE(openWithSavedEdits(photo).steps.at(0)["exposure"], 2.);
    }

    void undoingASyncSparesWhatWasAddedSince() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        const Step own = makeStep("adjust").set("exposure", -1), crop = makeStep("crop").set("right", 0.5);
        syncTo(photo, {.steps = {own}});
        const SyncRecord sync =
            syncTo(photo, {.steps = {makeStep("adjust").set("exposure", 1), makeStep("detail")}});
        syncTo(photo, {.steps = {crop}});
        const Steps synced = openWithSavedEdits(photo).steps;
        undoSync(sync);
        QVERIFY(openWithSavedEdits(photo).steps == (Steps{own, crop}));
        redoSync(sync);
        QVERIFY(openWithSavedEdits(photo).steps == synced);
    }

    void theCaptureDateIsFoundInEveryKindOfFile() {
        const Scratch scratch;
        const Document document = withPicture(noise({300, 300}, 3, 1), [](Picture& picture) {
            picture.metadata.exif =
                descriptiveExif(tagsOf({.date = "2024:05:17 09:30:00"}), MakerNotes::Drop);
        });
        for (const char* extension : {"jpg", "png", "tif", "webp", "avif"})
            QCOMPARE(dateOf(scratch.exported(document, extension)), "2024-05-17");
        // As in a HEIC file, whose index names the block long before it comes.
        QCOMPARE(dateOf(scratch.write("late.heic",
                                      "infeExif" + Bytes(200'000, '\0') + document.photo().metadata.exif)),
                 "2024-05-17");
    }

    void whatCannotBeReadIsNeverOverwritten_data() {
        QTest::addColumn<QByteArray>("text");
        QTest::addColumn<QString>("cause");
        QTest::newRow("cut") << QByteArray("{\"edgewise\": 2, ") << "line 1";
        QTest::newRow("empty") << QByteArray() << "is empty";
        QTest::newRow("newer") << QByteArray(R"({"edgewise": 99, "steps": []})") << "newer Edgewise";
        QTest::newRow("other photo")
            << QByteArray(R"({"edgewise": 2, "checksum": "0", "steps": [{"step": "adjust"}]})")
            << "has changed";
    }
    void whatCannotBeReadIsNeverOverwritten() {
        QFETCH(QByteArray, text);
        QFETCH(QString, cause);
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        scratch.write("a.png.edgewise.json", text.toStdString());
        VERIFY_CONTAINS(errorFrom([&] { openWithSavedEdits(photo); }), cause);
        VERIFY_CONTAINS(errorFrom([&] { syncTo(photo, brighter()); }), cause);
        VERIFY_CONTAINS(errorFrom([&] { ratePhoto(photo, 2); }), cause);
        QCOMPARE(findEditsFile(photo).text, text.toStdString());
        QCOMPARE(moveToBackup(photo, findEditsFile(photo)).filename().string(), "a.png.edgewise.old-1.json");
        QVERIFY(openWithSavedEdits(photo).steps.empty());
    }

    void savingOverEditsThatChangedMeanwhileIsRefused() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        const EditsFile seen = findEditsFile(photo);
        syncTo(photo, brighter());
        QVERIFY_THROWS_EXCEPTION(EditsChanged, saveEdits(photo, seen, {}, EditsState::Unedited));
        QCOMPARE(openWithSavedEdits(photo).steps.size(), 1U);
    }

    void newKeywordsDoNotMakeAJpegAnotherPhoto() {
        const Scratch scratch;
        const Path photo = scratch.write("a.jpg", photoPixels());
        syncTo(photo, brighter());
        scratch.write("a.jpg", readFile(photo).insert(
                                   2, jpegSegments({.xmp = "<x:xmpmeta xmlns:x='adobe:ns:meta/'/>"})));
        QCOMPARE(openWithSavedEdits(photo).steps.size(), 1U);
        scratch.write("a.jpg", flat({160, 120}, 0.5F));
        QVERIFY_THROWS_EXCEPTION(PhotoChanged, openWithSavedEdits(photo));
    }

    /// The photo's name is so long that its sidecar's would exceed the limit. Unlike a read-only folder, that
    /// stops even the superuser.
    void editsGoToTheDataFolderIfNoSidecarCanBeWritten() {
        const Scratch scratch;
        const Path photo = scratch.write(std::string(245, 'a') + ".png", photoPixels());
        QVERIFY(!syncTo(photo, brighter()).isBeside);
        QVERIFY(findEditsFile(photo).path.string().starts_with(qgetenv("XDG_DATA_HOME").toStdString()));
        std::filesystem::create_directory(scratch / "mounted");
        std::filesystem::rename(photo, scratch / "mounted" / photo.filename());
        QCOMPARE(openWithSavedEdits(scratch / "mounted" / photo.filename()).steps.size(), 1U);
    }

    void aSyncedRawFileRecordsItsDevelopmentAndAnHdrFileKeepsItsToneMap() {
        const Scratch scratch;
        const Path raw = scratch.write("a.dng", rawFileOf(photoPixels()));
        syncTo(raw, brighter());
        QVERIFY(readSavedEdits(findEditsFile(raw)).development);
        const Path light =
            scratch.exported(documentOf(photoPixels(), {makeStep("adjust").set("exposure", 4)}), "exr");
        syncTo(light, brighter());
        QVERIFY(isA(openWithSavedEdits(light).steps.at(0), "tonemap"));
    }

    void eachPhotoIsExportedWithItsOwnEditsRatingAndName() {
        const Scratch scratch;
        const Bytes exif = descriptiveExif(tagsOf({.date = "2024:05:17 09:30:00"}), MakerNotes::Drop);
        const Bytes jpeg = readFile(scratch.write("plain.jpg", flat({40, 30}, 0.4F)))
                               .insert(2, jpegSegments({.exif = exif}));
        Batch batch{.inputs = {scratch.write("a.jpg", jpeg), scratch.write("b.jpg", jpeg)},
                    .folder = scratch / "out",
                    .pattern = "{date} {number}-{name}-{rating}"};
        syncTo(batch.inputs[0], brighter());
        QCOMPARE(ratePhoto(batch.inputs[1], 4), 0);
        QCOMPARE(runBatch(batch).written, 2);
        const Picture first = readPicture(scratch / "out/2024-05-17 001-a-0.jpg"),
                      second = readPicture(scratch / "out/2024-05-17 002-b-4.jpg");
        VERIFY_BELOW(colourErrorAt(first, 5, 5, {141, 141, 141}), 2);
        VERIFY_BELOW(colourErrorAt(second, 5, 5, {102, 102, 102}), 2);
        QCOMPARE(ratingIn(second.metadata.xmp), 4);
        QCOMPARE(ratingOf(scratch / "out/2024-05-17 002-b-4.jpg"), 4);
        for (const char* bad : {"", "a/b", "{nmae}", "{name"})
            QVERIFY_THROWS_EXCEPTION(InvalidValue, checkPattern(bad));
    }

    void starsAreFoundAtTheEndOfALargeFile() {
        const Scratch scratch;
        Document document = documentOf(noise({400, 400}, 3, 1));
        document.rating = 3;
        const Path photo = scratch.exported(document, "tif");
        QCOMPARE(ratingOf(photo), 3);
        ratePhoto(photo, 0);
        QVERIFY(openWithSavedEdits(photo).rating == 0);
    }

    void aThumbnailShowsTheEditsAndTheCrop() {
        const Scratch scratch;
        const Path photo = scratch.write("a.jpg", flat({1600, 1200}, 0.4F));
        Edits edits = brighter();
        edits.steps.push_back(makeStep("crop").set("right", 0.5));
        syncTo(photo, edits);
        const SharedImage small = renderThumbnail(photo, findEditsFile(photo), 100).colour;
        QCOMPARE(small->height() * 2, small->width() * 3);
        QVERIFY(small->height() >= 100 && small->height() < 200);
        VERIFY_BELOW(std::abs((*small)(1, 9, 9) - 141. / 255), 0.01);
    }

    void theCamerasPreviewIsFoundInExif() {
        const Scratch scratch;
        const Bytes preview = readFile(scratch.write("small.jpg", flat({16, 8}, 1)));
        const Path plain = scratch.write("plain.jpg", photoPixels());
        QVERIFY(!embeddedPreview(plain, 100));
        const Path photo = scratch.write("a.jpg", withExifPreview(readFile(plain), preview, 6));
        QCOMPARE(toText(embeddedPreview(photo, 100).value().size()), "8 x 16");
    }

    void aSidecarOfTheSecondFormatOpensWhole() {
        const Document document = openWithSavedEdits(Path(EDGEWISE_TEST_DATA) / "format-2-kept.jpg");
        QVERIFY(document.rating == 4 && document.steps.size() == 2);
        QCOMPARE(document.steps[0]["radius"], 10.);
        QCOMPARE(filesOf(document.steps[1]).size(), 1U);
    }

    void ratingDecodesNeitherThePhotoNorWhatIsPastedOnIt() {
        const Scratch scratch;
        const Path cut = scratch.write("cut.heic", readFile(testFile("two-colours.heic")).substr(0, 640));
        QCOMPARE(errorFrom([&] { ratePhoto(cut, 2); }), "");
        QCOMPARE(starsOf(cut), 2);
        const Path photo = scratch.write("a.png", photoPixels());
        syncTo(photo, {.steps = {makeStep("paste").attach("source", readAsset(photo))}});
        rename(scratch / "a.png.edgewise.files", scratch / "away");
        QCOMPARE(errorFrom([&] { ratePhoto(photo, 3); }), "");
        rename(scratch / "away", scratch / "a.png.edgewise.files");
        QVERIFY(openWithSavedEdits(photo).rating == 3 && openWithSavedEdits(photo).steps.size() == 1);
    }

    void aRatedHdrFileKeepsItsToneMap() {
        const Scratch scratch;
        const Path light =
            scratch.exported(documentOf(photoPixels(), {makeStep("adjust").set("exposure", 4)}), "exr");
        ratePhoto(light, 4);
        QVERIFY(isA(openWithSavedEdits(light).steps.at(0), "tonemap"));
        syncTo(light, brighter());
        QVERIFY(openWithSavedEdits(light).steps.size() == 2 && openWithSavedEdits(light).rating == 4);
    }

    void aSyncThatCanBeUndoneHoldsNoPastedPhoto() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        const Steps own{makeStep("paste").attach("source", readAsset(photo))};
        syncTo(photo, {.steps = own});
        for (const OwnSteps fate : {OwnSteps::Merge, OwnSteps::Replace}) {
            const SyncRecord sync = syncTo(photo, brighter(), fate);
            for (const Steps& steps : {sync.before.steps, sync.after.steps})
                QVERIFY(std::ranges::all_of(steps, [](const Step& step) { return filesOf(step).empty(); }));
            const Steps synced = openWithSavedEdits(photo).steps;
            undoSync(sync);
            QVERIFY(openWithSavedEdits(photo).steps == own);
            redoSync(sync);
            QVERIFY(openWithSavedEdits(photo).steps == synced);
            undoSync(sync);
        }
    }

    void theChecksumOfRelease11IsStillAccepted() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Edits edits = brighter();
        edits.checksum = checksum(readFile(photo));
        saveEdits(photo, {}, edits, EditsState::Edited);
        QCOMPARE(openWithSavedEdits(photo).steps.size(), 1U);
    }

    void undoingASecondSyncRestoresAStepThatHasAFile() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        const Step paste = makeStep("paste").attach("source", readAsset(photo));
        Step fainter = paste;
        fainter.opacity = 0.5;
        syncTo(photo, {.steps = {paste}});
        undoSync(syncTo(photo, {.steps = {fainter}}));
        QVERIFY(openWithSavedEdits(photo).steps == Steps{paste});
    }
};

EDGEWISE_TEST(SavedEditsTest)

}  // namespace edgewise

#include "saved_edits_test.moc"
