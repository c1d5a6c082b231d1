// Runs every example command in the README, the docs and the man page, and checks the copyright file.

#include <QProcess>

#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class ManualTest : public QObject {
    Q_OBJECT

    static Path project() { return Path(EDGEWISE_TEST_DATA).parent_path().parent_path(); }
    static QString textOf(const Path& file) { return QString::fromStdString(readFile(file)); }

    /// Writes the input files that the examples read.
    static void writeExampleInputs(const Scratch& folder) {
        constexpr Size kSize{240, 160};
        const Image photo = photoPixels(kSize);
        for (const char* name :
             {"photo.jpg", "other.jpg", "coat.jpg", "night.jpg", "ambient.jpg", "flash.jpg", "grey.png",
              "scan.png", "print.tif", "scene.exr", "shoot/a.jpg", "resources/samples/coffee.png"})
            folder.write(name, photo);
        for (const auto& [name, gain] :
             {std::pair{"dark.jpg", 0.5F}, {"middle.jpg", 0.75F}, {"light.jpg", 1.F}})
            folder.write(name, mapped(photo, [gain = gain](float value) { return gain * value; }));
        const auto discAt = [&](int centre, int radius) {
            return [=](int, int x, int y) { return float(std::hypot(x - centre, y - 80) < radius); };
        };
        const Image disc = drawn(kSize, 3, discAt(120, 30)),
                    dots = drawn(kSize, 1, [&](int c, int x, int y) {
                        return discAt(120, 9)(c, x, y) + discAt(20, 9)(c, x, y);
                    });
        folder.write("region.png", disc);
        folder.write("sky.png", drawn(kSize, 3, [](int, int, int y) { return float(y < 60); }));
        for (const char* name : {"strokes.png", "marks.png", "cutout.png"})
            folder.write(name, assetFromPixels(name, disc, &dots)->bytes);
        folder.write("photo.dng", photoFile(photo, "dng"));
        folder.write("kernel.txt", "1 2 1");
        folder.write("look.json", encodeRecipe({makeStep("adjust")}));
    }

private Q_SLOTS:
    void everyExampleRuns_data() {
        QTest::addColumn<QString>("script");
        std::vector<Path> pages{project() / "README.md"};
        std::ranges::copy(std::filesystem::directory_iterator(project() / "docs"), std::back_inserter(pages));
        const QRegularExpression block("```sh\n([^`]*)```"),
            command(R"(^(?:edgewise|\./run(?= .* -o )) (.*)$)", QRegularExpression::MultilineOption);
        const auto addExamples = [&](const Path& page, const QString& text) {
            QString script;
            for (const auto& match : command.globalMatch(text))
                script += "\"$0\" " + match.captured(1) + "\n";
            if (!script.isEmpty())
                QTest::addRow("%s: %s", page.filename().c_str(), qPrintable(script.mid(5, 12))) << script;
        };
        for (const Path& page : pages) {
            if (page.extension() != ".md") continue;
            for (const auto& match : block.globalMatch(textOf(page))) addExamples(page, match.captured(1));
        }
        const Path man = project() / "resources/desktop/edgewise.1";
        addExamples(man, textOf(man).section(".SH EXAMPLES", 1).remove('\\'));
    }
    void everyExampleRuns() {
        QFETCH(QString, script);
        const Scratch folder;
        writeExampleInputs(folder);
        // A file that the example writes itself must not exist beforehand.
        for (const char* name : {"cutout.png", "scene.exr"}) {
            if (script.contains(QString("-o ") + name)) remove(folder / name);
        }
        QProcess shell;
        shell.setWorkingDirectory((folder / "").c_str());
        shell.start("sh", {"-exc", script, EDGEWISE_PROGRAM});
        QVERIFY(shell.waitForFinished(-1));
        QVERIFY2(shell.exitCode() == 0, shell.readAllStandardError());
    }

    void theCopyrightFileNamesWhatIsCompiledIn() {
        const QString notices = textOf(Path(EDGEWISE_PROGRAM).parent_path() / "copyright");
        for (const char* part : {"MIT License", "Eigen", "Spectra", "nanoflann", "Niels Lohmann", "CLI11",
                                 "Highway", "oneTBB", "Mozilla Public License", "Rachel Michetti"})
            QVERIFY2(notices.contains(part), part);
    }
};

EDGEWISE_TEST(ManualTest)

}  // namespace edgewise

#include "manual_test.moc"
