// What every step must do. These loop over the registry, so a new step is covered at once.

#include "core/base/parallel.h"
#include "core/document/registry.h"
#include "core/image/resample.h"
#include "core/image/rows.h"
#include "core/render/renderer.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class StepsTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{590, 290};

    /// Documents with one step of this type: at its defaults, with each preset, and with a mask and an angle
    /// where it takes them.
    static std::vector<Document> documentsFor(const StepType& type) {
        Image photo = photoPixels(kSize);
        forEachPixel(photo.bounds(), [&](int x, int y) {
            for (int c = 0; c < 3 && x % 38 / 2 == 5 && y % 34 / 2 == 5; ++c)
                photo(c, x, y) = float(x / 38 % 2);  // Specks.
        });
        const Document plain = documentOf(photo, {RandomEdits(1).workingStep(type, kSize)});
        std::vector<Document> documents{plain};
        for (const Preset& preset : type.presets) documents.emplace_back(plain).steps[0].apply(preset, kSize);
        Step& varied = documents.emplace_back(plain).steps[0];
        if (type.parameter("angle")) varied.set("angle", 7);
        if (type.parameter("vertical")) varied.set("vertical", 9);
        if (type.correctFraming) varied.set({{"distortion", 0.6}, {"vignetting", 0.5}, {"red-fringes", 1}});
        if (type.analyse)
            varied.mask = {{makePart("polygon").set("points", Points{{9, 9}, {500, 40}, {200, 280}}),
                            makePart("quick").set("strokes", RandomEdits(2).strokes(kSize))},
                           3,
                           5};
        return documents;
    }
    /// The step type of the current global data row.
    static const StepType& type() {
        QFETCH_GLOBAL(QByteArray, key);
        QFETCH_GLOBAL(int, version);
        return *registry().steps.find(key.toStdString(), version);
    }

private Q_SLOTS:
    void initTestCase_data() {
        QTest::addColumn<QByteArray>("key");
        QTest::addColumn<int>("version");
        for (const StepType& each : registry().steps.all())
            QTest::addRow("%s-%d", each.key.data(), each.version)
                << QByteArray(each.key.data()) << each.version;
    }

    void oneThreadEqualsMany() {
        for (const Document& document : documentsFor(type())) {
            Image one, many;
            withThreads(1, [&] { one = rendered(document); });
            withThreads(5, [&] { many = rendered(document); });
            QCOMPARE_EQ(worstDifference(one, many), 0.F);
        }
    }

    void aRegionEqualsTheCropOfTheWhole() {
        for (const Document& document : documentsFor(type())) {
            const Image whole = rendered(document);
            const Size size = whole.frame();
            for (const Rect region : {Rect{0, 0, 1, 1},
                                      {37, 61, 170, 142},
                                      {size.width - 19, size.height - 50, size.width, size.height}}) {
                RenderCache cache(0);
                QCOMPARE_EQ(worstDifference(*Renderer(document, cache, {}).render(region).colour, whole),
                            0.F);
            }
        }
    }

    /// A draft at half size must be much closer to the result than the unedited photo is. A fixed level would
    /// let any draft of a gentle step pass.
    void aDraftLooksLikeTheResult() {
        struct Gain {
            double always, atBest;  ///< In dB: for each of the step's settings, and for at least one.
        };
        // These change detail of a pixel or two, much of which a draft cannot hold.
        const std::map<std::string_view, Gain> fineSteps{
            {"deblur", {1.3, 7}},   {"detail", {2.5, 19}}, {"flash", {2.5, 24}}, {"heal", {3.3, 3.3}},
            {"despeckle", {7, 20}}, {"denoise", {9, 11}},  {"clone", {9, 9}},    {"blur", {0.5, 14}}};
        // A draft has other grains, as strong as the result's, which blur_test checks.
        if (type().key == "grain") return;
        const Gain least = fineSteps.contains(type().key) ? fineSteps.at(type().key) : Gain{13, 14};
        double bestGain = 0;
        for (const Document& document : documentsFor(type())) {
            RenderCache cache(0);
            Renderer renderer(document, cache, {});
            const Image result = shrinkImage(rendered(document), 2);
            const double unedited = psnr(shrinkImage(*document.photo().colour.whole(), 2), result);
            const double draft = psnr(*renderer.render(result.bounds(), 2).colour, result);
            if (unedited > 60) continue;          // Nothing that shows at this size.
            constexpr double kLooksTheSame = 58;  // In dB. A draft need not be closer than this.
            VERIFY_BELOW(std::clamp(unedited + least.always, 28., kLooksTheSame), draft);
            bestGain = std::max(bestGain, draft - unedited);
        }
        VERIFY_BELOW(least.atBest, bestGain);
    }

    void anyValidValuesOnAnySmallPictureGiveFinitePixels() {
        for (unsigned seed = 0; seed < 60; ++seed) {
            RandomEdits random(seed);
            const Size size{1 + random.below(seed % 3 == 0 ? 3 : 50),
                            1 + random.below(seed % 5 == 0 ? 3 : 50)};
            const Image alpha = noise(size, 1, seed, 0.9F);
            Asset source =
                *assetFromPixels("photo.png", noise(size, 3, seed), seed % 4 == 0 ? &alpha : nullptr);
            if (seed % 7 == 0) source.picture.colour = share(flat(size, float(seed % 2)));
            if (seed % 7 == 1)
                source.picture.colour =
                    share(drawn(size, 3, [&](int, int, int) { return float(random.between(-2, 90)); }));
            const Document document{std::make_shared<const Asset>(source), {random.step(type(), size)}};
            for (const int shrink : {1, 3}) {
                RenderCache cache(0);
                const QString refusal = errorFrom([&] {
                    Renderer renderer(document, cache, {});
                    const SharedImage result =
                        renderer.render(renderer.size().shrunk(shrink).rect(), shrink).colour;
                    QVERIFY2(worstDifference(*result, *result) == 0,
                             QByteArray("seed ") + QByteArray::number(seed));
                });
                if (!refusal.isEmpty()) VERIFY_CONTAINS(refusal, "larger than the photo");
            }
        }
    }
};

EDGEWISE_TEST(StepsTest)

}  // namespace edgewise

#include "steps_test.moc"
