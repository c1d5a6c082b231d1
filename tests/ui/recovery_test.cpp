// Recovery copies of unsaved work: writing them, and offering them after a crash.

#include <QApplication>
#include <QProcess>

#include "core/document/registry.h"
#include "core/storage/project.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"

namespace edgewise {

class RecoveryTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    static Path recoveryRoot() { return toPath(dataFolder({}).filePath("recovery")); }

    /// The hash of the document that could be recovered after a crash at this moment, if there is one.
    static std::optional<Hash> autosaved() {
        for (const QFileInfo& entry :
             dataFolder("recovery").entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot)) {
            Document work;
            if (errorFrom([&] { work = RecoveryFolder(toPath(entry.filePath())).load().document; }).isEmpty())
                return work.hash();
        }
        return std::nullopt;
    }
    /// Waits until the recovery copy equals the open document.
    static bool waitUntilAutosaved(Editor& editor) {
        return waitUntil([&] { return autosaved() == editor.session().document().hash(); });
    }

    /// Writes a recovery copy that no process owns, as a crash leaves it, and returns its document.
    static Document leaveOrphan(const std::string& name) {
        Document work = documentOf(photoPixels(), {makeStep("detail").set("amount", 4)});
        RecoveryFolder(recoveryRoot() / name).save(work, name + ".png");
        return work;
    }

private Q_SLOTS:
    void cleanup() { std::filesystem::remove_all(recoveryRoot()); }

    void aFailedAutosaveIsReportedAndRetried() {
        Editor editor(documentOf(photoPixels(), {makeStep("detail")}));
        std::filesystem::remove_all(recoveryRoot());
        writeFile(recoveryRoot(), "in the way", Existing::Keep);
        editor.dragSlider("clarity", {0.8});
        QVERIFY(waitUntil([&] { return editor.notices().text().contains("Autosave failed"); }));
        std::filesystem::remove(recoveryRoot());
        QVERIFY(waitUntilAutosaved(editor));
        QVERIFY(waitUntil([&] { return editor.notices().text().isEmpty(); }));
        QVERIFY(RecoveryCopy::orphans().empty());  // The new copy is locked, so it is no orphan.
    }

    void aDeletedAutosaveIsWrittenAgainInFull() {
        Editor editor(documentOf(photoPixels(), {makeStep("detail")}));
        editor.dragSlider("clarity", {0.8});
        QVERIFY(waitUntilAutosaved(editor));
        std::filesystem::remove_all(recoveryRoot());
        editor.dragSlider("clarity", {0.1});
        QVERIFY(waitUntilAutosaved(editor));
    }

    void recoveryIsOfferedThoughTheFirstFileDoesNotOpen() {
        const Document work = leaveOrphan("lost");
        Editor editor;
        editor.files().start({fromPath(scratch_.write("bad.jpg", "?"))});
        QVERIFY(editor.settle());
        VERIFY_CONTAINS(editor.notices().text(), "bad.jpg");
        QVERIFY(editor.click("Recover them") && editor.settle());
        QVERIFY(editor.session().document().hash() == work.hash());
    }

    void recoveryIsOfferedUntilItIsAcceptedOrDiscarded() {
        leaveOrphan("first");
        leaveOrphan("second");
        Editor editor;
        editor.files().start({});
        editor.files().open(
            fromPath(scratch_.write("other.edgewise", encodeProject(documentOf(photoPixels())))));
        QVERIFY(editor.settle());
        editor.dragSlider("clarity", {0.1});
        QVERIFY(editor.click("Recover them") && editor.settle() && editor.click("Cancel"));
        QVERIFY(editor.click("Recover them") && editor.settle() && editor.click("Discard edits"));
        QCOMPARE(editor.step()["amount"], 4.);
        QVERIFY(waitUntil([] { return RecoveryCopy::orphans().size() == 1; }));
        QVERIFY(editor.click("Discard them") && editor.click("Discard edits"));
        QVERIFY(RecoveryCopy::orphans().empty() && editor.notices().text().isEmpty());
    }

    /// Not a test of its own: workSurvivesAKill runs it in a child process, where it edits and saves until it
    /// is killed.
    void editUntilKilled() {
        if (qEnvironmentVariableIsEmpty("EDGEWISE_VICTIM_HOME"))
            QSKIP("runs as a child of workSurvivesAKill");
        const Path home = toPath(qEnvironmentVariable("EDGEWISE_VICTIM_HOME"));
        qputenv("XDG_DATA_HOME", home.c_str());
        Editor editor(documentOf(noise({900, 900}, 3, 1), {makeStep("detail")}));
        for (int round = 0;; ++round) {
            editor.files().saveTo(qEnvironmentVariable("EDGEWISE_VICTIM_PROJECT"));
            editor.dragSlider("amount", {0.7 + round % 30 / 100.});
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
        victim.start(QApplication::applicationFilePath(), {"recovery_test", "editUntilKilled"});
        const auto isAutosaved = [] {
            const QFileInfoList folders =
                dataFolder("recovery").entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot);
            return !folders.isEmpty() && RecoveryFolder(toPath(folders[0].filePath())).holdsWork();
        };
        QVERIFY(waitUntil([&] { return isAutosaved() && std::filesystem::exists(project); }));
        QVERIFY(RecoveryCopy::orphans().empty());  // The copy's owner is still running.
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
        QVERIFY(waitUntil([] { return RecoveryCopy::orphans().empty(); }));
    }
};

EDGEWISE_TEST(RecoveryTest)

}  // namespace edgewise

#include "recovery_test.moc"
