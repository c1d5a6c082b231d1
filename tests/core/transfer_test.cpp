// Transferring one photo's steps to another: scaling them to its size, and merging them with its own.

#include "core/document/transfer.h"

#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class TransferTest : public QObject {
    Q_OBJECT

    static Strokes dab() { return {SharedStroke({.width = 8, .samples = {{{40, 30}}}})}; }
    static SelectionPart brushed() { return makePart("brush").set("strokes", dab()); }
    static Step masked(Step step, const SelectionPart& part) {
        step.mask.parts = {part};
        return step;
    }
    static Step healed() {
        Step heal = makeStep("heal");
        heal.addItem("spots").set("strokes", dab()).set("x", 20);
        return heal;
    }
    static std::string keysOf(const Edits& edits) {
        std::string keys;
        for (const Step& step : edits.steps) keys.append(keys.empty() ? "" : " ").append(step.type->key);
        return keys;
    }

private Q_SLOTS:
    void basicTonesPassBetweenRawFilesAndOthersButWhiteBalanceDoesNot() {
        const auto developed = [](double exposure, double contrast) {
            return std::make_shared<const Step>(
                Step(registry().developments["raw"]).set({{"exposure", exposure}, {"contrast", contrast}}));
        };
        const Step look = makeStep("adjust").set({{"contrast", 0.5}, {"shadows", 0.3}, {"warmth", 0.4}});
        Edits ofJpeg{.steps = {look}, .isOfRaw = false};
        withhold(ofJpeg, look.id, syncedSettingsOf(look).front());
        const Edits own{.development = developed(1, -1)},
            raw = merged(own, forKindOfPhoto(ofJpeg, own, true));
        QCOMPARE(raw.development->values(), developed(1, 0.5)->values());
        QCOMPARE(raw.steps.at(0).values(), makeStep("adjust").set("shadows", 0.3).values());

        const Edits ofRaw{.development = developed(2, -0.2), .isOfRaw = true}, jpeg{{look}};
        const Steps steps = merged(jpeg, forKindOfPhoto(ofRaw, jpeg, false)).steps;
        QCOMPARE(steps.size(), 1U);
        QCOMPARE(steps[0].values(), Step(look).set({{"exposure", 2}, {"contrast", -0.2}}).values());
    }
    void aStepThatIsNamedClarityReplacesAnUnnamedOneButNoSharpening() {
        Step clarity = makeStep("detail").set("amount", 3);
        clarity.name = "Clarity";
        const Steps steps =
            merged({{makeStep("detail").set("radius", 2), makeStep("detail")}}, {{clarity}}).steps;
        QVERIFY(steps.size() == 2 && steps[0]["amount"] == 2 && steps[1]["amount"] == 3);
    }
    void spotsStrokesAndCropsArePhotoSpecific() {
        QVERIFY(isPhotoSpecific(healed()) && isPhotoSpecific(makeStep("crop")) &&
                isPhotoSpecific(masked(makeStep("adjust"), brushed())));
        QVERIFY(!isPhotoSpecific(makeStep("detail")) &&
                !isPhotoSpecific(masked(makeStep("adjust"), makePart("linear"))));
        QCOMPARE(namesOfPhotoSpecific({healed(), makeStep("detail"), healed(), makeStep("crop")}),
                 "Heal, Crop");
    }

    void lengthsAndPlacesFollowThePhotosSize() {
        const Edits edits{
            .steps = {makeStep("detail").set("radius", 60),
                      masked(makeStep("adjust"), makePart("linear").set("to-y", 300)), healed()},
            .size = {600, 400}};
        const Steps half = fitted(decodeEdits(encodeEdits(edits)), {300, 200}).steps;
        QCOMPARE(half[0]["radius"], 30.);
        QCOMPARE(half[1].mask.parts[0]["to-y"], 150.);
        const Values& spot = half[2].list("spots")[0];
        QVERIFY(spot["x"] == 10 && spot.strokes("strokes")[0]->width == 4 &&
                spot.strokes("strokes")[0]->samples[0].at == (Point{20, 15}));

        const Steps upright = fitted(edits, {400, 600}).steps;
        QVERIFY(upright[0]["radius"] == 60 && upright[1].mask.parts[0]["to-y"] == 450);
        QCOMPARE(fitted({.steps = edits.steps}, {30, 20}).steps[0]["radius"], 60.);
    }

    void everyParameterInPixelsDeclaresHowItScales() {
        for (const StepType& type : registry().steps.current()) {
            for (const Parameter& parameter : type.parameters)
                QVERIFY2(parameter.unit != "px" || parameter.measure != Parameter::Measure::None,
                         parameter.key.data());
        }
    }

    void mergingReplacesLikeWithLikeAndKeepsTheRetouching() {
        const Edits own{.steps = {healed(), makeStep("adjust").set("exposure", 1),
                                  masked(makeStep("adjust"), brushed()), makeStep("crop")}};
        const Edits incoming{
            .steps = {makeStep("denoise"), makeStep("adjust").set("exposure", -1), makeStep("curves")}};
        const Edits once = merged(own, incoming);
        QCOMPARE(keysOf(once), "heal denoise adjust adjust curves crop");
        QVERIFY(once.steps[2]["exposure"] == -1 && once.steps[3] == own.steps[2]);
        QVERIFY(merged(once, incoming).lookHash() == once.lookHash());
    }

    void aMaskThatOnePhotoAddedSurvivesTheNextSync() {
        Edits look{.steps = {makeStep("detail")}};
        const Edits own{.steps = {masked(look.steps[0], brushed())}};
        look.steps[0].set("amount", 4);
        const Steps steps = merged(own, look).steps;
        QVERIFY(steps.size() == 1 && steps[0]["amount"] == 4 && !steps[0].mask.empty());
    }

    void aSyncWithoutMarksNeverRemovesAPhotosOwnMarks() {
        Step emptyHeal = healed(), graded = masked(makeStep("adjust"), makePart("linear"));
        Edits own{.steps = {emptyHeal, graded}};
        own.steps[1].mask.parts.push_back(brushed());
        emptyHeal.set("spots", Values::List());
        const Steps steps =
            merged(own, {.steps = {emptyHeal, graded.set("exposure", 1), makeStep("remove")}}).steps;
        QCOMPARE(steps.size(), 2U);
        QVERIFY(steps[0] == own.steps[0] && steps[1]["exposure"] == 1 && steps[1].mask.parts.size() == 2);
    }

    void aStepThatWaitsForItsFirstStrokeIsNoEdit() {
        QVERIFY(isUnedited(documentOf(
            photoPixels(), {makeStep("colorize"), makeStep("heal"), makeStep("remove"), makeStep("crop")})));
        QVERIFY(!isUnedited(documentOf(photoPixels(), {healed()})) &&
                !isUnedited(documentOf(photoPixels(), {makeStep("detail")})));
    }
};

EDGEWISE_TEST(TransferTest)

}  // namespace edgewise

#include "transfer_test.moc"
