// Working on a folder of photos: the filmstrip, ratings, syncing edits, and exporting many.

#include <QApplication>
#include <QLineEdit>
#include <QListWidget>
#include <QMimeData>
#include <QSettings>
#include <QTreeWidget>

#include "core/io/photo_info.h"
#include "core/storage/sync.h"
#include "tests/fixtures/shoot_editor.h"
#include "tests/suite.h"
#include "ui/dialogs/batch_dialog.h"

namespace edgewise {

class ShootTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void cleanup() { QSettings().clear(); }

    void editsAndTheirHistoryAreRestoredOnReturningToAPhoto() {
        ShootEditor editor;
        editor.dragSlider("exposure", {0.7});
        const Hash edited = editor.session().document().hash();
        editor.go(Qt::Key_Right);
        QVERIFY(editor.session().name() == "2.png" && editor.session().document().steps.empty() &&
                editor.undoSteps() == 0);
        editor.clickPhoto(0);
        QVERIFY(editor.session().document().hash() == edited);
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(editor.session().document().steps.empty());
    }

    void aFolderOpensInNumericOrderWhereItWasLeft() {
        ShootEditor editor;
        editor.go(Qt::Key_Right);
        editor.go(Qt::Key_Right);
        QCOMPARE(editor.session().name(), "10.png");
        pressKeys(Qt::CTRL | Qt::Key_W);
        QVERIFY(editor.settle() && editor.shoot().photos().empty());
        editor.files().open(fromPath(editor.scratch / ""));
        QVERIFY(editor.settle());
        QCOMPARE(editor.session().name(), "10.png");
    }

    void severalDroppedPhotosAreAShootAndADamagedOneIsSkipped() {
        ShootEditor editor;
        QMimeData data;
        data.setUrls({QUrl::fromLocalFile(fromPath(editor.scratch.write("bad.jpg", "?"))),
                      QUrl::fromLocalFile(fromPath(editor.photo(1)))});
        QDragEnterEvent enter({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QDropEvent drop({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QApplication::sendEvent(&editor, &enter);
        QApplication::sendEvent(&editor, &drop);
        QVERIFY(editor.settle() && editor.session().name() == "2.png" && editor.shoot().rowCount() == 2);
        QVERIFY(waitUntil([&] { return editor.shoot().facts(0).hasError; }));
    }

    void theFilmstripShowsEditsAndRatings() {
        ShootEditor editor;
        const auto greyOf = [&](int row) { return qGray(editor.shoot().thumbnail(row).pixel(5, 5)); };
        QVERIFY(waitUntil([&] { return !editor.shoot().thumbnail(2).isNull(); }));
        const int before = greyOf(0);
        editor.dragSlider("exposure", {0.7});
        QVERIFY(waitUntil([&] { return editor.shoot().facts(0).isEdited && greyOf(0) > before + 20; }));
        editor.clickPhoto(2, Qt::ControlModifier);
        pressKeys(Qt::Key_4);
        QVERIFY(waitUntil([&] { return editor.shoot().facts(2).rating == 4; }));
        QVERIFY(editor.shoot().facts(0).rating == 4 && editor.shoot().facts(1).rating == 0 &&
                !editor.shoot().facts(2).isEdited);
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(editor.settle() && editor.shoot().facts(0).rating == 0 &&
                !findEditsFile(editor.photo(2)).exists());
    }

    void undoingARatingOfSeveralSparesALaterOne() {
        ShootEditor editor;
        editor.clickPhoto(1, Qt::ControlModifier);
        pressKeys(Qt::Key_3);
        QVERIFY(editor.settle());
        ratePhoto(editor.photo(1), 5);
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(editor.settle() && openWithSavedEdits(editor.photo(1)).rating == 5);
    }

    void editsThatCannotBeUsedAreMarked() {
        ShootEditor editor;
        editor.scratch.write("2.png.edgewise.json", R"({"edgewise": 2, "steps": [{"step": "future"}]})");
        editor.shoot().refresh({editor.photo(1)});
        QVERIFY(waitUntil([&] { return editor.shoot().isComplete(); }) && editor.shoot().facts(1).hasError);
    }

    void starsGoToThePhotoOnTheScreenAfterAnotherFailedToOpen() {
        ShootEditor editor;
        editor.scratch.write("2.png", "?");
        editor.go(Qt::Key_Right);
        pressKeys(Qt::Key_2);
        QVERIFY(editor.settle() && editor.session().document().rating == 2);
        editor.go(Qt::Key_Right);
        QCOMPARE(editor.session().name(), "10.png");
    }

    void goingBackInTheHistoryLeavesOtherPhotosAlone() {
        ShootEditor editor;
        editor.dragSlider("exposure", {0.7});
        QVERIFY(editor.click("Sync…") && editor.click("Sync") && editor.settle() && editor.click("History"));
        const QListWidget& list = *editor.control<QListWidget>("History");
        clickAt(*list.viewport(), list.visualItemRect(list.item(0)).center());
        QVERIFY(editor.settle() && editor.undoSteps() == 0 && findEditsFile(editor.photo(1)).exists());
    }

    void photosAreChosenByTheirStarsAndExportedAgainOnlyOnRequest() {
        ShootEditor editor;
        ratePhoto(editor.photo(1), 2);
        ratePhoto(editor.photo(2), 4);
        QVERIFY(editor.chooseFromMenu("3 stars or more") && editor.settle());
        QVERIFY(editor.shoot().chosen() == std::vector{editor.photo(2)});
        const QByteArray home = qgetenv("HOME");
        qputenv("HOME", (editor.scratch / "home").c_str());
        const auto restore = qScopeGuard([&] { qputenv("HOME", home); });
        QVERIFY(editor.click("Export all…") && editor.settle());
        typeInto(*editor.control<QLineEdit>("Write to"), "~/out");
        QVERIFY(editor.click("Export") && editor.settle());
        const Bytes earlier = readFile(editor.scratch / "home/out/10.jpg");
        syncTo(editor.photo(2), {.steps = {makeStep("crop").set("right", 0.5)}});
        QVERIFY(editor.click("Export all…") && editor.settle() && editor.click("Export") && editor.settle());
        QCOMPARE(readFile(editor.scratch / "home/out/10.jpg"), earlier);
        QVERIFY(editor.click("Replace them") && editor.settle());
        QCOMPARE(toText(readPicture(editor.scratch / "home/out/10.jpg").size()), "160 x 240");
    }

    void aSyncLeavesTheCropOutScalesRadiiAndIsOneUndo() {
        ShootEditor editor;
        editor.dragSlider("clarity", {0.7});
        editor.dragSlider("radius", {0.5});
        editor.crop();
        const double radius = editor.session().document().steps[0]["radius"];
        QVERIFY(editor.click("Sync…") && editor.click("Sync") && editor.settle());
        for (const int row : {1, 2}) {
            const Steps steps = openWithSavedEdits(editor.photo(row)).steps;
            QVERIFY(steps.size() == 1 && steps[0]["radius"] == radius * row);
        }
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(editor.settle() && !findEditsFile(editor.photo(1)).exists() &&
                !findEditsFile(editor.photo(2)).exists());
        QCOMPARE(editor.session().document().steps.size(), 2U);
        pressKeys(Qt::CTRL | Qt::Key_Y);
        QVERIFY(editor.settle() && findEditsFile(editor.photo(2)).exists());
    }

    void aLookIsSyncedWithoutExposureAndWhiteBalance() {
        ShootEditor editor;
        syncTo(editor.photo(1),
               {{makeStep("adjust").set({{"exposure", -1}, {"tint", 0.2}, {"shadows", 1}})}});
        for (const char* key : {"exposure", "warmth", "contrast"}) editor.dragSlider(key, {1});
        for (const bool isRemembered : {false, true}) {
            QVERIFY(editor.click("Sync…"));
            for (const char* name : {"Exposure", "White balance"}) {
                QTreeWidgetItem& item =
                    *editor.control<QTreeWidget>("Steps to take")->findItems(name, Qt::MatchRecursive).at(0);
                QCOMPARE(item.checkState(0) == Qt::Unchecked, isRemembered);
                item.setCheckState(0, Qt::Unchecked);
            }
            QVERIFY(!isRemembered || editor.click("Also remove their other steps, retouching included"));
            QVERIFY(editor.click("Sync") && editor.settle());
            Step expected = makeStep("adjust").set("contrast", 1);
            QCOMPARE(openWithSavedEdits(editor.photo(2)).steps.at(0).values(), expected.values());
            QCOMPARE(openWithSavedEdits(editor.photo(1)).steps.at(0).values(),
                     expected.set({{"exposure", -1}, {"tint", 0.2}}).values());
        }
    }

    void onlyTheChosenPhotosAreSyncedEvenIfTheyWereReadAhead() {
        ShootEditor editor;
        QVERIFY(waitUntil([&] { return editor.shoot().readAhead().isIdle(); }));
        editor.crop();
        editor.clickPhoto(1, Qt::ShiftModifier);
        QVERIFY(editor.click("Sync…"));
        editor.control<QTreeWidget>("Steps to take")->topLevelItem(0)->setCheckState(0, Qt::Checked);
        QVERIFY(editor.click("Sync") && editor.settle() && !findEditsFile(editor.photo(2)).exists());
        editor.go(Qt::Key_Right);
        QCOMPARE(toText(editor.session().document().framing().size), "80 x 120");
        QVERIFY(editor.canvas().frame().image == editor.freshFrame());
    }

    void pasteAndTheBatchLeaveTheCropOutToo() {
        ShootEditor editor;
        editor.dragSlider("exposure", {0.7});
        editor.crop();
        pressKeys(Qt::CTRL | Qt::Key_B);
        editor.findChild<BatchDialog*>()->addPhotos({fromPath(editor.photo(1))});
        QVERIFY(editor.click("Apply") && editor.settle());
        QCOMPARE(toText(readPicture(editor.scratch / "edited/2.jpg").size()), "160 x 120");
        QVERIFY(editor.chooseFromMenu("Copy all steps") && editor.settle());
        editor.go(Qt::Key_Right);
        for (int times = 0; times < 2; ++times)
            QVERIFY(editor.chooseFromMenu("Paste steps") && editor.settle() && editor.click("Paste"));
        QCOMPARE(editor.session().document().steps.size(), 1U);
    }

    void allAreExportedWithTheirOwnEditsByASavedPreset() {
        ShootEditor editor;
        editor.crop();
        pressKeys(Qt::Key_5);
        QVERIFY(editor.click("Export all…") && editor.settle());
        chooseFrom(*editor.control<QComboBox>("Preset"), "For more editing");
        typeInto(*editor.control<QLineEdit>("Names"), "party-{number}");
        QVERIFY(editor.click("Save as…"));
        QVERIFY(waitUntil([] {
            return QApplication::activeWindow() &&
                   QApplication::activeWindow()->windowTitle() == "Save preset";
        }));
        typeText("Party\r");
        QVERIFY(editor.click("Cancel") && editor.click("Export all…") && editor.settle());
        chooseFrom(*editor.control<QComboBox>("Preset"), "Party");
        QVERIFY(editor.click("Export") && editor.settle());
        const Picture first = readPicture(editor.scratch / "edited/party-001.tif");
        QVERIFY(first.size() == (Size{80, 120}) && first.depth == 16 && ratingIn(first.metadata.xmp) == 5);
        QCOMPARE(toText(readPicture(editor.scratch / "edited/party-003.tif").size()), "320 x 240");
    }

    void theFilmstripIsInTheMonitorsColours() {
        ShootEditor editor;
        const auto redness = [&] {
            const QImage thumbnail = editor.shoot().thumbnail(1);
            return thumbnail.isNull() ? 0 : qRed(thumbnail.pixel(5, 5)) - qBlue(thumbnail.pixel(5, 5));
        };
        QVERIFY(waitUntil([&] { return editor.shoot().isComplete(); }));
        const int inSrgb = redness();
        editor.canvas().setMonitorProfile(Profile::find("rec2020"));
        QVERIFY(waitUntil([&] { return editor.shoot().isComplete(); }));
        QVERIFY(redness() > inSrgb / 2 && redness() < inSrgb - 5);
    }
};

EDGEWISE_TEST(ShootTest)

}  // namespace edgewise

#include "shoot_test.moc"
