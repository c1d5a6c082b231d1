// Selecting with the real model, mostly on the sample of a cup of coffee on a saucer.

#include "core/prompting/object_finder.h"
#include "core/base/parallel.h"
#include "core/edit/coverage.h"
#include "core/image/opencv_view.h"
#include "core/render/renderer.h"
#include "core/selections/object.h"
#include "tests/fixtures/model.h"
#include "tests/fixtures/pictures.h"
#include "tests/suite.h"

namespace edgewise {

class ObjectFinderTest : public QObject {
    Q_OBJECT
    using enum SelectionPart::Join;
    using Kind = ObjectHint::Kind;

    static constexpr Point kCoffee{290, 150}, kRim{185, 90}, kSaucer{125, 220}, kSpoon{368, 280},
        kTable{540, 200};

    std::optional<ObjectFinder> finder_;
    RenderCache cache_{64 << 20};
    Document document_;

    Selection after(const std::vector<ObjectHint>& hints, Selection selection = {}) {
        const Renderer renderer(document_, cache_, {});
        for (const ObjectHint& hint : hints) selection = finder_->apply(selection, hint, renderer.input());
        return selection;
    }
    Image coverageOf(const Selection& selection) {
        return renderCoverage(selection, Renderer(document_, cache_, {}).input(),
                              document_.photo().size().rect(), 1);
    }
    /// The names of the selected places on the cup.
    QString partsIn(const Selection& selection) {
        const Image coverage = coverageOf(selection);
        QStringList names;
        for (const auto& [name, at] : {std::pair{"coffee", kCoffee},
                                       {"rim", kRim},
                                       {"saucer", kSaucer},
                                       {"spoon", kSpoon},
                                       {"table", kTable}}) {
            if (coverage(0, int(at.x), int(at.y)) > 0.5F) names << name;
        }
        return names.join(' ');
    }
    cv::Mat1f logitsOf(const Selection& selection) {
        return outlineOfObject(selection.parts.at(0), document_.photo().size()).logits;
    }

private Q_SLOTS:
    void initTestCase() {
        SKIP_WITHOUT_MODEL();
        finder_.emplace(fetchedModelFolder());
    }
    void init() { document_ = documentOf(samplePixels("coffee.png", {0, 0, 600, 400})); }

    void theExtentGoesFromThePartToTheWhole() {
        using enum ObjectHint::Extent;
        Selection selection = after({{.on = {kSaucer}}});
        int smaller = 0;
        for (const ObjectHint::Extent extent : {Part, Middle, Whole}) {
            selection = after({{.kind = Kind::Extent, .extent = extent}}, selection);
            const int area = cv::countNonZero(logitsOf(selection) > 0);
            QVERIFY(selection.parts.size() == 1 && area > std::exchange(smaller, area));
        }
        VERIFY_CONTAINS(partsIn(selection), "saucer");
    }

    void aBoxAndStrokesTakeWhatTheyMark() {
        QCOMPARE(partsIn(after({{.kind = Kind::Box, .box = {168, 14, 410, 310}}})), "rim");
        QCOMPARE(partsIn(after({{.on = {kCoffee, kRim, kSaucer, kSpoon}, .off = {kTable}}})),
                 "coffee rim saucer spoon");
    }

    void addingNeverTakesAwayAndSubtractingNeverAdds() {
        const Selection saucer = after({{.on = {kSaucer}, .extent = ObjectHint::Extent::Middle}}),
                        more = after({{.on = {kSpoon}}, {.on = {kCoffee}}, {.on = {kRim}}}, saucer),
                        less = after({{.on = {kSpoon}, .join = Subtract}}, more);
        QCOMPARE(partsIn(more), "coffee rim saucer spoon");
        QCOMPARE(partsIn(less), "coffee rim saucer");
        QCOMPARE(less.parts.size(), more.parts.size());
        QCOMPARE(cv::countNonZero((logitsOf(saucer) > 2) & (logitsOf(more) <= 0)), 0);
        QCOMPARE(cv::countNonZero((logitsOf(less) > 2) & (logitsOf(more) <= 0)), 0);
    }

    void aClickOnAnInvertedSelectionActsOnWhatIsShown() {
        Selection outside = after({{.kind = Kind::Box, .box = {168, 14, 410, 310}}});
        outside.parts.push_back(makePart("invert"));
        QVERIFY(!partsIn(after({{.on = {kSaucer}, .join = Subtract}}, outside)).contains("saucer"));
        QVERIFY(partsIn(after({{.on = {kRim}}}, outside)).contains("rim"));
    }

    void anObjectIsSubtractedFromOtherShapes() {
        QCOMPARE(partsIn(after({{.on = {kCoffee}, .extent = ObjectHint::Extent::Part, .join = Subtract}},
                               selectEverything())),
                 "rim saucer spoon table");
    }

    void aClickBesideAnObjectSubtractsFromAnEarlierShape() {
        const Selection both = after({{.kind = Kind::Box, .box = {320, 228, 405, 325}}}, selectEverything());
        const ObjectHint click{.on = {{412, 280}}, .join = Subtract};
        VERIFY_BELOW(coverageOf(after({click, click}, both))(0, 412, 280), 0.5);
    }

    void aHintThatMeansNothingChangesNothing() {
        const Selection spoon = after({{.on = {kSpoon}}});
        for (const ObjectHint& hint : {ObjectHint{.on = {{-5, 20}}},
                                       {.on = {{20, 20}}, .join = Subtract},
                                       {.kind = Kind::Box, .box = {700, 0, 800, 9}}})
            QVERIFY(after({hint}, spoon).hash() == spoon.hash());
    }

    void theAnswerDoesNotDependOnTheThreads() {
        const std::vector<ObjectHint> hints{{.on = {kSaucer}}, {.on = {kSpoon}}};
        const Hash expected = after(hints).hash();
        finder_.emplace(fetchedModelFolder());
        Hash alone;
        withThreads(1, [&] { alone = after(hints).hash(); });
        QVERIFY(alone == expected);
    }

    void aSmallThingIsEncodedCloseUp() {
        const Image cup = samplePixels("coffee.png", {0, 0, 600, 400});
        const Image alone = coverageOf(after({{.kind = Kind::Box, .box = {203, 92, 367, 192}}}));
        document_ = documentOf(drawn(
            {3000, 2000}, 3, [&](int c, int x, int y) { return x < 600 && y < 400 ? cup(c, x, y) : 0.4F; }));
        const Selection clicked = after({{.on = {kCoffee}}});
        VERIFY_BELOW(outlineOfObject(clicked.parts.at(0), {3000, 2000}).cellSide(), 4);
        const Image small =
            coverageOf(after({{.kind = Kind::Box, .box = {203, 92, 367, 192}}})).copy(cup.bounds());
        VERIFY_BELOW(cv::norm(asMat(small), asMat(alone), cv::NORM_L1), 0.1 * cv::sum(asMat(alone))[0]);
    }

    void theSubjectAndTheSkyNeedNoHint() {
        QCOMPARE(errorFrom([&] { after({{.kind = Kind::Sky}}); }), "no sky was found; click it instead");
        document_ = {readAsset(Path(EDGEWISE_TEST_DATA) / "looks/photo.jpg")};
        const Image dandelion = coverageOf(after({{.kind = Kind::Subject}})),
                    sky = coverageOf(after({{.kind = Kind::Sky}}));
        QVERIFY(dandelion(0, 470, 330) == 1 && dandelion(0, 900, 30) == 0 && dandelion(0, 1000, 850) == 0);
        QVERIFY(sky(0, 470, 330) == 0 && sky(0, 900, 30) == 1 && sky(0, 1000, 850) == 0);
    }

    void theSkyEndsWithItsMatteAndAClickStillCorrectsIt() {
        document_ = {readAsset(Path(EDGEWISE_TEST_DATA) / "looks/photo.jpg")};
        const Selection sky =
            after({{.kind = Kind::Sky}, {.on = {{1480, 30}}, .join = SelectionPart::Join::Subtract}});
        QVERIFY(sky.parts.size() == 2 && isA(sky.parts[1], "sky"));
        VERIFY_BELOW(0.9, coverageOf(after({{.kind = Kind::Sky}}))(0, 1480, 30));
        VERIFY_BELOW(coverageOf(sky)(0, 1480, 30), 0.1);
    }
};

EDGEWISE_TEST(ObjectFinderTest)

}  // namespace edgewise

#include "object_finder_test.moc"
