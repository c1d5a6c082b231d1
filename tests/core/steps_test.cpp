// What every step must do. These loop over the registry, so a new step is covered at once.

#include "core/base/parallel.h"
#include "core/document/registry.h"
#include "core/image/resample.h"
#include "core/render/renderer.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class StepsTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{590, 290};

    /// At its defaults and with each preset.
    static std::vector<Document> documentsFor(const StepType& type) {
        const Document plain = documentOf(photoPixels(kSize), {RandomEdits(1).workingStep(type, kSize)});
        std::vector<Document> documents{plain};
        for (const Preset& preset : type.presets) documents.emplace_back(plain).steps[0].apply(preset);
        Step& varied = documents.emplace_back(plain).steps[0];
        if (type.parameter("angle")) varied.set("angle", 7);
        if (type.analyse)
            varied.mask = {{{.outline = {{9, 9}, {500, 40}, {200, 280}}},
                            {.shape = SelectionPart::Shape::Quick, .strokes = RandomEdits(2).strokes(kSize)}},
                           3,
                           5};
        return documents;
    }
    static const StepType& type() {
        QFETCH_GLOBAL(QByteArray, key);
        return *findStepType(key.toStdString());
    }

private Q_SLOTS:
    void initTestCase_data() {
        QTest::addColumn<QByteArray>("key");
        for (const StepType& each : stepTypes())
            QTest::newRow(each.key.data()) << QByteArray(each.key.data());
    }

    void isDeclaredInFull() {
        for (const Parameter& parameter : type().parameters) {
            QVERIFY2(!parameter.label.empty() && !parameter.help.empty(), parameter.key.data());
            QCOMPARE(parameter.parse(parameter.format(parameter.initial)), parameter.initial);
        }
    }

    void oneThreadEqualsMany() {
        for (const Document& document : documentsFor(type())) {
            Image one, many;
            withThreads(1, [&] { one = rendered(document); });
            withThreads(5, [&] { many = rendered(document); });
            QCOMPARE(worstDifference(one, many), 0.F);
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
                QCOMPARE(worstDifference(*Renderer(document, cache, {}).render(region).colour, whole), 0.F);
            }
        }
    }

    void aDraftLooksLikeTheResult() {
        for (const Document& document : documentsFor(type())) {
            RenderCache cache(0);
            Renderer renderer(document, cache, {});
            VERIFY_BELOW(24, psnr(*renderer.render(renderer.size().shrunk(2).rect(), 2).colour,
                                  shrinkImage(rendered(document), 2)));
        }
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
            const Document document{std::make_shared<Asset>(source), {random.step(type(), size)}};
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
