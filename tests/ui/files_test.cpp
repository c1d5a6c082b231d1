#include <QApplication>
#include <QComboBox>
#include <QLineEdit>
#include <QMimeData>
#include <QProcess>

#include "core/document/project.h"
#include "core/steps/registry.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/panels/preset_box.h"
#include "ui/session/preferences.h"
#include "ui/session/qt_text.h"
#include "ui/window/batch_dialog.h"

namespace edgewise {

class FilesTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    void openPhoto(Editor& editor, const std::string& name) const {
        editor.files().open(fromPath(scratch_.write(name, photoPixels())));
        QVERIFY(editor.settle());
    }
    static void typePath(const Path& path) {
        QApplication::activeModalWidget()->findChild<QLineEdit*>("path")->setText(fromPath(path));
    }

private Q_SLOTS:
    void cleanup() { dataFolder("recovery").removeRecursively(); }

    void aDroppedPhotoOpensUnchangedAndASliderSwitchesDetailOn() {
        Editor editor;
        QMimeData data;
        data.setUrls({QUrl::fromLocalFile(fromPath(scratch_.write("dropped.png", photoPixels())))});
        QDragEnterEvent enter({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QDropEvent drop({300, 300}, Qt::CopyAction, &data, Qt::LeftButton, {});
        QApplication::sendEvent(&editor, &enter);
        QApplication::sendEvent(&editor, &drop);
        QVERIFY(editor.settle());
        VERIFY_BELOW(worstDifference(rendered(editor.session().document()), photoPixels()), 1e-6);
        editor.dragSlider("p", {0.5});
        QVERIFY(editor.step().enabled);
        VERIFY_CONTAINS(recentFiles().value(0), "dropped.png");
    }

    void everySampleOpensWithAnEffect() {
        for (const Sample& sample : samples()) {
            Editor editor;
            QVERIFY(editor.click(sample.title) && editor.settle());
            const Document& document = editor.session().document();
            VERIFY_BELOW(0.05, worstDifference(rendered(document), *document.photo().colour));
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
        openPhoto(editor, "first.png");
        editor.dragSlider("amount", {0.8});
        QVERIFY(!editor.close());
        QVERIFY(editor.click("Cancel") && editor.isVisible());
        openPhoto(editor, "second.png");
        QCOMPARE(editor.session().name(), "first.png");
        QVERIFY(editor.click("Discard edits"));
        QCOMPARE(editor.session().name(), "second.png");
    }

    void aProjectReopensAfterThePhotoHasGone() {
        Editor editor;
        openPhoto(editor, "moving.png");
        editor.dragSlider("amount", {0.8});
        const Hash work = editor.session().document().hash();
        editor.files().saveTo(fromPath(scratch_ / "kept"));
        QVERIFY(editor.settle() && !editor.session().hasUnsavedWork());
        std::filesystem::remove(scratch_ / "moving.png");
        editor.type(Qt::CTRL | Qt::Key_W);
        editor.files().open(fromPath(scratch_ / "kept.edgewise"));
        QVERIFY(editor.settle() && editor.session().document().hash() == work);
    }

    void exportAsksBeforeReplacingTheOriginal() {
        Editor editor;
        openPhoto(editor, "original.jpg");
        const Bytes original = readFile(scratch_ / "original.jpg");
        editor.dragSlider("amount", {0.8});
        editor.type(Qt::CTRL | Qt::Key_E);
        typePath(scratch_ / "original.jpg");
        QVERIFY(editor.click("Export") && editor.click("Cancel"));
        typePath(scratch_ / "result");
        QVERIFY(editor.click("Export") && editor.settle());
        QCOMPARE(readFile(scratch_ / "original.jpg"), original);
        VERIFY_BELOW(
            30, psnr(*readPicture(scratch_ / "result.jpg").colour, rendered(editor.session().document())));
    }

    void stepsGoFromPhotoToPhotoByClipboardPresetAndBatch() {
        Editor editor;
        openPhoto(editor, "one.png");
        editor.dragSlider("amount", {1});
        editor.findChild<PresetBox*>()->saveAs("Loud / clear");
        QVERIFY(editor.trigger("Copy all steps") && editor.settle());

        editor.type(Qt::CTRL | Qt::Key_B);
        editor.findChild<BatchDialog*>()->addPhotos(
            {fromPath(scratch_.write("broken.png", "?")), fromPath(scratch_ / "one.png")});
        QVERIFY(editor.click("Apply") && editor.settle());
        VERIFY_CONTAINS(editor.notices().text(), "broken.png: is not a picture");
        QVERIFY(std::filesystem::exists(scratch_ / "edited/one.jpg"));

        Editor other(documentOf(photoPixels()));
        QVERIFY(other.trigger("Paste steps") && other.settle());
        QCOMPARE(other.step()["amount"], 5.);
        QCOMPARE(other.findChild<QComboBox*>("preset")->currentText(), "Loud / clear");
    }

    void theMonitorProfileChangesTheScreen() {
        Editor editor(documentOf(drawn({50, 50}, 3, [](int c, int, int) { return float(c == 0); })));
        editor.canvas().setMonitorProfile(Profile::find("p3"));
        QVERIFY(editor.settle());
        QCOMPARE(editor.shownPhoto().pixelColor(20, 20), QColor(234, 51, 35));
    }

    /// The victim of the next test, in a process of its own: it edits and saves until it is killed.
    void editUntilKilled() {
        if (qEnvironmentVariableIsEmpty("EDGEWISE_VICTIM_HOME"))
            QSKIP("runs as a child of workSurvivesAKill");
        const Path home = toPath(qEnvironmentVariable("EDGEWISE_VICTIM_HOME"));
        qputenv("XDG_DATA_HOME", home.c_str());
        Editor editor(documentOf(noise({900, 900}, 3, 1), {makeStep("detail")}));
        for (int round = 0;; ++round) {
            editor.files().saveTo(qEnvironmentVariable("EDGEWISE_VICTIM_PROJECT"));
            editor.dragSlider("amount", {0.5 + round % 50 / 100.});
            waitUntil([&] { return !editor.tasks().isBusy(); });
        }
    }

    void workSurvivesAKill() {
        const Path project = scratch_ / "killed.edgewise";
        QProcess victim;
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        environment.insert("EDGEWISE_VICTIM_HOME", qEnvironmentVariable("XDG_DATA_HOME"));
        environment.insert("EDGEWISE_VICTIM_PROJECT", fromPath(project));
        environment.insert("TMPDIR", fromPath(project.parent_path()));
        victim.setProcessEnvironment(environment);
        victim.start(QApplication::applicationFilePath(), {"files_test", "editUntilKilled"});
        const auto isAutosaved = [] {
            const QFileInfoList folders =
                dataFolder("recovery").entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot);
            return !folders.isEmpty() && RecoveryFolder(toPath(folders[0].filePath())).holdsWork();
        };
        QVERIFY(waitUntil([&] { return isAutosaved() && std::filesystem::exists(project); }));
        QVERIFY(Autosave::orphans().empty());  // Its owner is alive.
        const QDir folder(fromPath(project.parent_path()));
        QVERIFY(
            waitUntil([&] { return !folder.entryList({"*.part"}, QDir::Files | QDir::Hidden).isEmpty(); }));
        victim.kill();
        QVERIFY(victim.waitForFinished());

        QCOMPARE(openDocument(project).document.photo().size(), (Size{900, 900}));
        Editor editor;
        editor.files().start({});
        QVERIFY(editor.click("Recover them") && editor.settle());
        QVERIFY(editor.step()["amount"] > 2 && editor.session().hasUnsavedWork());
        QVERIFY(waitUntil([] { return Autosave::orphans().empty(); }));
    }
};

EDGEWISE_TEST(FilesTest)

}  // namespace edgewise

#include "files_test.moc"
