// How saved steps keep their version, and are updated to a newer one. The tests use a registry of their own,
// with two versions of everything and every kind of value.

#include "core/document/update.h"
#include "core/storage/recipe.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

using enum Parameter::Kind;

Operation lightenBy(const Step& step, const StepInput&) {
    return {.render = [lift = step.number("lift") * float(step.type->version)](const StepInput& input,
                                                                               Rect region, int) {
        return flat(input.size(), lift).copy(region);
    }};
}

Registry twoVersionsOfEach() {
    const Parameter spots{
        .key = "spots", .kind = List, .fields = {{.key = "size", .most = 9}, {.key = "from", .kind = File}}};
    const StepType first{.key = "glow",
                         .parameters = {{.key = "lift", .initial = 0.125},
                                        {.key = "width", .most = 100},
                                        {.key = "mode", .kind = Choice, .choices = {{"soft"}, {"hard"}}},
                                        {.key = "percent", .most = 100},
                                        spots},
                         .analyse = lightenBy};
    const StepType second{
        .key = "glow",
        .version = 2,
        .parameters = {{.key = "lift", .initial = 0.375},
                       {.key = "width", .kind = Whole, .most = 10},
                       {.key = "mode", .kind = Choice, .choices = {{"auto"}, {"soft"}}},
                       {.key = "share"},
                       {.key = "tones", .kind = Curve},
                       spots},
        .analyse = lightenBy,
        .inherit = [](Step& step, const Step& older) { step.set("share", older["percent"] / 100); }};
    const auto withSecond = []<class Type>(const Type& type) {
        Type newer = type;
        newer.version = type.version + 1;
        return Versions<Type>({type, newer});
    };
    return {Versions<StepType>({second, first}), withSecond(*registry().shapes.find("quick", 1)),
            registry().developments};
}

}  // namespace

class VersionsTest : public QObject {
    Q_OBJECT

    const Registry known_ = twoVersionsOfEach();

    Step read(const std::string& step, int format = 2) const {
        return decodeRecipe(R"({"edgewise": )" + std::to_string(format) + R"(, "steps": [)" + step + "]}", {},
                            known_)
            .at(0);
    }
    Step reopened(const Step& step) const {
        return decodeRecipe(encodeRecipe({step}, known_), {}, known_).at(0);
    }
    static float resultOf(const Step& step) { return rendered(documentOf(flat({4, 4}, 0), {step}))(0, 1, 1); }

private Q_SLOTS:
    void newEditsTakeTheNewestAndSavedOnesKeepTheirOwn() {
        QCOMPARE(known_.steps.current().size(), 1U);
        QCOMPARE(resultOf(Step(known_.steps["glow"])), 0.75F);
        QCOMPARE(resultOf(read(R"({"step": "glow", "version": 2})")), 0.75F);
        const Step old = read(R"({"step": "glow"})", 1);
        QCOMPARE(resultOf(old), 0.125F);
        QCOMPARE(resultOf(reopened(old)), 0.125F);
        VERIFY_CONTAINS(errorFrom([&] { read(R"({"step": "glow", "version": 3})"); }),
                        "version 3 of \"glow\", from a newer Edgewise; this one has up to 2");
    }

    void updateCarriesOverWhatStillFits() {
        const Step old =
            read(R"({"step": "glow", "name": "Halo", "opacity": 0.5, "spots": [{"size": 4}], )"
                 R"("parameters": {"lift": 0.25, "width": 40.5, "mode": "hard", "percent": 30}})");
        QVERIFY(isOutdated(old, known_));
        const Step step = updated(old, known_);
        QVERIFY(!isOutdated(step, known_));
        QVERIFY(step.id == old.id && step.name == "Halo" && step.opacity == 0.5 && step.is("mode", "auto"));
        QCOMPARE((std::array{step["lift"], step["width"], step["share"], step.list("spots").at(0)["size"]}),
                 (std::array{0.25, 10., 0.3, 4.}));
    }

    void aSolvedSelectionKeepsItsVersionUntilUpdated() {
        const Step step =
            reopened(read(R"({"step": "glow", "version": 2, )"
                          R"("mask": {"parts": [{"shape": "quick", "subtract": true, "reach": 0.25}]}})"));
        QVERIFY(step.mask.parts.at(0).type->version == 1 && isOutdated(step, known_));
        const SelectionPart part = reopened(updated(step, known_)).mask.parts.at(0);
        QVERIFY(part.type->version == 2 && part.subtracts() && part["reach"] == 0.25);
    }

    void anAttachedRawFileKeepsItsVersionUntilUpdated() {
        Step step(known_.steps["glow"]);
        Source raw = makeAsset("a.dng", rawFileOf(photoPixels()));
        raw.development = std::make_shared<const Step>(*known_.developments.find("raw", 1));
        step.addItem("spots").set("from", raw);
        const auto versionIn = [](const Step& each) {
            return filesOf(each).at(0).development->type->version;
        };
        step = reopened(step);
        QVERIFY(versionIn(step) == 1 && isOutdated(step, known_));
        QCOMPARE(versionIn(reopened(updated(step, known_))), known_.developments["raw"].version);
    }

    void curvesAndListsAreSavedHashedAndChecked() {
        Step step(known_.steps["glow"]);
        const Hash plain = step.hash();
        const Hash curved = step.set("tones", Points{{0, 0.1}, {0.5, 0.75}, {1, 1}}).hash();
        step.addItem("spots").set("size", 3);
        QVERIFY(plain != curved && curved != step.hash() && reopened(step) == step);
        const auto errorFor = [&](const std::string& keys) {
            return errorFrom([&] { read(R"({"step": "glow", "version": 2, )" + keys + "}"); });
        };
        VERIFY_CONTAINS(errorFor(R"("parameters": {"tones": "0.5,0 0.2,1"})"),
                        "tones must be two or more points");
        VERIFY_CONTAINS(errorFor(R"("spots": [{}, {"size": 10}])"),
                        "steps[0].spots[1].size must be a number");
        VERIFY_CONTAINS(errorFor(R"("spots": [{"colour": 1}])"), "unknown key \"colour\"");
    }

    void anIdAndANameSurviveSaving() {
        const Step step = read(R"({"step": "glow", "id": "00000000000000a1", "name": "Été"})");
        QVERIFY(step.id == StepId(0xa1) && step.name == "Été" && reopened(step) == step);
        const Steps twins = decodeRecipe(encodeRecipe({step, step}, known_), {}, known_);
        QVERIFY(twins[0].id == step.id && twins[1].id != step.id);
        VERIFY_CONTAINS(errorFrom([&] { read(R"({"step": "glow", "id": "first"})"); }),
                        "id must be 16 hexadecimal");
    }
};

EDGEWISE_TEST(VersionsTest)

}  // namespace edgewise

#include "versions_test.moc"
