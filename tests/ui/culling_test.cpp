// Choosing among the photos of a shoot: rejects, the filter, the grid, comparing, pairs and the trash.

#include <QLabel>
#include <QSettings>

#include "core/io/metadata/exif.h"
#include "core/io/metadata/xmp.h"
#include "core/storage/sync.h"
#include "tests/fixtures/raw_file.h"
#include "tests/fixtures/shoot_editor.h"
#include "tests/suite.h"
#include "ui/workspace/source_pane.h"

namespace edgewise {

class CullingTest : public QObject {
    Q_OBJECT

    static QString shownIn(ShootEditor& editor) {
        editor.settle();
        QStringList names;
        for (const Path& photo : editor.shoot().photos()) names << fromPath(photo.filename());
        return names.join(' ');
    }
    static void showOnly(ShootEditor& editor, const QString& filter) {
        chooseFrom(*editor.control<QComboBox>("Show"), filter);
        editor.settle();
    }
    static QString namesIn(const Path& folder) {
        return QDir(fromPath(folder)).entryList(QDir::AllEntries | QDir::NoDotAndDotDot).join(' ');
    }

private Q_SLOTS:
    void cleanup() { QSettings().clear(); }

    void xRejectsAndTakesThatBackButSwapsInTheCropTool() {
        ShootEditor editor;
        pressKeys(Qt::Key_X);
        editor.go(Qt::Key_Right);
        QCOMPARE(starsOf(editor.photo(0)), kRejected);
        editor.go(Qt::Key_Left);
        pressKeys(Qt::Key_X);
        QCOMPARE(editor.shoot().facts(0).rating, 0);
        pressKeys(Qt::Key_C);
        pressKeys(Qt::Key_X);
        const Size size = editor.session().document().framing().size;
        QVERIFY(editor.shoot().facts(0).rating == 0 && size.height > size.width);
    }

    void aFilteredPhotoStaysUntilItIsLeft() {
        ShootEditor editor;
        ratePhoto(editor.photo(2), 3);
        showOnly(editor, "Not rejected");
        pressKeys(Qt::Key_X);
        QCOMPARE(shownIn(editor), "1.png 2.png 10.png");
        editor.go(Qt::Key_Right);
        QCOMPARE(shownIn(editor), "2.png 10.png");
        QCOMPARE(editor.shoot().chosen(), std::vector{editor.scratch / "2.png"});
        showOnly(editor, "2 stars or more");
        QVERIFY(shownIn(editor) == "10.png" && editor.session().name() == "10.png");
        showOnly(editor, "Rejects");
        QCOMPARE(shownIn(editor), "1.png");
        showOnly(editor, "All photos");
        QCOMPARE(shownIn(editor), "1.png 2.png 10.png");
    }

    void exportingAllLeavesTheRejectsOut() {
        ShootEditor editor;
        ratePhoto(editor.photo(1), kRejected);
        QVERIFY(editor.click("Export all…") && editor.settle() && editor.click("Export") && editor.settle());
        QCOMPARE(namesIn(editor.scratch / "edited"), "1.jpg 10.jpg");
    }

    void rejectsGoToTheTrashWithWhatIsTheirsAlone() {
        ShootEditor editor;
        editor.scratch.write("3.dng", rawFileOf(photoPixels()));
        editor.scratch.write("3.jpg", noise({40, 30}, 3, 1));
        editor.scratch.write("1.tif", photoPixels());
        for (const char* name : {"1.xmp", "1.png.xmp", "3.xmp", "10.xmp"}) editor.scratch.write(name, "<x/>");
        ratePhoto(editor.scratch / "3.dng", kRejected);
        editor.files().open(fromPath(editor.photo(0)));
        QVERIFY(editor.settle());
        editor.dragSlider("exposure", {0.7});
        pressKeys(Qt::Key_X);
        QVERIFY(editor.chooseFromMenu("Move rejects to the trash…") && editor.settle());
        QVERIFY(editor.click("Move to the trash"));
        QCOMPARE(shownIn(editor), "1.tif 2.png 10.png");
        QCOMPARE(namesIn(editor.scratch / ""), "1.tif 1.xmp 10.png 10.xmp 2.png");
        QCOMPARE(namesIn(toPath(qEnvironmentVariable("XDG_DATA_HOME")) / "Trash/files"),
                 "1.png 1.png.edgewise.json 1.png.xmp 3.dng 3.dng.edgewise.json 3.jpg 3.xmp");
    }

    void theTrashSparesWhatWasMadeFromAReject() {
        ShootEditor editor;
        for (const char* name : {"3.dng", "4.dng", "4.nef"})
            editor.scratch.write(name, rawFileOf(photoPixels()));
        for (const char* name : {"3.tif", "3.jpg", "4.jpg"})
            editor.scratch.write(name, noise({40, 30}, 3, 1));
        last_write_time(editor.scratch / "3.jpg",
                        last_write_time(editor.scratch / "3.dng") + std::chrono::hours(1));
        Xmp rejected;
        rejected.set(schema::kBasic, "Rating", "-1");
        editor.scratch.write("3.xmp", rejected.packet());
        ratePhoto(editor.scratch / "4.dng", kRejected);
        editor.files().open(fromPath(editor.photo(0)));
        QVERIFY(editor.settle() && editor.chooseFromMenu("Move rejects to the trash…") && editor.settle());
        QVERIFY(editor.click("Move to the trash") && editor.settle());
        QCOMPARE(namesIn(editor.scratch / ""), "1.png 10.png 2.png 3.jpg 3.tif 3.xmp 4.jpg 4.nef");
    }

    void aShiftClickChoosesFromTheOpenPhotoAndArrowsGoOn() {
        ShootEditor editor;
        editor.clickPhoto(1, Qt::ControlModifier);
        editor.clickPhoto(0);
        editor.clickPhoto(2, Qt::ShiftModifier);
        QCOMPARE(editor.shoot().chosen().size(), 3U);
        editor.clickPhoto(0);
        editor.canvas().setFocus();
        pressKeys(Qt::Key_Right);
        QVERIFY(editor.settle() && editor.session().name() == "2.png");
        editor.clickPhoto(2, Qt::ShiftModifier);
        QCOMPARE(editor.shoot().chosen().size(), 2U);
    }

    void xRejectsAPhotoThatHasNotOpenedYet() {
        ShootEditor editor;
        pressKeys(Qt::Key_X);
        editor.shoot().choose(1);
        pressKeys(Qt::Key_X);
        QVERIFY(editor.settle() && starsOf(editor.photo(1)) == kRejected);
    }

    void newFilesAppearAndARawFileHidesItsJpegUnlessThatIsEdited() {
        ShootEditor editor;
        for (const std::string stem : {"3", "4"}) {
            editor.scratch.write(stem + ".dng", rawFileOf(photoPixels()));
            editor.scratch.write(stem + ".jpg", photoPixels());
        }
        ratePhoto(editor.scratch / "4.jpg", 2);
        std::filesystem::remove(editor.photo(1));
        QVERIFY(waitUntil([&] { return editor.shoot().rowCount() == 5; }));
        QCOMPARE(shownIn(editor), "1.png 3.dng 4.dng 4.jpg 10.png");
        QVERIFY(waitUntil([&] { return editor.shoot().facts(1).hasJpeg; }));
    }

    void zoomAndPlaceStayFromPhotoToPhotoAndInAComparison() {
        ShootEditor editor;
        editor.canvas().setView({16, {0.3, 0.6}});
        editor.dragSlider("exposure", {0.7});
        pressKeys(Qt::Key_N);
        QVERIFY(editor.settle());
        editor.go(Qt::Key_Right);
        Session& second = editor.secondPhoto().session();
        QVERIFY(editor.session().name() == "10.png" && second.name() == "1.png" &&
                second.document().steps.size() == 1);
        QVERIFY(editor.canvas().viewport().zoom() == 16 &&
                editor.canvas().viewport().view().centre == QPointF(0.3, 0.6));
        editor.drag({{96, 144}, {100, 144}});
        QVERIFY(editor.canvas().viewport().view().centre.x() < 0.3);
        QCOMPARE(editor.secondPhoto().canvas().viewport().view().centre,
                 editor.canvas().viewport().view().centre);
        QVERIFY(editor.click("Swap") && editor.settle());
        QVERIFY(editor.session().name() == "1.png" && second.name() == "10.png");
        pressKeys(Qt::Key_N);
        QVERIFY(!second.isOpen());
    }

    void theGridTakesTheRoomUntilAPhotoIsDoubleClicked() {
        ShootEditor editor;
        pressKeys(Qt::Key_G);
        const Filmstrip& grid = *editor.control<Filmstrip>("Filmstrip");
        QVERIFY(waitUntil([&] { return grid.height() > 500; }) && !editor.canvas().isVisible());
        doubleClickAt(*grid.viewport(), grid.visualRect(editor.shoot().index(2)).center());
        QVERIFY(editor.settle() && editor.canvas().isVisible() && editor.session().name() == "10.png");
    }

    void theCamerasSettingsAreShown() {
        Editor editor(withPicture(photoPixels(), [](Picture& picture) {
            picture.metadata.exif = tiffBlock(tagsOf({.make = "NIKON CORPORATION",
                                                      .model = "NIKON Z 6",
                                                      .lens = "Z 50mm",
                                                      .seconds = 0.004,
                                                      .aperture = 2.8,
                                                      .focalLength = 50,
                                                      .iso = 400}));
        }));
        QCOMPARE(editor.control<QLabel>("Camera settings")->text().simplified(),
                 "1/250 s · f/2.8 · ISO 400 · 50 mm · NIKON Z 6 · Z 50mm");
    }

    void theChosenPhotosAreMergedIntoTheShoot() {
        ShootEditor editor;
        editor.scratch.write("2.png", mapped(photoPixels(), [](float value) { return value / 2; }));
        editor.clickPhoto(1, Qt::ControlModifier);
        QVERIFY(editor.chooseFromMenu("Merge exposures…") && editor.settle());
        QVERIFY(editor.click("1.png") && editor.click("Merge"));
        QVERIFY(editor.settle());
        QCOMPARE(editor.notices().text(), "");
        QCOMPARE(shownIn(editor), "1-hdr.exr 1.png 2.png 10.png");
        QCOMPARE(editor.session().name(), "1-hdr.exr");
    }
};

EDGEWISE_TEST(CullingTest)

}  // namespace edgewise

#include "culling_test.moc"
