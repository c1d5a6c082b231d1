// A recipe and a project of each format version, using every key. The files in tests/data are never edited: a
// change to the format adds a new pair and a migration.

#include <nlohmann/json.hpp>

#include "core/document/project.h"
#include "core/document/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class FrozenFilesTest : public QObject {
    Q_OBJECT

    static Path frozen(const std::string& name) { return Path(EDGEWISE_TEST_DATA) / name; }

private Q_SLOTS:
    void everyVersionHasItsFiles() {
        for (int version = 1; version <= kFormatVersion; ++version) {
            for (const char* ending : {".json", ".edgewise", ".png"})
                QVERIFY(std::filesystem::exists(frozen("format-" + std::to_string(version) + ending)));
        }
    }

    void aRecipeOfFormat1KeepsEveryValue() {
        const auto before = nlohmann::json::parse(readFile(frozen("format-1.json")))["steps"].flatten();
        const auto after =
            nlohmann::json::parse(encodeRecipe(readSteps(frozen("format-1.json"))))["steps"].flatten();
        QVERIFY(before.size() > 100);
        for (const auto& item : before.items())
            QVERIFY2(after.contains(item.key()) && after[item.key()] == item.value(), item.key().c_str());
    }

    void aProjectOfFormat1StillGivesItsPicture() {
        const Document document = openDocument(frozen("format-1.edgewise")).document;
        QCOMPARE(encodeRecipe(document.steps), encodeRecipe(readSteps(frozen("format-1.json"))));
        QCOMPARE(document.selection.parts.size(), 1U);
        VERIFY_BELOW(40, psnr(*documentOf(rendered(document)).photo().colour,
                              *readPicture(frozen("format-1.png")).colour));
    }
};

EDGEWISE_TEST(FrozenFilesTest)

}  // namespace edgewise

#include "frozen_files_test.moc"
