// The window saves a photo's edits to its sidecar without being asked, and copes with conflicts and failures.

#include <QApplication>

#include "core/storage/project.h"
#include "core/storage/sync.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/base/qt_text.h"

namespace edgewise {

class AutosaveTest : public QObject {
    Q_OBJECT

    static void open(Editor& editor, const Path& photo) {
        editor.files().open(fromPath(photo));
        QVERIFY(editor.settle());
    }
    /// Waits until the photo's saved edits equal the open document, so that a crash would lose nothing.
    static bool waitUntilSaved(Editor& editor, const Path& photo) {
        return waitUntil(
            [&] { return openWithSavedEdits(photo).hash() == editor.session().document().hash(); });
    }

private Q_SLOTS:
    void aSidecarIsSavedAutomaticallyAndOnlyWhileThereAreEdits() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Editor editor;
        open(editor, photo);
        pressKeys(Qt::Key_B);
        editor.shoot().sidecarLink().flush();
        QVERIFY(editor.settle() && !findEditsFile(photo).exists());
        editor.clickStep(-1);
        editor.dragSlider("exposure", {0.7});
        QVERIFY(waitUntilSaved(editor, photo) && !editor.isWindowModified());
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(waitUntil([&] { return !findEditsFile(photo).exists(); }));
    }

    void closingAtOnceAsksNothingAndLosesNothing() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Editor editor;
        open(editor, photo);
        editor.dragSlider("exposure", {0.7});
        editor.close();
        QVERIFY(waitUntil([&] { return !editor.isVisible(); }));
        QVERIFY(openWithSavedEdits(photo).hash() == editor.session().document().hash());
    }

    void theSidecarIsStillSavedAfterSavingAProject() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Editor editor;
        open(editor, photo);
        pressKeys(Qt::Key_3);
        editor.files().saveTo(fromPath(scratch / "a.edgewise"));
        QVERIFY(editor.settle() && openDocument(scratch / "a.edgewise").document.rating == 3);
        editor.dragSlider("exposure", {0.7});
        QVERIFY(waitUntilSaved(editor, photo));
    }

    void aDamagedSidecarStaysUntilItIsRenamedToABackup() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels()),
                   sidecar = scratch.write("a.png.edgewise.json", "{ broken");
        Editor editor;
        open(editor, photo);
        VERIFY_CONTAINS(editor.notices().text(), "a.png.edgewise.json");
        editor.dragSlider("exposure", {0.7});
        QVERIFY(!editor.close() && editor.click("Cancel") && editor.isWindowModified());
        QCOMPARE(readFile(sidecar), "{ broken");
        QVERIFY(editor.click("Put them aside") && editor.settle() && waitUntilSaved(editor, photo));
        QCOMPARE(readFile(scratch / "a.png.edgewise.old-1.json"), "{ broken");
    }

    void aChangedPhotoTakesItsOldEditsOnlyOnRequest() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        syncTo(photo, {.steps = {makeStep("detail")}});
        scratch.write("a.png", flat({160, 120}, 0.5F));
        Editor editor;
        open(editor, photo);
        VERIFY_CONTAINS(editor.notices().text(), "has changed since");
        QVERIFY(editor.session().document().steps.empty());
        QVERIFY(editor.click("Use them anyway") && editor.settle());
        QCOMPARE(openWithSavedEdits(photo).steps.size(), 1U);
    }

    void aSecondWindowWarnsAndTheFirstReloadsItsEdits() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Editor first;
        open(first, photo);
        Editor second;
        open(second, photo);
        VERIFY_CONTAINS(second.notices().text(), "another window");
        second.dragSlider("exposure", {0.7});
        QVERIFY(waitUntilSaved(second, photo));
        first.shoot().sidecarLink().reloadIfChanged(false);
        QVERIFY(first.settle() && first.session().document().hash() == second.session().document().hash());
        VERIFY_CONTAINS(first.notices().text(), "changed elsewhere");
    }

    void conflictingEditsBothSurvive() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Editor editor;
        open(editor, photo);
        syncTo(photo, {.steps = {makeStep("curves")}});
        const Bytes theirs = findEditsFile(photo).text;
        editor.dragSlider("exposure", {0.7});
        QVERIFY(waitUntil([&] { return editor.notices().text().contains("Nothing was overwritten"); }));
        QCOMPARE(findEditsFile(photo).text, theirs);
        QVERIFY(editor.click("Keep mine") && editor.settle() && waitUntilSaved(editor, photo));
        QCOMPARE(readFile(scratch / "a.png.edgewise.old-1.json"), theirs);
    }

    void aFailedWriteIsReportedAndRetried() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Editor editor;
        open(editor, photo);
        std::filesystem::rename(photo, scratch / "away");
        editor.dragSlider("exposure", {0.7});
        QVERIFY(waitUntil([&] { return editor.session().hasUnsavedWork(); }));
        VERIFY_CONTAINS(editor.notices().text(), "is no longer there");
        std::filesystem::rename(scratch / "away", photo);
        QVERIFY(waitUntilSaved(editor, photo) && editor.settle() && editor.notices().text().isEmpty());
    }

    void closingWhileWritesFailAsksWhatToDo() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Editor editor;
        open(editor, photo);
        std::filesystem::remove(photo);
        editor.dragSlider("exposure", {0.7});
        editor.close();
        QVERIFY(waitUntil([] { return QApplication::activeModalWidget() != nullptr; }));
        QVERIFY(editor.click("Discard edits") && waitUntil([&] { return !editor.isVisible(); }));
    }

    void leavingDuringAWriteAndAGestureSavesTheFinishedEdits() {
        const Scratch scratch;
        const Path photo = scratch.write("a.png", photoPixels());
        Editor editor;
        open(editor, photo);
        Session& session = editor.session();
        session.edit({}, [](Document& document) { document.rating = 1; });
        editor.files().whenSafeToLeave([&] { session.close(); });
        session.edit({}, [](Document& document) { document.rating = 2; });
        session.preview([](Document& document) { document.rating = 3; });
        QVERIFY(editor.settle() && !session.isOpen() && openWithSavedEdits(photo).rating == 2);
    }

    void savingAProjectInPlaceOfADamagedSidecarClosesTheShoot() {
        const Scratch scratch;
        scratch.write("a.png.edgewise.json", "{ broken");
        Editor editor;
        open(editor, scratch.write("a.png", photoPixels()));
        editor.dragSlider("exposure", {0.7});
        editor.files().saveTo(fromPath(scratch / "a.edgewise"));
        QVERIFY(editor.settle() && editor.shoot().photos().empty() && !editor.session().hasUnsavedWork());
    }

    void theWindowSaysWhenEditsGoToTheDataFolder() {
        const Scratch scratch;
        const Path photo = scratch.write(std::string(245, 'b') + ".png", photoPixels());
        Editor editor;
        open(editor, photo);
        editor.dragSlider("exposure", {0.7});
        QVERIFY(waitUntilSaved(editor, photo) && editor.settle());
        VERIFY_CONTAINS(editor.notices().text(), "Nothing can be written beside this photo");
    }
};

EDGEWISE_TEST(AutosaveTest)

}  // namespace edgewise

#include "autosave_test.moc"
