// Opening, saving, exporting and batch processing from the window.

#include <QAbstractSpinBox>
#include <QApplication>
#include <QComboBox>
#include <QLineEdit>
#include <QMessageBox>
#include <QMimeData>
#include <QSettings>

#include "core/document/registry.h"
#include "core/storage/project.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/batch_dialog.h"
#include "ui/menus/hand_over.h"
#include "ui/panels/preset_box.h"

namespace edgewise {

class FilesTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    void openPhoto(Editor& editor, const std::string& name) const {
        editor.files().open(fromPath(scratch_.write(name, photoPixels())));
        QVERIFY(editor.settle());
    }
    /// Types a path into the open export dialog.
    static void typePath(const Path& path) {
        typeInto(*QApplication::activeModalWidget()->findChild<QLineEdit*>("path"), fromPath(path));
    }
    /// What the dialog asks when the open photo is exported onto `file`.
    static QString questionAbout(Editor& editor, const Path& file) {
        pressKeys(Qt::CTRL | Qt::Key_E);
        typePath(file);
        editor.click("Export");
        const auto* box = qobject_cast<QMessageBox*>(QApplication::activeModalWidget());
        QString question = box ? box->text() : QString();
        while (editor.click("Cancel")) {
        }
        return question;
    }

private Q_SLOTS:
    void cleanup() { QSettings().clear(); }

    void aDroppedPhotoOpensUnchangedAndASliderAddsDetail() {
        Editor editor;
        QMimeData data;
        data.setUrls({QUrl::fromLocalFile(fromPath(scratch_.write("dropped.png", photoPixels())))});
        QDragEnterEvent enter({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QDropEvent drop({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QApplication::sendEvent(&editor, &enter);
        QApplication::sendEvent(&editor, &drop);
        QVERIFY(editor.settle());
        VERIFY_BELOW(worstDifference(rendered(editor.session().document()), photoPixels()), 1e-6);
        editor.dragSlider("clarity", {0.7});
        QVERIFY(isA(editor.session().document().steps.at(0), "detail"));
        VERIFY_CONTAINS(recentFiles().value(0), "dropped.png");
    }

    void everySampleOpensWithAnEffect() {
        for (const Sample& sample : samples()) {
            Editor editor;
            QVERIFY(editor.click(sample.title) && editor.settle());
            const Document document = editor.session().document();
            VERIFY_BELOW(0.05, worstDifference(rendered(document), *document.photo().colour.whole()));
            QVERIFY2(!editor.control<QWidget>("Update"), qPrintable(sample.title));
        }
    }

    void aDamagedFileIsNamedAndTheOpenDocumentStays() {
        Editor editor;
        openPhoto(editor, "good.png");
        editor.files().open(fromPath(scratch_.write("<b>bad.jpg", "\xff\xd8\xff")));
        QVERIFY(editor.settle());
        VERIFY_CONTAINS(editor.notices().text(), "<b>bad.jpg: is a damaged");
        QCOMPARE(editor.session().name(), "good.png");
    }

    void unsavedWorkIsNotDroppedWithoutAQuestion() {
        Editor editor;
        editor.files().open(
            fromPath(scratch_.write("first.edgewise", encodeProject(documentOf(photoPixels())))));
        QVERIFY(editor.settle());
        editor.dragSlider("clarity", {0.8});
        QVERIFY(!editor.close());
        QVERIFY(editor.click("Cancel") && editor.isVisible());
        openPhoto(editor, "second.png");
        QCOMPARE(editor.session().name(), "first.edgewise");
        QVERIFY(editor.click("Discard edits"));
        QCOMPARE(editor.session().name(), "second.png");
    }

    void aProjectReopensAfterThePhotoHasGone() {
        Editor editor;
        openPhoto(editor, "moving.png");
        editor.dragSlider("clarity", {0.8});
        const Hash work = editor.session().document().hash();
        editor.files().saveTo(fromPath(scratch_ / "kept"));
        QVERIFY(editor.settle() && !editor.session().hasUnsavedWork());
        std::filesystem::remove(scratch_ / "moving.png");
        pressKeys(Qt::CTRL | Qt::Key_W);
        editor.files().open(fromPath(scratch_ / "kept.edgewise"));
        QVERIFY(editor.settle() && editor.session().document().hash() == work);
    }

    void exportAsksBeforeReplacingTheOriginal() {
        Editor editor;
        openPhoto(editor, "original.jpg");
        const Bytes original = readFile(scratch_ / "original.jpg");
        editor.dragSlider("clarity", {0.8});
        pressKeys(Qt::CTRL | Qt::Key_E);
        typePath(scratch_ / "original.jpg");
        QVERIFY(editor.click("Export") && editor.click("Cancel"));
        typePath(scratch_ / "result");
        QVERIFY(editor.click("Export") && editor.settle());
        QCOMPARE(readFile(scratch_ / "original.jpg"), original);
        const Image edited = rendered(editor.session().document());
        VERIFY_BELOW(psnr(photoPixels(), edited) + 6,
                     psnr(*readPicture(scratch_ / "result.jpg").colour.whole(), edited));
    }

    void aBareNameIsExportedToTheSuggestedFolder() {
        Editor editor;
        openPhoto(editor, "beside.png");
        pressKeys(Qt::CTRL | Qt::Key_E);
        typePath("bare.jpg");
        QVERIFY(editor.click("Export") && editor.settle());
        QVERIFY(std::filesystem::exists(scratch_ / "edited/bare.jpg"));
    }

    void aReopenedProjectStillKnowsItsOriginal() {
        const Path original = scratch_.write("source.jpg", photoPixels());
        const Document work{readAsset(original), {makeStep("detail")}};
        Editor editor;
        editor.files().open(fromPath(scratch_.write("source.edgewise", encodeProject(work))));
        QVERIFY(editor.settle());
        VERIFY_CONTAINS(questionAbout(editor, original), "This is your original photo");
        VERIFY_CONTAINS(questionAbout(editor, scratch_.write("renamed.jpg", work.source->bytes)),
                        "This is your original photo");
        VERIFY_CONTAINS(
            questionAbout(editor, scratch_.write("source.jpg", work.source->bytes + "a new rating")),
            "the name of your original photo");
        VERIFY_CONTAINS(questionAbout(editor, scratch_.write("stranger.jpg", flat({9, 9}, 0))),
                        "already there");
    }

    void aBatchsSizeLimitDoesNotCarryOverToExport() {
        Editor editor;
        openPhoto(editor, "sized.png");
        pressKeys(Qt::CTRL | Qt::Key_B);
        editor.findChild<BatchDialog*>()->addPhotos({fromPath(scratch_ / "sized.png")});
        chooseFrom(*editor.control<QComboBox>("Size"), "Reduce the long side to");
        typeInto(*editor.control<QWidget>("Long side"), "40");
        QVERIFY(editor.click("Apply") && editor.settle());
        QCOMPARE(toText(readPicture(scratch_ / "edited/sized.jpg").size()), "40 x 30");
        pressKeys(Qt::CTRL | Qt::Key_E);
        QVERIFY(editor.click("Export") && editor.settle());
        QCOMPARE(toText(readPicture(scratch_ / "edited/sized-edited.jpg").size()), "160 x 120");
    }

    void aBatchGivesRawFilesTheOpenPhotosDevelopment() {
        const Path raw = scratch_.write("shoot.dng", rawFileOf(photoPixels()));
        Editor editor({readPhoto(raw)});
        editor.clickStep(0);
        editor.dragSlider("exposure", {0.7});
        pressKeys(Qt::CTRL | Qt::Key_B);
        editor.findChild<BatchDialog*>()->addPhotos({fromPath(raw)});
        QVERIFY(editor.click("Apply") && editor.settle());
        const Picture shown = readPicture(scratch_.exported(editor.session().document(), "jpg"));
        QCOMPARE_EQ(worstDifference(*readPicture(scratch_ / "edited/shoot.jpg").colour.whole(),
                                    *shown.colour.whole()),
                    0.F);
    }

    void aPhotoIsEditedFromStartToExport() {
        const Path photo = scratch_.write("journey.png", photoPixels({600, 400}));
        Editor editor;
        QVERIFY(editor.click("Open photos…"));
        typeText(fromPath(photo) + "\r");
        QVERIFY(editor.settle());
        editor.dragSlider("clarity", {0.4, 0.8});
        editor.addStep("Adjust");
        typeInto(*editor.control<QAbstractSpinBox>("Exposure"), "0.5\r");
        pressKeys(Qt::Key_C);
        chooseFrom(*editor.control<QComboBox>("Shape"), "1 : 1");
        pressKeys(Qt::Key_Return);
        QVERIFY(editor.settle() && editor.click("Export"));
        typePath(scratch_ / "journey.tif");
        pressKeys(Qt::Key_Return);
        QVERIFY(editor.settle());

        const Step detail = editor.session().document().steps.at(1);
        const Document expected{readAsset(photo),
                                {makeStep("adjust").set("exposure", 0.5), detail,
                                 makeStep("crop").set("left", 1. / 6).set("right", 5. / 6)}};
        QVERIFY(detail.enabled && detail["amount"] > 2.5);
        QCOMPARE_EQ(worstDifference(*readPicture(scratch_ / "journey.tif").colour.whole(),
                                    *documentOf(rendered(expected)).photo().colour.whole()),
                    0.F);
    }

    void theLastFolderAndThePrintSizeAreRemembered() {
        const Scratch elsewhere;
        Editor editor;
        openPhoto(editor, "first.png");
        pressKeys(Qt::CTRL | Qt::Key_E);
        typePath(elsewhere / "first.tif");
        chooseFrom(*editor.control<QComboBox>("Size"), "Fit a print of");
        typeInto(*editor.control<QComboBox>("Print size"), "2x2in");
        typeInto(*editor.control<QWidget>("Resolution"), "40\r");
        QVERIFY(editor.settle());
        openPhoto(editor, "second.png");
        pressKeys(Qt::CTRL | Qt::Key_E);
        QVERIFY(editor.click("Export") && editor.settle());
        QCOMPARE(readPicture(elsewhere / "second-edited.tif").size(), (Size{80, 60}));
        QSettings().clear();
    }

    void doneWritesTheFileAndCloses() {
        const Path photo = scratch_.write("handed.png", flat({40, 30}, 0.5F));
        for (const Path& output : {photo, scratch_ / "back.tif"}) {
            const float before = (*readPicture(photo).colour.whole())(0, 5, 5);
            Editor editor;
            const HandOver& done = editor.takeOver(photo, output, {.existing = Existing::Replace});
            QVERIFY(editor.settle());
            editor.dragSlider("exposure", {0.3});
            QVERIFY(!done.isWritten());
            if (output == photo) editor.close();
            QVERIFY(editor.click(output == photo ? "Hand it back" : "Done") &&
                    waitUntil([&] { return !editor.isVisible(); }));
            VERIFY_BELOW((*readPicture(output).colour.whole())(0, 5, 5), before - 0.05);
            QVERIFY(done.isWritten() && findEditsFile(photo).exists() == (output != photo));
        }
    }

    void doneWritesNoOtherPhoto() {
        const Path photo = scratch_.write("lent.png", flat({40, 30}, 0.5F));
        Editor editor;
        editor.takeOver(photo, photo, {.existing = Existing::Replace});
        QVERIFY(editor.settle());
        openPhoto(editor, "another.png");
        QVERIFY(!editor.click("Done"));
    }

    void stepsGoFromPhotoToPhotoByClipboardPresetAndBatch() {
        Editor editor;
        openPhoto(editor, "one.png");
        editor.dragSlider("clarity", {1});
        editor.clickStep(0);
        editor.findChild<PresetBox*>()->saveAs("Loud / clear");
        QVERIFY(editor.chooseFromMenu("Copy all steps") && editor.settle());

        pressKeys(Qt::CTRL | Qt::Key_B);
        editor.findChild<BatchDialog*>()->addPhotos(
            {fromPath(scratch_.write("broken.png", "?")), fromPath(scratch_ / "one.png")});
        QVERIFY(editor.click("Apply") && editor.settle());
        VERIFY_CONTAINS(editor.notices().text(), "broken.png: is not a picture");
        QVERIFY(std::filesystem::exists(scratch_ / "edited/one.jpg"));

        Editor other(documentOf(photoPixels()));
        QVERIFY(other.chooseFromMenu("Paste steps") && other.settle());
        other.clickStep(0);
        QCOMPARE(other.step()["amount"], 5.);
        QCOMPARE(other.findChild<QComboBox*>("preset")->currentText(), "Loud / clear");
    }

    void theMonitorProfileChangesTheScreen() {
        Editor editor(documentOf(drawn({50, 50}, 3, [](int c, int, int) { return float(c == 0); })));
        editor.canvas().setMonitorProfile(Profile::find("p3"));
        QVERIFY(editor.settle());
        QCOMPARE(editor.shownPhoto().pixelColor(20, 20), QColor(234, 51, 35));
    }
};

EDGEWISE_TEST(FilesTest)

}  // namespace edgewise

#include "files_test.moc"
