// Saving and loading recipes, projects and recovery copies.

#include "core/document/registry.h"
#include "core/storage/archive.h"
#include "core/storage/project.h"
#include "core/storage/recipe.h"
#include "core/storage/recovery.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class DocumentTest : public QObject {
    Q_OBJECT

    /// The error from reading a recipe with this JSON as its one step.
    static QString errorInRecipe(const std::string& step) {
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

    void anInvalidRecipeIsRefusedWithThePlaceAndCause() {
        VERIFY_CONTAINS(errorFrom([] { decodeRecipe(R"({"edgewise": 99, "layers": []})"); }),
                        "format 99, from a newer Edgewise");
        VERIFY_CONTAINS(errorInRecipe(R"({"step": "sparkle"})"), "steps[0] is the unknown step \"sparkle\"");
        VERIFY_CONTAINS(errorInRecipe(R"({"step": "detail", "parameters": {"raduis": 3}})"),
                        "unknown key \"raduis\"");
        VERIFY_CONTAINS(errorInRecipe(R"({"step": "detail", "parameters": {"p": 3}})"),
                        "steps[0].parameters.p must be a number from");
        VERIFY_CONTAINS(errorInRecipe(R"({"step": "detail", "parameters": {"radius": 2.5}})"),
                        "whole number");
        VERIFY_CONTAINS(errorInRecipe(R"({"step": "detail", "opacity": 1, "opacity": 0})"), "twice");
        VERIFY_CONTAINS(errorInRecipe("\n{,"), "line 2");
        VERIFY_CONTAINS(errorInRecipe(std::string(100'000, '[')), "nested too deeply");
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
        Bytes packed = encodeArchive({{"recipe.json", Bytes(1000, ' '), true}});
        constexpr std::size_t kTopByteOfSize = 27;  // In an entry of the central directory.
        packed[packed.find("PK\1\2") + kTopByteOfSize] = 0x40;
        VERIFY_CONTAINS(errorFrom([&] { decodeProject(packed); }), "would unpack");
    }

    void aVeryLongListOfStepsOpensAndRenders() {
        const Scratch scratch;
        const Document document =
            documentOf(flat({8, 8}, 0.5F), Steps(1001, makeStep("adjust").set("exposure", 0.001)));
        RecoveryFolder(scratch / "work").save(document, "a.png");
        QVERIFY(RecoveryFolder(scratch / "work").load().document.hash() == document.hash());
        QCOMPARE(decodeRecipe(encodeRecipe(document.steps)).size(), 1001U);
        VERIFY_BELOW(worstDifference(rendered(decodeProject(encodeProject(document))), flat({8, 8}, 0.6861F)),
                     0.01);
    }

    void whatWouldNotOpenIsNotSaved() {
        Document document = documentOf(flat({8, 8}, 0.5F), {makeStep("colorize")});
        document.steps[0].strokes("strokes").emplace_back(
            Stroke{.width = 2 * kWidestStroke, .samples = {{}}});
        const Scratch scratch;
        for (const QString& errorText :
             {errorFrom([&] { encodeProject(document); }), errorFrom([&] { encodeRecipe(document.steps); }),
              errorFrom([&] { RecoveryFolder(scratch / "work").save(document, "a.png"); })}) {
            VERIFY_CONTAINS(errorText, "would not open again: steps[0].strokes[0].width");
        }
    }

    void aFileUsedUnderManyNamesIsUnpackedOnce() {
        Asset file = *assetFromPixels("patch.png", flat({8, 8}, 0.5F));
        file.bytes.resize(std::size_t(40) << 20);
        Document document = documentOf(flat({8, 8}, 0.5F));
        for (int i = 0; i < 12; ++i) {
            file.name = "copy " + std::to_string(i) + ".png";
            document.steps.push_back(makeStep("paste").attach("source", std::make_shared<Asset>(file)));
        }
        QCOMPARE(errorFrom([&] { decodeProject(encodeProject(document)); }), "");
    }

    void whatIsPackedUnpacksHoweverWellItCompresses() {
        const Bytes blanks(std::size_t(300) << 20, ' ');
        const Bytes packed = encodeArchive({{"recipe.json", blanks, true}});
        QCOMPARE(errorFrom([&] { ArchiveReader(packed).read("recipe.json"); }), "");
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
