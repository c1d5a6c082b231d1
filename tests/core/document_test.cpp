#include "core/document/archive.h"
#include "core/document/project.h"
#include "core/document/recipe.h"
#include "core/document/recovery.h"
#include "core/steps/registry.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class DocumentTest : public QObject {
    Q_OBJECT

    static QString complaintAbout(const std::string& step) {
        return errorFrom([&] { decodeRecipe(R"({"edgewise": 1, "steps": [)" + step + "]}"); });
    }

private Q_SLOTS:
    void anyDocumentSurvivesSaveAndLoad() {
        for (unsigned seed = 0; seed < 60; ++seed) {
            const Document document = RandomEdits(seed).document();
            const Document back = decodeProject(encodeProject(document));
            QVERIFY2(back.hash() == document.hash(), QByteArray::number(seed));
            QCOMPARE(back.source->bytes, document.source->bytes);
            QCOMPARE(encodeRecipe(decodeRecipe(encodeRecipe(document.steps))), encodeRecipe(document.steps));
        }
    }

    void nothingIsDroppedWithoutAWord() {
        VERIFY_CONTAINS(errorFrom([] { decodeRecipe(R"({"edgewise": 99, "layers": []})"); }),
                        "format 99, from a newer Edgewise");
        VERIFY_CONTAINS(complaintAbout(R"({"step": "sparkle"})"), "steps[0] is the unknown step \"sparkle\"");
        VERIFY_CONTAINS(complaintAbout(R"({"step": "detail", "parameters": {"raduis": 3}})"),
                        "unknown key \"raduis\"");
        VERIFY_CONTAINS(complaintAbout(R"({"step": "detail", "parameters": {"p": 3}})"),
                        "steps[0].parameters.p must be a number from");
        VERIFY_CONTAINS(complaintAbout(R"({"step": "detail", "parameters": {"radius": 2.5}})"),
                        "whole number");
        VERIFY_CONTAINS(complaintAbout(R"({"step": "detail", "opacity": 1, "opacity": 0})"), "twice");
        VERIFY_CONTAINS(complaintAbout("\n{,"), "line 2");
        VERIFY_CONTAINS(complaintAbout(std::string(100'000, '[')), "nested too deeply");
    }

    void recipesEditedByHandOpen() {
        const std::string text =
            "{\"edgewise\": 1, // mine\r\n \"steps\": [{\"step\": \"detail\", \"parameters\": {\"p\": "
            "1}}]}\r\n";
        std::string little, big;
        for (const char letter : text) {
            little += {letter, '\0'};
            big += {'\0', letter};
        }
        for (const std::string& form :
             {text, "\xef\xbb\xbf" + text, "\xff\xfe" + little, "\xfe\xff" + big, little}) {
            QCOMPARE(decodeRecipe(form).at(0)["p"], 1.);
        }
    }

    void aProjectThatUnpacksToFarTooMuchIsRefused() {
        const Bytes blanks(std::size_t(300) << 20, ' ');
        VERIFY_CONTAINS(errorFrom([&] {
                            decodeProject(encodeArchive({{"recipe.json", blanks, true}}));
                        }),
                        "would unpack");
    }

    void aRecoveryFolderHoldsTheLatestWork() {
        const Scratch scratch;
        RecoveryFolder folder(scratch / "work");
        for (unsigned seed = 0; seed < 5; ++seed) {
            const Document document = RandomEdits(seed).document();
            folder.save(document, "/photos/a.jpg");
            QVERIFY(RecoveryFolder(scratch / "work").load().document.hash() == document.hash());
        }
        QCOMPARE(folder.origin(), Path("/photos/a.jpg"));
        folder.clear();
        QVERIFY(!folder.holdsWork());
    }
};

EDGEWISE_TEST(DocumentTest)

}  // namespace edgewise

#include "document_test.moc"
