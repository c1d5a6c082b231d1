// Whole commands, start-up included, beside libvips decoding and encoding the same file.

#include "core/render/export.h"
#include "tests/bench/bench.h"
#include "tests/fixtures/editor.h"
#include "ui/session/qt_text.h"

namespace edgewise {

void benchFiles() {
    const Scratch scratch;
    const QString input = fromPath(scratch / "in.jpg"), huge = fromPath(scratch / "huge.jpg"),
                  output = fromPath(scratch / "out.jpg");
    exportDocument(benchPhoto(k24Megapixels), toPath(input));
    const auto edit = [&](const QStringList& words, int runs) {
        return runMeasured(
            QStringList{EDGEWISE_PROGRAM} + words + QStringList{"-o", output, "--force", "--quality", "92"},
            runs);
    };

    const double copy = runMeasured({"vips", "copy", input, output + "[Q=92]"}).milliseconds;
    report("vips copy, 24 MP JPEG", "%6.0f ms", copy);
    const ProcessCost detail = edit({"detail", input}, 3);
    {
        const Document document{readAsset(toPath(input)), {makeStep("detail")}};
        const Image expected = rendered(document);
        require(psnr(*readPicture(toPath(output)).colour.whole(), expected) >
                    psnr(*document.photo().colour.whole(), expected) + 3,
                "the export");
    }
    report("JPEG to JPEG with Detail", "%6.0f ms     %5.2f x vips copy; %.1f bytes a pixel",
           detail.milliseconds, detail.milliseconds / copy, detail.peakBytes / 24e6);

    Editor editor({}, {1920, 1080});
    double opening = INFINITY;
    for (int run = 0; run < 3; ++run) {
        editor.session().close();
        QCoreApplication::processEvents();
        opening = std::min(
            opening,
            bestTime(
                [&] {
                    editor.files().open(input);
                    waitUntil([&] { return editor.session().isOpen() && editor.canvas().isCurrent(); });
                    editor.canvas().repaint();
                },
                1));
        editor.settle();
    }
    editor.session().close();
    report("Opening it, to the first picture", "%6.0f ms     %5.2f x vips copy", opening, opening / copy);

    report("Deblur from file to file", "%6.2f GB at peak",
           edit({"deblur", input, "--motion", "15,0"}, 1).peakBytes / 1e9);
    runMeasured({"vips", "replicate", input, huge + "[Q=92]", "2", "5"}, 1);
    const ProcessCost large = edit({"detail", huge}, 3);
    report("240 MP with Detail", "%6.0f ms     %5.2f x 24 MP; %.1f bytes a pixel", large.milliseconds,
           large.milliseconds / detail.milliseconds, large.peakBytes / 240e6);
}

}  // namespace edgewise
