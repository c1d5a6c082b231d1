// Edits of photos in folders that are read-only, or on a network.

#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <QScopeGuard>
#include <thread>

#include "core/io/byte_order.h"
#include "core/storage/project.h"
#include "core/storage/saved_edits.h"
#include "core/storage/sync.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace {

/// If set, the flock() below calls this first, to simulate a network file system. It returns an error number,
/// or 0 to let the real lock go ahead.
std::function<int(int descriptor)> networkLock;

}  // namespace

extern "C" int flock(int descriptor, int operation) noexcept {  // NOLINT(readability-inconsistent-*)
    if (const int failure = networkLock ? networkLock(descriptor) : 0) {
        errno = failure;
        return -1;
    }
    return int(syscall(SYS_flock, descriptor, operation));
}

namespace edgewise {

class ReadOnlyTest : public QObject {
    Q_OBJECT

    /// Saves an exposure of this many stops as the photo's edit.
    static void saveExposure(const Path& photo, double stops) {
        static const Step kAdjust = makeStep("adjust");
        syncTo(photo, {.steps = {Step(kAdjust).set("exposure", stops)}});
    }
    static double exposureOf(const Path& photo) {
        const Steps steps = openWithSavedEdits(photo).steps;
        return steps.empty() ? 0 : steps[0]["exposure"];
    }
    /// A different picture on each call. Edits in the data folder are found by picture, so tests must not
    /// share one.
    static Image newPicture() {
        static unsigned seed = 0;
        return noise({48, 32}, 3, ++seed);
    }
    static Path pathOf(int descriptor) {
        return std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(descriptor));
    }

private Q_SLOTS:
    void cleanup() { networkLock = nullptr; }

    void theNewestEditWinsOnceTheFolderIsWritableAgain() {
        const Scratch scratch;
        const Path photo = scratch.write("card/a.jpg", newPicture());
        for (const auto& [locked, stops] :
             {std::pair{false, 1.}, {true, -2.}, {false, 1.}, {true, 3.}, {false, 1.}}) {
            scratch.setReadOnly("card", locked);
            saveExposure(photo, stops);
            QCOMPARE(findEditsFile(photo).isBeside(photo), !locked);
            QCOMPARE(exposureOf(photo), stops);
        }
    }

    void editsFollowACopyThatIsRenamedAndGainsAKeyword_data() {
        QTest::addColumn<QString>("extension");
        for (const char* extension : {"jpg", "png", "tif", "webp", "avif", "jxl", "dng", "heic"})
            QTest::newRow(extension) << extension;
    }
    void editsFollowACopyThatIsRenamedAndGainsAKeyword() {
        const std::string extension = QTest::currentDataTag();
        const Image pixels = newPicture();
        const bool isHeic = extension == "heic";
        const Bytes plain = isHeic ? readFile(testFile("two-colours.heic")) : photoFile(pixels, extension),
                    tagged = isHeic ? readFile(testFile("two-colours-tagged.heic"))
                                    : photoFile(pixels, extension, xmpPacket("ps:City='Oban'"));
        const Scratch scratch;
        const Path original = scratch.write("card/a." + extension, plain);
        scratch.setReadOnly("card");
        saveExposure(original, 1);
        const Path copy = scratch.write("disk/holiday." + extension, tagged);
        QCOMPARE(exposureOf(copy), 1.);

        saveExposure(copy, 2);
        scratch.write("disk/holiday." + extension, plain);
        QCOMPARE(exposureOf(copy), 2.);
        QCOMPARE(exposureOf(original), 1.);
        if (isHeic) return;
        QCOMPARE(exposureOf(scratch.write("other/a." + extension, photoFile(newPicture(), extension))), 0.);
        scratch.write("disk/holiday." + extension, photoFile(newPicture(), extension));
        QVERIFY_THROWS_EXCEPTION(PhotoChanged, openWithSavedEdits(copy));
    }

    /// These CRW and MRW files have the real structure, but text in place of their metadata and sensor data.
    void oldRawFormatsAreIdentifiedByTheirSensorData() {
        const auto little = [](std::size_t number, int size) {
            return integerBytes(number, size, ByteOrder::Little);
        };
        const auto crw = [&](const Bytes& metadata, const Bytes& sensor) {
            return "II" + little(14, 4) + "HEAPCCDR" + metadata + sensor + little(1, 2) + little(0x2005, 2) +
                   little(sensor.size(), 4) + little(metadata.size(), 4) +
                   little(metadata.size() + sensor.size(), 4);
        };
        const auto mrw = [](const Bytes& metadata, const Bytes& sensor) {
            return Bytes("\0MRM", 4) + integerBytes(metadata.size(), 4, ByteOrder::Big) + metadata + sensor;
        };
        for (const auto& file : {std::function(crw), std::function(mrw)}) {
            QCOMPARE(photoChecksum(file("keywords", "light")), photoChecksum(file("none", "light")));
            QVERIFY(photoChecksum(file("none", "light")) != photoChecksum(file("none", "shade")));
        }
    }

    void puttingACopysEditsAsideLeavesThoseOfTheCard() {
        const Scratch scratch;
        const Path original = scratch.write("card/a.png", newPicture());
        scratch.setReadOnly("card");
        saveExposure(original, 1);
        const Path copy = scratch.write("disk/a.png", readFile(original));
        QCOMPARE(readRecipe(moveToBackup(copy, findEditsFile(copy))).steps.size(), 1U);
        saveEdits(copy, findEditsFile(copy), {}, EditsState::Unedited);
        QCOMPARE(exposureOf(copy), 0.);
        QCOMPARE(exposureOf(original), 1.);
    }

    void duplicatesHaveEditsOfTheirOwn() {
        const Scratch scratch;
        const Bytes bytes = photoFile(newPicture(), "jpg");
        for (const char* name : {"card/a.jpg", "card/b.jpg", "card/c.jpg", "archive/a.jpg"})
            scratch.write(name, bytes);
        for (const char* folder : {"card", "archive"}) scratch.setReadOnly(folder);
        saveExposure(scratch / "archive/a.jpg", -1);
        saveExposure(scratch / "card/a.jpg", 1);
        saveExposure(scratch / "card/b.jpg", 2);
        QCOMPARE(exposureOf(scratch / "archive/a.jpg"), -1.);
        for (const char* name : {"disk/a.jpg", "disk/b.jpg", "disk/c.jpg"}) scratch.write(name, bytes);
        for (const auto& [name, stops] : {std::pair{"a.jpg", 1.}, {"b.jpg", 2.}, {"c.jpg", 0.}}) {
            QCOMPARE(exposureOf(scratch / "card" / name), stops);
            QCOMPARE(exposureOf(scratch / "disk" / name), stops);
        }
    }

    void aCardKeepsItsNewestEditsWhereverItIsMounted() {
        const Scratch scratch;
        scratch.write("here/a.jpg", newPicture());
        scratch.setReadOnly("here");
        saveExposure(scratch / "here/a.jpg", 1);
        rename(scratch / "here", scratch / "there");
        saveExposure(scratch / "there/a.jpg", 2);
        rename(scratch / "there", scratch / "here");
        QCOMPARE(exposureOf(scratch / "here/a.jpg"), 2.);
    }

    /// SMB's locks are mandatory: a locked file cannot be read through another descriptor.
    void noPhotoIsLocked() {
        const Scratch scratch;
        const Path photo = scratch.write("share/a.jpg", newPicture());
        std::vector<Path> locked;
        networkLock = [&](int descriptor) { return locked.push_back(pathOf(descriptor)), 0; };
        for (const bool readOnly : {false, true}) {
            scratch.setReadOnly("share", readOnly);
            saveExposure(photo, readOnly ? 1 : 2);
        }
        QCOMPARE(locked.size(), 2U);
        QCOMPARE(std::ranges::count(locked, photo), 0);
        QCOMPARE(scratch.listing("share"), "a.jpg a.jpg.edgewise.json");
    }

    void writersTakeTurnsOnNfs_data() {
        QTest::addColumn<bool>("hasLocks");
        QTest::newRow("that locks only what is open for writing") << true;
        QTest::newRow("without a lock manager") << false;
    }
    void writersTakeTurnsOnNfs() {
        QFETCH(bool, hasLocks);
        const Scratch scratch;
        const Path photo = scratch.write("share/a.jpg", newPicture());
        networkLock = [&](int descriptor) {
            if (!pathOf(descriptor).string().starts_with((scratch / "share").string())) return 0;
            return !hasLocks ? ENOLCK : (fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY ? EBADF : 0;
        };
        constexpr int kEach = 20;
        const auto addSteps = [&](const std::string& writer) {
            for (int i = 0; i < kEach; ++i) {
                Step step = makeStep("adjust");
                step.name = writer + std::to_string(i);
                errorFrom([&] { syncTo(photo, {.steps = {step}}); });
            }
        };
        {
            const std::jthread other(addSteps, "a");
            addSteps("b");
        }
        QCOMPARE(std::ssize(openWithSavedEdits(photo).steps), 2 * kEach);
        QCOMPARE(scratch.listing("share"), "a.jpg a.jpg.edgewise.json");
    }

    void aLockThatFailsIsAnError() {
        const Scratch scratch;
        const Path photo = scratch.write("a.jpg", newPicture());
        networkLock = [](int) { return EIO; };
        VERIFY_CONTAINS(errorFrom([&] { saveExposure(photo, 1); }), "cannot be locked: Input/output error");
    }

    void editsThatRelease11SavedForAReadOnlyCardAreFound() {
        const Path frozen = Path(EDGEWISE_TEST_DATA) / "format-2-card";
        copy(frozen / "data", qgetenv("XDG_DATA_HOME").toStdString(),
             std::filesystem::copy_options::recursive);
        const Scratch scratch;
        const Path photo = scratch.write("card/a.png", readFile(frozen / "a.png"));
        QCOMPARE(exposureOf(photo), 0.75);
        scratch.setReadOnly("card");
        ratePhoto(photo, 3);
        QVERIFY(exposureOf(photo) == 0.75 && openWithSavedEdits(photo).rating == 3);
    }
};

EDGEWISE_TEST(ReadOnlyTest)

}  // namespace edgewise

#include "read_only_test.moc"
