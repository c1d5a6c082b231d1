// changeBetween, which tells which step an edit changed and which area must be rendered again.

#include "core/document/change.h"

#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {

class ChangeTest : public QObject {
    Q_OBJECT

    static constexpr Size kSize{240, 160};

    static SelectionPart smallPart(RandomEdits& random) {
        const Point at = random.within(kSize);
        if (random.chance(0.5))
            return makePart("polygon").set("points", Points{at, at + Point{21.5, 3}, at + Point{4, 18}});
        const SharedStroke dab({.width = random.between(1, 20), .samples = {{at}, {at + Point{9, -6}}}});
        return makePart("brush").set("softness", random.between(0, 1)).set("strokes", Strokes{dab});
    }
    static Selection smallSelection(RandomEdits& random) {
        return {{smallPart(random)}, double(random.below(7) - 2), double(random.below(2) * random.below(30))};
    }
    /// A random step that usually affects only a small area, through a mask or a pasted region.
    static Step localStep(RandomEdits& random) {
        Step step = std::array{
            makeStep("adjust").set("exposure", 1),
            makeStep("detail").set("radius", 1 + random.below(5)).set("iterations", 1 + random.below(2)),
            makeStep("detail").set("radius", 1 + random.below(8)).set("window", "soft"), makeStep("tonemap"),
            makeStep("paste")}[random.below(5)];
        if (isA(step, "paste")) {
            step.set({{"region", smallSelection(random)},
                      {"x", random.between(-30, 30)},
                      {"angle", random.between(-20, 20)},
                      {"scale", random.between(0.4, 1.5)}});
        } else if (random.chance(0.7)) {
            step.mask = smallSelection(random);
            if (random.chance(0.2))
                step.mask.parts.push_back(makePart("colour").set("points", Points{random.within(kSize)}));
        }
        return step;
    }
    static void editAtRandom(Steps& steps, RandomEdits& random) {
        using enum SelectionPart::Join;
        const auto step = steps.begin() + random.below(int(steps.size()));
        switch (random.below(6)) {
            case 0: steps.erase(step); break;
            case 1: steps.insert(step, localStep(random)); break;
            case 2: step->opacity = 0.5; break;
            case 3: std::iter_swap(step, steps.begin()); break;
            case 4:
                step->mask.parts.emplace_back(smallPart(random)).join = random.chance(0.6)   ? Add
                                                                        : random.chance(0.7) ? Subtract
                                                                                             : Intersect;
                break;
            default: step->mask.feather += 4;
        }
    }

private Q_SLOTS:
    void noPixelChangesOutsideTheReportedArea() {
        const Source photo = documentOf(photoPixels(kSize)).source;
        int local = 0;
        for (unsigned seed = 0; seed < 150; ++seed) {
            RandomEdits random(seed);
            const Document before{photo, {localStep(random), localStep(random), localStep(random)}};
            Document after = before;
            editAtRandom(after.steps, random);
            const Rect area = changeBetween(before, after).area;
            const Image old = rendered(before);
            Image result = rendered(after);
            local += int(2 * area.area() < kSize.area() && worstDifference(old, result) > 0);
            if (!area.empty()) result.paste(old.copy(area));
            QVERIFY2(worstDifference(old, result) == 0, QByteArray::number(seed));
        }
        VERIFY_BELOW(30, local);
    }

    void aChangeNamesTheEditedStep() {
        const Document before =
            documentOf(flat({9, 9}, 0), {makeStep("adjust"), makeStep("detail"), makeStep("crop")});
        const auto changeBy = [&](const std::function<void(Document&)>& edit) {
            Document after = before;
            edit(after);
            const DocumentChange change = changeBetween(before, after);
            return std::pair{before.indexOf(change.step), int(change.area.area())};
        };
        QCOMPARE(changeBy([](Document& document) { document.steps[1].set("amount", 3); }), std::pair(1, 81));
        QCOMPARE(changeBy([](Document& document) { document.steps.erase(document.steps.begin()); }),
                 std::pair(0, 81));
        QCOMPARE(changeBy([](Document& document) { document.steps[2].set("left", 0.5); }), std::pair(2, 81));
        QCOMPARE(changeBy([](Document& document) { document.steps[1].name = "Crisp"; }), std::pair(1, 0));
        QCOMPARE(changeBy([](Document& document) { document.selection = selectEverything(); }),
                 std::pair(-1, 0));
    }
};

EDGEWISE_TEST(ChangeTest)

}  // namespace edgewise

#include "change_test.moc"
