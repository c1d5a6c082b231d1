// How the window asks for the selection model, downloads it from a server on loopback, and does without it.

#include <QLineEdit>
#include <QSettings>

#include "core/model/selection_model.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/model.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"
#include "ui/base/qt_text.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

class ModelOfferTest : public QObject {
    Q_OBJECT

    static QString noticeIn(Editor& editor) {
        editor.settle();
        return editor.findChild<NoticeBar*>()->text();
    }

private Q_SLOTS:
    void init() { QSettings().clear(); }

    void itAsksOnceAndQuickStandsIn() {
        const FileServer server("");
        qputenv("HF_ENDPOINT", server.url().c_str());
        Editor editor(documentOf(photoPixels()));
        pressKeys(Qt::Key_S);
        VERIFY_CONTAINS(noticeIn(editor), "156 MB, from 127.0.0.1");
        QVERIFY(editor.click("Not now"));
        editor.drag({{60, 50}, {80, 60}});
        QVERIFY(isA(editor.session().selection().parts.at(0), "quick"));
        pressKeys(Qt::Key_H);
        pressKeys(Qt::Key_S);
        QCOMPARE(noticeIn(editor), "");
        QVERIFY(editor.click("Get the model…"));
        VERIFY_CONTAINS(noticeIn(editor), "156 MB");
        QCOMPARE(server.requests(), 0);
    }

    void aDamagedFileInTheChosenFolderIsNamed() {
        const Scratch folder;
        folder.write("model.safetensors", "not a model");
        Editor editor(documentOf(photoPixels()));
        QVERIFY(editor.chooseFromMenu("Preferences…"));
        typeInto(*editor.control<QLineEdit>("Model folder"), fromPath(folder / ""));
        QVERIFY(editor.click("Save") && waitUntil([&] { return editor.isActiveWindow(); }));
        pressKeys(Qt::Key_S);
        VERIFY_CONTAINS(noticeIn(editor), "model.safetensors: is damaged");
        editor.drag({{60, 30}, {80, 40}});
        QVERIFY(isA(editor.session().selection().parts.at(0), "quick"));
    }

    void aDownloadSurvivesACutAndACancel() {
        SKIP_WITHOUT_MODEL();
        FileServer server(readFile(SelectionModel::fileIn(fetchedModelFolder())));
        qputenv("HF_ENDPOINT", server.url().c_str());
        Editor editor(documentOf(photoPixels()));
        pressKeys(Qt::Key_S);
        server.setFault(FileServer::Fault::CutsOff);
        QVERIFY(editor.click("Download"));
        VERIFY_CONTAINS(noticeIn(editor), "was cut off");
        server.setFault(FileServer::Fault::Stalls);
        QVERIFY(editor.click("Try again") && waitUntil([&] { return server.requests() == 2; }) &&
                editor.click("Cancel"));
        QCOMPARE(noticeIn(editor), "");
        server.setFault(FileServer::Fault::None);
        QVERIFY(editor.click("Get the model…") && editor.click("Download") && editor.settle());
        QCOMPARE(server.lastStart(), SelectionModel::published().size / 2);
        editor.drag({{60, 50}});
        QVERIFY(editor.settle() && isA(editor.session().selection().parts.at(0), "object"));
    }
};

EDGEWISE_TEST(ModelOfferTest)

}  // namespace edgewise

#include "model_offer_test.moc"
