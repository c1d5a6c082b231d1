// Times whole commands, start-up included, against libvips decoding and encoding the same file.

#include "core/base/stopwatch.h"
#include "core/output/export.h"
#include "core/storage/recipe.h"
#include "tests/bench/bench.h"
#include "tests/fixtures/editor.h"
#include "tests/fixtures/raw_file.h"
#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

double timeToFirstPicture(const QString& file) {
    Editor editor({}, {1920, 1080});
    double opening = INFINITY;
    for (int run = 0; run <= kRuns; ++run) {
        const Stopwatch watch;
        editor.files().open(file);
        waitUntil([&] { return editor.session().isOpen() && editor.canvas().isCurrent(); });
        editor.canvas().repaint();
        if (run > 0) opening = std::min(opening, watch.milliseconds());
        editor.settle();
        require(editor.canvas().frame().image == editor.freshFrame(), "the opened photo");
        editor.session().close();
        QCoreApplication::processEvents();
    }
    return opening;
}

}  // namespace

void benchFiles() {
    const Scratch scratch;
    const QString input = fromPath(scratch / "in.jpg"), huge = fromPath(scratch / "huge.jpg"),
                  output = fromPath(scratch / "out.jpg");
    exportDocument(benchPhoto(k24Megapixels), toPath(input));
    const auto runEdgewise = [&](const QStringList& words, const QString& to) {
        return runMeasured(QStringList{EDGEWISE_PROGRAM} + words +
                           QStringList{"-o", to, "--force", "--quality", "92"});
    };
    const SharedAsset photo = readAsset(toPath(input));
    // The file must be at least 3 dB closer to the steps' result than a render without the first step is.
    const auto requireLike = [&](const Path& file, Steps steps) {
        const Image expected = rendered({photo, steps});
        steps.erase(steps.begin());
        require(
            psnr(*readPicture(file).colour.whole(), expected) > psnr(rendered({photo, steps}), expected) + 3,
            "the export");
    };

    const double copy = runMeasured({"vips", "copy", input, output + "[Q=92]"}).milliseconds;
    report("vips copy, 24 MP JPEG", "%6.0f ms", copy);
    const ProcessCost detail = runEdgewise({"detail", input}, output);
    requireLike(toPath(output), {makeStep("detail")});
    report("JPEG to JPEG with Detail", "%6.0f ms     %5.2f x vips copy; %.1f bytes a pixel",
           detail.milliseconds, detail.milliseconds / copy, detail.peakBytes / 24e6);
    for (const double angle : {3., 15.}) {
        const Steps steps{makeStep("detail"), makeStep("crop").set("angle", angle)};
        writeFile(scratch / "straighten.json", encodeRecipe(steps), Existing::Replace);
        const ProcessCost cost = runEdgewise({"apply", fromPath(scratch / "straighten.json"), input},
                                             fromPath(scratch / "straight"));
        requireLike(scratch / "straight/in.jpg", steps);
        report("The same, straightened by " + std::to_string(int(angle)) + " degrees",
               "%6.0f ms     %5.2f x without the crop", cost.milliseconds,
               cost.milliseconds / detail.milliseconds);
    }
    writeFile(scratch / "everyday.json", encodeRecipe(everydayStack()), Existing::Replace);
    const ProcessCost everyday =
        runEdgewise({"apply", fromPath(scratch / "everyday.json"), input}, fromPath(scratch / "everyday"));
    require(psnr(*readPicture(scratch / "everyday/in.jpg").colour.whole(),
                 rendered({photo, everydayStack()})) > 36,
            "the everyday stack's export");
    report("JPEG to JPEG with the everyday stack", "%6.0f ms     %5.2f x vips copy", everyday.milliseconds,
           everyday.milliseconds / copy);
    const QString tiffOutput = fromPath(scratch / "out.tif");
    const ProcessCost tiff = runEdgewise({"detail", input, "--depth", "16"}, tiffOutput);
    requireLike(toPath(tiffOutput), {makeStep("detail")});
    report("JPEG to 16-bit TIFF with Detail", "%6.0f ms     %.1f bytes a pixel", tiff.milliseconds,
           tiff.peakBytes / 24e6);

    const double opening = timeToFirstPicture(input);
    report("Opening it, to the first picture", "%6.0f ms     %5.2f x vips copy", opening, opening / copy);
    const QString raw = fromPath(scratch.write("in.dng", rawFileOf(*photo->picture.colour.whole())));
    const double rawOpening = timeToFirstPicture(raw),
                 developing = runEdgewise({"convert", raw}, output).milliseconds;
    report("Opening a raw file of it", "%6.0f ms     %5.2f x the JPEG file", rawOpening,
           rawOpening / opening);
    report("That raw file to JPEG", "%6.0f ms     %5.2f x vips copy", developing, developing / copy);

    for (const QString length : {"15", "250"}) {
        const ProcessCost cost =
            runOnce({EDGEWISE_PROGRAM, "deblur", input, "--motion", length + ",0", "-o", output, "--force"});
        report("Deblur from file to file, " + length.toStdString() + " px", "%6.2f GB at peak",
               cost.peakBytes / 1e9);
    }
    runOnce({"vips", "replicate", input, huge + "[Q=92]", "2", "5"});
    const ProcessCost large = runEdgewise({"detail", huge}, output);
    const auto cornerOf = [](const QString& file) {
        constexpr Size kCorner{4000, 4000};
        const SharedImage part = readPicture(toPath(file)).colour.part(kCorner.rect());
        return drawn(kCorner, 3, [&](int c, int x, int y) { return (*part)(c, x, y); });
    };
    const Image before = cornerOf(huge), expected = rendered(documentOf(before, {makeStep("detail")}));
    require(psnr(cornerOf(output), expected) > psnr(before, expected) + 3, "240 MP");
    report("240 MP with Detail", "%6.0f ms     %5.2f x 24 MP; %.1f bytes a pixel", large.milliseconds,
           large.milliseconds / detail.milliseconds, large.peakBytes / 240e6);
}

}  // namespace edgewise
