// Runs the built program, and checks its output files, messages and exit codes.

#include <QProcess>

#include "core/document/registry.h"
#include "core/storage/project.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/input.h"
#include "tests/fixtures/model.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/fixtures/tiff_file.h"
#include "tests/suite.h"
#include "ui/base/qt_text.h"

namespace edgewise {

class CommandLineTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    /// Runs the program in the scratch folder, with no display. Returns the exit code, a space, and all that
    /// it printed.
    QString run(const QString& arguments) const {
        QProcess process;
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}) environment.remove(name);
        process.setProcessEnvironment(environment);
        process.setWorkingDirectory(fromPath(scratch_ / ""));
        process.setProcessChannelMode(QProcess::MergedChannels);
        process.start(EDGEWISE_PROGRAM, QProcess::splitCommand(arguments));
        process.waitForFinished(-1);
        return (QString::number(process.exitCode()) + " " + process.readAll()).trimmed();
    }

    /// The worst difference between a file and what the core renders for these steps on the standard photo,
    /// once that is rounded to 16 bits.
    float differenceFrom(const std::string& file, const Steps& steps) const {
        return worstDifference(
            *readPicture(scratch_ / file).colour.whole(),
            *documentOf(rendered(documentOf(photoPixels(), steps))).photo().colour.whole());
    }

private Q_SLOTS:
    void initTestCase() {
        scratch_.write("in.png", photoPixels());
        scratch_.write("bad.jxl", "\xff\x0a" + Bytes(300, '\x55'));
    }

    void masksLieOnARawFileAsItIsShown() {
        const TiffEntry middle = tiffEntry(TiffEntry::Rational, {0, 1, 1, 4, 1, 1, 3, 4});
        scratch_.write("framed.dng", rawFileOf(photoPixels(), {{TiffTag::DefaultUserCrop, middle}}));
        QCOMPARE(run("segment framed.dng -o parts.png --segments 2"), "0");
        QCOMPARE(readPicture(scratch_ / "parts.png").size(), (Size{80, 120}));
        QCOMPARE(run("adjust framed.dng -o masked.png --exposure 1 --mask parts.png"), "0");
    }

    void flagsSetTheStepsParameters() {
        QCOMPARE(
            run("detail in.png -o flags.png --preset Cartoon --p 1 --radius=4 --channels luma --threads 1"),
            "0");
        QCOMPARE_EQ(differenceFrom("flags.png", {makeStep("detail").set({{"amount", 0},
                                                                         {"iterations", 5},
                                                                         {"threshold", 0.012},
                                                                         {"p", 1},
                                                                         {"radius", 4},
                                                                         {"channels", "luma"}})}),
                    0.F);
    }

    void clicksCountInTheirOrder() {
        SKIP_WITHOUT_MODEL();
        scratch_.write("cup.png", samplePixels("coffee.png", {0, 0, 600, 400}));
        const QString select =
            "select cup.png -o mask.png --object --model \"" + fromPath(fetchedModelFolder()) + "\" ";
        QCOMPARE(run(select + "--click 125,220 --click 600,9"),
                 "2 edgewise: --click: lies outside the photo, which is 600 x 400");
        QCOMPARE(run(select + "--click 125,220 --click 290,150 --click 368,280 --click 368,280,out"), "0");
        const SharedImage mask = readPicture(scratch_ / "mask.png").colour.whole();
        QVERIFY((*mask)(0, 125, 220) > 0.99F && (*mask)(0, 290, 150) > 0.99F && (*mask)(0, 368, 280) < 0.01F);
    }

    void theDenoisePresetOfTheFirstReleaseStillWorks() {
        QCOMPARE(run("detail in.png -o smooth.png --preset Denoise"), "0");
        QCOMPARE_EQ(differenceFrom("smooth.png",
                                   {makeStep("detail").set({{"amount", 0.1}, {"radius", 3}, {"p", 0.05}})}),
                    0.F);
    }

    void syncThenExportGivesWhatApplyDoesButLeavesTheCropOut() {
        scratch_.write("shoot.png", photoPixels());
        const Step look = makeStep("adjust").set("exposure", 1);
        scratch_.write("look.json", encodeRecipe({look, makeStep("crop").set("right", 0.5)}));
        VERIFY_CONTAINS(run("apply look.json shoot.png -o applied"), "0 edgewise: look.json: spots, strokes");
        VERIFY_CONTAINS(run("sync look.json shoot.png"),
                        "0 edgewise: left out, because they were made for one photo: Crop");
        QCOMPARE(run("export shoot.png -o exported --name {name}-{number}"), "0");
        QCOMPARE(readPicture(scratch_ / "exported/shoot-001.png").size().width, 160);
        QCOMPARE_EQ(differenceFrom("exported/shoot-001.png", {look}), 0.F);
        VERIFY_CONTAINS(run("sync look.json bad.jxl shoot.png --all"), "1 synced, 1 failed");
        QCOMPARE(run("export shoot.png shoot.png.edgewise.json -o exported"), "0");
        QCOMPARE(readFile(scratch_ / "exported/shoot.png"), readFile(scratch_ / "applied/shoot.png"));
        VERIFY_CONTAINS(run("export shoot.png -o exported --name {nmae}"), "2 edgewise: --name");
        VERIFY_CONTAINS(run("shoot.png in.png"), "there is no display");
    }

    void aSyncLeavesEachPhotoTheSettingsThatAreExcepted() {
        scratch_.write("own.png", photoPixels());
        scratch_.write("own.json",
                       encodeRecipe({makeStep("adjust").set({{"exposure", -1}, {"warmth", 0.2}})}));
        scratch_.write("warm.json",
                       encodeRecipe({makeStep("adjust").set({{"exposure", 1}, {"warmth", 0.6}})}));
        QCOMPARE(run("sync own.json own.png"), "0");
        VERIFY_CONTAINS(run("sync warm.json own.png --except warmth"),
                        QRegularExpression("^2 .*warmth.*white-balance"));
        QCOMPARE(run("sync warm.json own.png --except white-balance"), "0");
        QCOMPARE(readRecipe(scratch_ / "own.png.edgewise.json").steps.at(0).values(),
                 makeStep("adjust").set({{"exposure", 1}, {"warmth", 0.2}}).values());
    }

    void aStepThatFindsNothingToDoSaysSo() {
        VERIFY_CONTAINS(run("deblur in.png -o same.png --shape auto"),
                        "0 edgewise: in.png: the photo is sharp already");
        QCOMPARE_EQ(differenceFrom("same.png", {}), 0.F);
    }

    void matteWritesAlphaAndRemoveFills() {
        scratch_.write("disc.png", drawn({90, 90}, 3, [](int, int x, int y) {
                           return std::hypot(x - 45, y - 45) < 20 ? 0.8F : 0.2F;
                       }));
        scratch_.write(
            "trimap.png", drawn({90, 90}, 3, [](int, int x, int y) {
                return std::hypot(x - 45, y - 45) < 12 ? 1 : std::hypot(x - 45, y - 45) < 30 ? 0.5F : 0;
            }));
        QCOMPARE(run("matte disc.png -o cut.png --trimap trimap.png"), "0");
        const SharedImage alpha = readPicture(scratch_ / "cut.png").alpha;
        QCOMPARE((std::array{(*alpha)(0, 62, 45), (*alpha)(0, 68, 45)}), (std::array{1.F, 0.F}));
        VERIFY_CONTAINS(run("matte disc.png -o none.png"),
                        "2 edgewise: give exactly one of --trimap or --region");
        VERIFY_CONTAINS(run("matte disc.png -o cut.jpg --region trimap.png"), "JPEG has no transparency");
        VERIFY_CONTAINS(run("matte in.png -o none.png --region trimap.png"), "90 x 90");
        QCOMPARE(run("remove disc.png -o gone.png --region trimap.png"), "0");
        VERIFY_BELOW(
            worstDifference(*readPicture(scratch_ / "gone.png").colour.whole(), flat({90, 90}, 0.2F)), 0.003);
    }

    void convertDevelopsARawFileByItsFlags() {
        scratch_.write("wall.dng", rawFileOf(flat({32, 32}, 0.6F)));
        QCOMPARE(run("convert wall.dng -o shot.png"), "0");
        QCOMPARE(run("convert wall.dng -o warm.png --temperature 9000 --exposure 1"), "0");
        const SharedImage shot = readPicture(scratch_ / "shot.png").colour.whole(),
                          warm = readPicture(scratch_ / "warm.png").colour.whole();
        QVERIFY((*warm)(1, 16, 16) > (*shot)(1, 16, 16) + 0.1 &&
                (*warm)(0, 16, 16) > (*warm)(2, 16, 16) + 0.05);
        VERIFY_CONTAINS(run("convert in.png -o no.png --exposure 1"),
                        "2 edgewise: --exposure is for raw files");
    }

    void mergeTakesItsBrightnessFromTheReference() {
        scratch_.write("dark.png", flat({40, 30}, 0.3F));
        scratch_.write("light.png", flat({40, 30}, 0.57F));
        QCOMPARE(run("merge light.png dark.png -o merged.exr --reference 2 --keep-ghosts"), "0");
        VERIFY_BELOW(
            worstDifference(*readPicture(scratch_ / "merged.exr").colour.whole(), flat({40, 30}, 0.3F)),
            0.005);
        VERIFY_CONTAINS(run("merge light.png dark.png -o no.exr --reference 3"), "2 edgewise: --reference");
    }

    void timingsNameEachStage() {
        VERIFY_CONTAINS(run("detail in.png -o timed.jpg --timings"),
                        QRegularExpression(R"(^0 load [\d.]+ ms\ndetail [\d.]+ ms\nsave [\d.]+ ms$)"));
    }

    void helpListsEveryStepAndParameter() {
        VERIFY_CONTAINS(run("--version"), "0 edgewise 1.");
        for (const StepType& type : registry().steps.current()) {
            // No flag can give a list, so a step that has nothing else to work from has no command.
            if (std::ranges::count(type.parameters, Parameter::Kind::List, &Parameter::kind) > 0 &&
                std::ranges::none_of(type.parameters, &Parameter::required))
                continue;
            const QString help = run(toQt(type.key) + " --help");
            for (const Parameter& parameter : type.parameters)
                if (parameter.isText()) VERIFY_CONTAINS(help, "--" + toQt(parameter.key));
        }
    }

    void anErrorPrintsOneLineAndSetsTheExitCode_data() {
        QTest::addColumn<QString>("start");
        QTest::newRow("detail in.png -o x.png --p=3")
            << "2 edgewise: --p: must be a number from 0.001 to 2, not 3";
        QTest::newRow("detail in.png -o x.png --p=nan") << "2 edgewise: --p:";
        QTest::newRow("detail in.png -o x.png --channels=hue")
            << "2 edgewise: --channels: must be rgb or luma";
        QTest::newRow("detail in.png -o x.jpg --depth=16") << "2 edgewise: --depth: JPEG holds 8 bits";
        QTest::newRow("detail in.png -o x.png --sparkle")
            << "2 edgewise: The following argument was not expected: --sparkle";
        QTest::newRow("select in.png -o x.png") << "2 edgewise: --strokes is required";
        QTest::newRow("select in.png -o x.png --click=5,5") << "2 edgewise: --click needs --object";
        QTest::newRow("select in.png -o x.png --object --click=5,5 --click=5,5,in")
            << "2 edgewise: --click: must be X,Y or X,Y,out";
        QTest::newRow("select in.png -o x.png --object --box=5,5,0,9")
            << "2 edgewise: --box: its width and height";
        QTest::newRow("select in.png -o x.png --object --model=none")
            << "1 edgewise: none/model.safetensors: the selection model is not there; 'edgewise model fetch'";
        QTest::newRow("model fetch") << "1 edgewise: 127.0.0.1:";
        QTest::newRow("model get") << "2 edgewise: \"get\" is not an action";
        QTest::newRow("detail in.png") << "2 edgewise: --output is required";
        QTest::newRow("detial in.png") << "2 edgewise: \"detial\" is neither a command nor a file";
        QTest::newRow("detail absent.png -o x.png") << "1 edgewise: absent.png: cannot be read";
        QTest::newRow("detail bad.jxl -o x.png") << "1 edgewise: bad.jxl: is";
        QTest::newRow("detail in.png -o in.png") << "1 edgewise: in.png: already exists; use --force";
        QTest::newRow("detail in.png -o nowhere/x.png")
            << "1 edgewise: nowhere/x.png: its folder does not exist";
        QTest::newRow("render in.png -o x.png") << "1 edgewise: in.png: is a picture, not a project";
        QTest::newRow("in.png") << "1 edgewise: there is no display";
    }
    void anErrorPrintsOneLineAndSetsTheExitCode() {
        QFETCH(QString, start);
        const QString answer = run(QTest::currentDataTag());
        QVERIFY2(answer.startsWith(start) && !answer.contains('\n'), qPrintable(answer));
    }

    void theEditorLetsQtsWarningsThrough() {
        QProcess editor;
        QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
        environment.insert("QT_STYLE_OVERRIDE", "absent");
        environment.insert("QT_FORCE_STDERR_LOGGING", "1");
        editor.setProcessEnvironment(environment);
        editor.start(EDGEWISE_PROGRAM, {});
        QString printed;
        QVERIFY(
            waitUntil([&] { return (printed += editor.readAllStandardError()).contains("invalid style"); }));
        editor.kill();
        editor.waitForFinished();
    }

    void applyAndRenderGiveTheEditorsPixelsAndABadFileStopsNothing() {
        const Steps steps{makeStep("detail").set("amount", 0), makeStep("detail").set("radius", 2)};
        scratch_.write("recipe.json", encodeRecipe(steps));
        scratch_.write("work.edgewise", encodeProject(documentOf(photoPixels(), steps)));
        scratch_.write("bad.png", "?");
        QCOMPARE(run("render work.edgewise -o rendered.png"), "0");
        QCOMPARE_EQ(differenceFrom("rendered.png", steps), 0.F);
        VERIFY_CONTAINS(run("apply recipe.json bad.png in.png -o shoot"),
                        QRegularExpression("^1 edgewise: bad.png: .*\n.*1 written, 1 failed$"));
        QCOMPARE_EQ(differenceFrom("shoot/in.png", steps), 0.F);
    }

    void aBooleanFlagNeedsNoValue() {
        scratch_.write("all.png", flat({160, 120}, 1));
        const auto pasted = [&](const QString& flag) {
            const QString printed =
                run("paste " + flag +
                    " in.png -o flip.png --region all.png --own-colours 1 --pivot-x 80 --force");
            return printed == "0" ? readFile(scratch_ / "flip.png") : printed.toStdString();
        };
        QVERIFY(pasted("--flip") == pasted("--flip true") && pasted("--flip") == pasted("--flip=true"));
        QVERIFY(pasted("--flip false") == pasted("") && pasted("--flip") != pasted(""));
    }

    void aSyncSkipsItsSourceAndBacksUpTheRetouchingThatItDrops() {
        const Steps retouched{makeStep("paste").attach("source", readAsset(scratch_ / "in.png")),
                              makeStep("adjust").set("exposure", 1)};
        scratch_.write("retouch.json", encodeRecipe(retouched));
        for (const char* name : {"a.jpg", "b.png", "c.jpg"}) scratch_.write(name, photoPixels());
        QCOMPARE(run("sync retouch.json a.jpg b.png --all"), "0");
        const QString printed = run("sync a.jpg.edgewise.json ./a.jpg b.png c.jpg --replace");
        QVERIFY(readRecipe(scratch_ / "a.jpg.edgewise.json").steps == retouched);
        QVERIFY(readRecipe(scratch_ / "b.png.edgewise.json").steps == Steps{retouched[1]});
        VERIFY_CONTAINS(printed, QRegularExpression("^0 .*b.png: .*Paste.*b.png.edgewise.old-1.json$",
                                                    QRegularExpression::DotMatchesEverythingOption));
        QVERIFY(!exists(scratch_ / "c.jpg.edgewise.old-1.json"));
        QCOMPARE(run("sync b.png.edgewise.old-1.json b.png --all --replace"), "0");
        QVERIFY(readRecipe(scratch_ / "b.png.edgewise.json").steps == retouched);
    }

    void forceReplacesUnknownFilesOnlyOutsideThePhotosFolder() {
        scratch_.write("elsewhere/in.jpg", "from an earlier release");
        scratch_.write("in.jpg", "the camera's");
        QCOMPARE(run("export in.png -o elsewhere --format jpg --force"), "0");
        QCOMPARE(readPicture(scratch_ / "elsewhere/in.jpg").size().width, 160);
        VERIFY_CONTAINS(run("export in.png -o . --format jpg --force"), QRegularExpression("^0 .*in-2.jpg"));
        QCOMPARE(readFile(scratch_ / "in.jpg"), "the camera's");
    }
};

EDGEWISE_TEST(CommandLineTest)

}  // namespace edgewise

#include "command_line_test.moc"
