// What the window shows of a step besides its values: its name, its version, its findings, and a raw file's
// row.

#include <QAbstractButton>
#include <QAbstractSpinBox>
#include <QLabel>
#include <QLineEdit>
#include <QSlider>

#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/fixtures/shown_values.h"
#include "tests/suite.h"
#include "ui/panels/step_panel.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

class StepListTest : public QObject {
    Q_OBJECT

    static QString caption(const Editor& editor, int row) {
        return editor.panel().headers().at(row + 1)->title();
    }
    /// The text that the panel shows for one of the step's findings.
    static QString reading(const Editor& editor, const QString& key) {
        return editor.findChild<StepPanel*>()->widget()->findChild<QLabel*>(key + "Reading")->text();
    }
    /// A copy of a step or shape type with a version below any in the registry.
    template <class Type>
    static Type older(Type type) {
        type.version = 0;
        return type;
    }

private Q_SLOTS:
    void aStepIsRenamedInPlaceAndThatIsAnEdit() {
        Editor editor(documentOf(photoPixels(), {makeStep("detail")}));
        const auto rename = [&](const QString& name, Qt::Key end) {
            pressKeys(Qt::Key_F2);
            typeText(name);
            pressKeys(end);
            QVERIFY(waitUntil([&] { return !editor.control<QLineEdit>("Name"); }) && editor.settle());
        };
        rename("Bark", Qt::Key_Return);
        QCOMPARE(caption(editor, 0), "Bark");
        QVERIFY(editor.session().hasUnsavedWork());
        rename("Leaves", Qt::Key_Escape);
        QCOMPARE(editor.step().name, "Bark");
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QCOMPARE(caption(editor, 0), "Clarity");
    }

    void stepsAreNamedAfterWhatTheyDoAndWhere() {
        Step sky = makeStep("adjust").set({{"exposure", -0.8}, {"warmth", 0.1}}),
             land = makeStep("adjust").set("warmth", 0.3);
        sky.mask = {{makePart("linear")}};
        land.mask = inverted({{makePart("radial")}});
        const Step copy = makeStep("paste").set("region", selectEverything());
        Editor editor(documentOf(photoPixels(), {Step(copy).set("fill", true), copy,
                                                 makeStep("detail").set("radius", 2), land, sky}));
        QStringList titles;
        for (const StepHeader* header : editor.panel().headers()) titles << header->title();
        QCOMPARE(titles.join(", "), "Basics, Move, Copy, Sharpen, Warm · Surround, Darken · Gradient");
        typeInto(*editor.control<QAbstractSpinBox>("Exposure"), "1\r");
        QCOMPARE(editor.session().history().entries().back().caption(),
                 "Brighten · Gradient: Exposure 1.00 EV");
    }

    void aMasksThumbnailIsWhiteWhereTheStepActs() {
        Step step = makeStep("adjust");
        step.mask = {{makePart("polygon").set("points", Points{{0, 0}, {80, 0}, {80, 120}, {0, 120}})}};
        Document document = documentOf(photoPixels(), {step});
        MaskThumbnails thumbnails;
        for (const int left : {255, 0}) {
            thumbnails.follow(document);
            QVERIFY(waitUntil([&] {
                return !thumbnails.of(step.id).isNull() && qGray(thumbnails.of(step.id).pixel(5, 20)) == left;
            }));
            QCOMPARE(qGray(thumbnails.of(step.id).pixel(55, 20)), 255 - left);
            document.steps[0].mask = inverted(step.mask);
        }
    }

    void severalStepsStayOpenAndTouchingOneMakesItCurrentWithoutMovingIt() {
        Editor editor(documentOf(photoPixels(), {makeStep("denoise"), makeStep("grain")}));
        const Steps steps = editor.session().document().steps;
        editor.dragSlider("width", {0.5});
        editor.clickStep(0);
        QVERIFY(editor.panel().pageOf(steps[0].id) && editor.panel().pageOf(steps[1].id));
        QSlider& width = *editor.slider("width");
        scrollIntoReach(width);
        const QPoint place = width.mapToGlobal(QPoint());
        editor.dragSlider("width", {0.9});
        QVERIFY(editor.settle() && editor.step().id == steps[1].id && editor.step()["width"] > 8);
        QCOMPARE(width.mapToGlobal(QPoint()), place);
    }

    void anAddedStepComesIntoViewAndKeepsTheTool() {
        Editor editor(documentOf(photoPixels()), {1366, 700});
        pressKeys(Qt::Key_S);
        editor.addStep("Denoise");
        QVERIFY(editor.settle() && editor.tools().isUsing("select"));
        QCOMPARE(editor.slider("luminance")->visibleRegion().boundingRect(),
                 editor.slider("luminance")->rect());
    }

    void aStepIsDraggedToAnotherPlace() {
        Editor editor(
            documentOf(photoPixels(), {makeStep("denoise"), makeStep("adjust"), makeStep("grain")}));
        const std::vector<StepHeader*> headers = editor.panel().headers();
        scrollIntoReach(*headers[3]);
        scrollIntoReach(*headers[1]);
        sendMouse(*headers[3], QEvent::MouseButtonPress, {80, 14});
        sendMouse(*headers[3], QEvent::MouseMove, {80, 2});
        for (const QEvent::Type event : {QEvent::MouseMove, QEvent::MouseButtonRelease})
            sendMouse(*headers[1], event, {80, 4});
        QVERIFY(isA(editor.session().document().steps.at(0), "grain") && editor.undoSteps() == 1);
        QCOMPARE(firstMisleadingControl(editor), "");
    }

    void aNameBeingTypedGoesToItsOwnStep() {
        Editor editor(documentOf(photoPixels(), {makeStep("detail"), makeStep("adjust")}));
        pressKeys(Qt::Key_F2);
        typeText("Warm");
        editor.clickStep(0);
        QVERIFY(waitUntil([&] { return caption(editor, 1) == "Warm"; }));
        QCOMPARE(caption(editor, 0), "Clarity");
    }

    void aTypedNameIsCommittedByAnyOtherAction() {
        const std::vector<std::function<void(Editor&)>> waysToLeave{
            [](Editor&) { pressKeys(Qt::CTRL | Qt::Key_J); },
            [](Editor& editor) {
                clickAt(*editor.statusBar(), {200, 8});
            }};
        for (const auto& leave : waysToLeave) {
            Editor editor(documentOf(photoPixels(), {makeStep("detail")}));
            pressKeys(Qt::Key_F2);
            typeText("Bark");
            leave(editor);
            QCOMPARE(editor.step().name, "Bark");
        }
    }

    void anOlderVersionKeepsItsControlsUntilUpdated() {
        StepType retired = older(registry().steps["adjust"]);
        retired.parameters.push_back({.key = "fog", .label = "Fog", .help = "No longer offered."});
        Editor editor(documentOf(photoPixels(), {Step(retired).set("exposure", 1)}));
        editor.dragSlider("fog", {0.5});
        QCOMPARE(editor.step().type, &retired);
        QVERIFY(editor.click("Update"));
        QVERIFY(editor.step().type == &registry().steps["adjust"] && editor.step()["exposure"] == 1);
        QVERIFY(!editor.control<QAbstractButton>("Update") && !editor.control<QWidget>("Fog"));
        QCOMPARE(firstMisleadingControl(editor), "");
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(editor.step().type == &retired && editor.settle() &&
                editor.control<QAbstractButton>("Update"));
    }

    void anOlderMaskIsOfferedAnUpdateToo() {
        const ShapeType retired = older(registry().shapes["invert"]);
        Step step = makeStep("adjust");
        step.mask = {{SelectionPart(retired)}};
        Editor editor(documentOf(photoPixels(), {step}));
        QVERIFY(editor.click("Update"));
        QCOMPARE(editor.step().mask.parts.at(0).type, &registry().shapes["invert"]);
    }

    void findingsAreShownOnlyWhileTheStepIsOn() {
        Editor editor(documentOf(photoPixels(), {makeStep("deblur").set("noise", 1.5), makeStep("adjust")}));
        QVERIFY(editor.settle());
        editor.clickStep(0);
        QCOMPARE(reading(editor, "noise"), "1.50 %");
        pressKeys(Qt::CTRL | Qt::Key_H);
        QVERIFY(editor.settle());
        QCOMPARE(reading(editor, "noise"), "–");
    }

    void aRawFilesDevelopmentIsEditedButStaysFirst() {
        Editor editor({makeAsset("cat.dng", rawFileOf(photoPixels())), {makeStep("detail")}});
        QVERIFY(editor.settle());
        const QImage before = editor.shownPhoto();
        editor.clickStep(0);
        QCOMPARE(caption(editor, 0), "Raw");
        editor.dragSlider("exposure", {0.9});
        editor.canvas().setFocus();
        for (const Qt::Key key : {Qt::Key_Delete, Qt::Key_Down, Qt::Key_H, Qt::Key_J})
            pressKeys(Qt::CTRL | key);
        QCOMPARE(editor.undoSteps(), 1);
        QCOMPARE(firstMisleadingControl(editor), "");
        QVERIFY(editor.settle() && editor.shownPhoto() != before && editor.session().hasUnsavedWork());
        pressKeys(Qt::CTRL | Qt::Key_Z);
        QVERIFY(editor.settle() && editor.shownPhoto() == before);
    }

    void aRawFilesBalanceStartsAsShotAndCanBeDraggedOrPicked() {
        const Image bluish = drawn({160, 120}, 3, [](int c, int, int) { return 0.5F + 0.08F * float(c); });
        Editor editor({makeAsset("wall.dng", rawFileOf(bluish))});
        editor.clickStep(0);
        QVERIFY(editor.settle() && editor.step().is("balance", "shot"));
        editor.dragSlider("temperature", {0.2});
        QVERIFY(editor.step().is("balance", "custom") && editor.step()["temperature"] < 4000);
        QCOMPARE(firstMisleadingControl(editor), "");
        QVERIFY(editor.click("Pick a neutral grey"));
        editor.drag({{80, 60}});
        QVERIFY(editor.settle());
        const Image result = rendered(editor.session().document());
        VERIFY_BELOW(std::abs(result(0, 80, 60) - result(2, 80, 60)), 0.004);
        QCOMPARE(editor.undoSteps(), 2);
    }

    void aChangeNamesItsStepAndArea() {
        Editor editor(documentOf(photoPixels(), {makeStep("detail"), makeStep("adjust")}));
        std::vector<DocumentChange> changes;
        connect(&editor.session(), &Session::changed, &editor,
                [&](const DocumentChange& change) { changes.push_back(change); });
        editor.dragSlider("exposure", {0.9});
        changes.clear();
        editor.session().undo();
        QVERIFY(changes.back().step == editor.step().id && (changes.back().area == Rect{0, 0, 160, 120}));
        editor.session().disconnect(&editor);
    }
};

EDGEWISE_TEST(StepListTest)

}  // namespace edgewise

#include "step_list_test.moc"
