// A recipe and a project of each format version, using every key. The files in tests/data are never edited: a
// change to the format adds a new pair and a migration.

#include <nlohmann/json.hpp>

#include "core/output/export.h"
#include "core/storage/project.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class FrozenFilesTest : public QObject {
    Q_OBJECT

    static void forEveryFormat() {
        QTest::addColumn<int>("format");
        for (int format = 1; format <= kFormatVersion; ++format) QTest::addRow("%d", format) << format;
    }
    /// The file in tests/data with this ending, for the current row's format version.
    static Path frozen(const std::string& ending) {
        QFETCH(int, format);
        return Path(EDGEWISE_TEST_DATA) / ("format-" + std::to_string(format) + ending);
    }

private Q_SLOTS:
    void aRecipeKeepsEveryValue_data() { forEveryFormat(); }
    void aRecipeKeepsEveryValue() {
        const auto before = nlohmann::json::parse(readFile(frozen(".json")))["steps"].flatten();
        const auto after =
            nlohmann::json::parse(encodeRecipe(readRecipe(frozen(".json")).steps))["steps"].flatten();
        QVERIFY(before.size() > 100);
        for (const auto& item : before.items())
            QVERIFY2(after.contains(item.key()) && after[item.key()] == item.value(), item.key().c_str());
    }

    void aProjectStillGivesItsPicture_data() { forEveryFormat(); }
    void aProjectStillGivesItsPicture() {
        const Document document = openDocument(frozen(".edgewise")).document;
        const Document fromRecipe{document.source, readRecipe(frozen(".json")).steps, document.selection};
        QVERIFY(document.hash() == fromRecipe.hash() && document.selection.parts.size() == 1);
        const Scratch scratch;
        exportDocument(document, scratch / "now.png", {.depth = 16});
        // Its ten steps include sharpening, which magnifies the little that frozen_looks_test allows each.
        const SharedImage now = readPicture(scratch / "now.png").colour.whole(),
                          then = readPicture(frozen(".png")).colour.whole();
        VERIFY_BELOW(worstDifference(*now, *then), 12. / 255);
        VERIFY_BELOW(52, psnr(*now, *then));
    }

    void format1BecomesVersion1OfEverything() {
        const Path data(EDGEWISE_TEST_DATA);
        const auto saved = nlohmann::json::parse(encodeRecipe(readRecipe(data / "format-1.json").steps));
        QCOMPARE(saved["edgewise"].get<int>(), kFormatVersion);
        for (const auto& step : saved["steps"]) {
            QVERIFY(step.at("version") == 1 && step.contains("id"));
            if (!step.contains("mask")) continue;
            for (const auto& part : step["mask"]["parts"]) QVERIFY(part.at("version") == 1);
        }
        QCOMPARE(openDocument(data / "format-1-raw.edgewise").document.source.development->type->version, 1);
    }
};

EDGEWISE_TEST(FrozenFilesTest)

}  // namespace edgewise

#include "frozen_files_test.moc"
