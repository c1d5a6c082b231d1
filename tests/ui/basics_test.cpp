// The Basics panel, the history list, and the panels of Curves and the colour mixer.

#include <QAbstractButton>
#include <QAbstractSpinBox>
#include <QListWidget>
#include <QSlider>

#include "tests/fixtures/editor.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/raw_file.h"
#include "tests/suite.h"
#include "ui/panels/colour_wheel.h"
#include "ui/panels/curve_view.h"
#include "ui/panels/step_panel.h"
#include "ui/session/step_title.h"
#include "ui/workspace/toolbox.h"

namespace edgewise {

class BasicsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theBasicSlidersFitASmallScreenAndStayInPlaceWhenDragged() {
        Editor editor(documentOf(photoPixels()), {1366, 700});
        const auto placeOf = [&](const char* key) { return editor.slider(key)->mapTo(&editor, QPoint()); };
        const QPoint before = placeOf("shadows");
        for (const char* key :
             {"exposure", "whites", "blacks", "tint", "clarity", "radius", "p", "sharpen", "denoise"}) {
            QCOMPARE(editor.slider(key)->visibleRegion().boundingRect(), editor.slider(key)->rect());
            const Hash earlier = editor.session().document().hash();
            editor.dragSlider(key, {0.6, 0.7});
            QVERIFY2(editor.session().document().hash() != earlier, key);
            QCOMPARE(placeOf("shadows"), before);
        }
        QStringList titles;
        for (const Step& step : editor.session().document().steps) titles << titleOf(step);
        QCOMPARE(titles.join(' '), "Denoise Adjust Clarity Sharpen");
        QCOMPARE(editor.undoSteps(), 9);
    }

    void neutralIsZeroAndNoSliderMovesAnother() {
        Editor editor(documentOf(photoPixels()));
        const auto positions = [&] {
            QMap<QString, int> all;
            for (const QSlider* each : editor.panel().pageOf(StepId::None)->findChildren<QSlider*>())
                all[each->parent()->objectName()] = each->value();
            return all;
        };
        for (const char* name : {"Contrast", "Saturation", "Clarity"}) {
            QCOMPARE(editor.control<QAbstractSpinBox>(name)->text(), "0.00");
            QCOMPARE(2 * editor.control<QSlider>(name)->value(), editor.control<QSlider>(name)->maximum());
        }
        for (const char* key : {"sharpen", "clarity", "radius", "p", "denoise", "saturation", "sharpen"}) {
            auto expected = positions();
            editor.dragSlider(key, {QString(key) == "radius" ? 0.05 : 0.8});
            expected[key] = positions()[key];
            QCOMPARE(positions(), expected);
        }
    }

    void theGreyPickerBalancesInOneEditAndReturnsToTheTool() {
        Editor editor(
            documentOf(drawn({160, 120}, 3, [](int c, int, int) { return 0.5F + 0.05F * float(c); })));
        pressKeys(Qt::Key_S);
        QVERIFY(editor.click("Pick a grey") && editor.control<QAbstractButton>("Pick a grey")->isChecked());
        editor.drag({{80, 60}});
        QVERIFY(editor.settle() && editor.undoSteps() == 1 && editor.tools().isUsing("select"));
        QVERIFY(!editor.control<QAbstractButton>("Pick a grey")->isChecked());
        const Image result = rendered(editor.session().document());
        VERIFY_BELOW(std::abs(result(0, 80, 60) - result(2, 80, 60)), 0.004);
    }

    void thePhotoStaysInPlaceWhateverTheTool() {
        Editor editor(documentOf(photoPixels({900, 600})));
        const auto place = [&] {
            return QRect(editor.canvas().mapToGlobal(QPoint()), editor.canvas().size());
        };
        const QRect before = place();
        for (const Qt::Key tool :
             {Qt::Key_B, Qt::Key_S, Qt::Key_E, Qt::Key_K, Qt::Key_D, Qt::Key_V, Qt::Key_C, Qt::Key_H}) {
            pressKeys(tool);
            QVERIFY(editor.settle());
            QCOMPARE(place(), before);
        }
    }

    void aMaskedStepIsNoPartOfTheBasics() {
        Step local = makeStep("adjust").set("exposure", -1);
        local.mask = selectEverything();
        Editor editor(documentOf(mapped(photoPixels(), [](float value) { return value / 3; }), {local}));
        editor.clickStep(-1);
        QVERIFY(editor.click("Auto") && editor.settle());
        const Steps steps = editor.session().document().steps;
        QVERIFY(steps.size() == 2 && steps[0] == local && steps[1]["exposure"] > 0);
    }

    void onARawFileTheBasicsDriveTheDevelopment() {
        Editor editor(rawDocumentOf(rawFileOf(photoPixels())), {1366, 700});
        editor.clickStep(-1);
        for (const char* key : {"exposure", "contrast", "highlights", "temperature", "tint"}) {
            QCOMPARE(editor.slider(key)->visibleRegion().boundingRect(), editor.slider(key)->rect());
            const double before = (*editor.session().source().development)[key];
            editor.dragSlider(key, {0.3, 0.2});
            VERIFY_BELOW((*editor.session().source().development)[key], before);
        }
        QVERIFY(editor.session().document().steps.empty() && editor.undoSteps() == 5);

        editor.session().open(documentOf(photoPixels()), {});
        editor.dragSlider("exposure", {0.6, 0.7});
        QVERIFY(editor.session().document().steps.at(0)["exposure"] > 0);
    }

    void autoExposesARawFileInItsDevelopmentAsOneEdit() {
        Editor editor(rawDocumentOf(rawFileOf(mapped(photoPixels(), [](float value) { return value / 2; }))));
        editor.clickStep(-1);
        QVERIFY(editor.click("Auto") && editor.settle());
        const Document document = editor.session().document();
        VERIFY_BELOW(1.5, (*document.source.development)["exposure"]);
        QVERIFY(document.steps.at(0)["exposure"] == 0 && editor.undoSteps() == 1);
    }

    void theHistoryGoesBackAndForthToAnyEdit() {
        Editor editor(documentOf(photoPixels()));
        for (const char* stops : {"0.5\r", "1\r", "2\r"})
            typeInto(*editor.control<QAbstractSpinBox>("Exposure"), stops);
        QVERIFY(editor.click("History"));
        const QListWidget& list = *editor.control<QListWidget>("History");
        QCOMPARE(list.item(1)->text(), "Adjust: Exposure 0.50 EV");
        for (const auto& [row, stops] : {std::pair{1, 0.5}, {3, 2.}}) {
            clickAt(*list.viewport(), list.visualItemRect(list.item(row)).center());
            QCOMPARE(editor.session().document().steps.at(0)["exposure"], stops);
        }
    }

    void aCurvesPointIsAddedDraggedNudgedAndRemoved() {
        Editor editor(documentOf(photoPixels(), {makeStep("curves")}));
        QVERIFY(editor.click("Blue"));
        const CurveView& view = *editor.control<CurveView>("Curve");
        sendMouse(view, QEvent::MouseButtonPress, view.positionOf({0.5, 0.5}));
        for (const QEvent::Type event : {QEvent::MouseMove, QEvent::MouseButtonRelease})
            sendMouse(view, event, view.positionOf({0.5, 0.7}));
        const double dragged = editor.step().points("blue").at(1).y;
        VERIFY_BELOW(std::abs(dragged - 0.7), 0.01);
        QVERIFY(editor.undoSteps() == 1 && editor.step().points("master").size() == 2);
        pressKeys(Qt::Key_Up);
        VERIFY_BELOW(dragged, editor.step().points("blue").at(1).y);
        doubleClickAt(view, view.positionOf({0.5, 0.7}));
        QCOMPARE(editor.step().points("blue").size(), 2U);
    }

    void aGradingWheelSetsHueAndStrengthInOneEdit() {
        Editor editor(documentOf(photoPixels(), {makeStep("grading")}));
        auto& wheel = *editor.control<ColourWheel>("Shadows");
        scrollIntoReach(wheel);
        sendMouse(wheel, QEvent::MouseButtonPress, wheel.positionOf(30, 0.3));
        for (const QEvent::Type event : {QEvent::MouseMove, QEvent::MouseButtonRelease})
            sendMouse(wheel, event, wheel.positionOf(210, 0.8));
        VERIFY_BELOW(std::abs(editor.step()["shadows-hue"] - 210), 3);
        VERIFY_BELOW(std::abs(editor.step()["shadows-strength"] - 0.8), 0.04);
        QCOMPARE(editor.undoSteps(), 1);
    }

    void theMixerShowsOneGroupOfSlidersAtATime() {
        Editor editor(documentOf(photoPixels(), {makeStep("mixer")}));
        QVERIFY(editor.click("Lightness"));
        editor.dragSlider("orange-lightness", {0});
        QCOMPARE(editor.step()["orange-lightness"], -1.);
        QVERIFY_THROWS_EXCEPTION(std::logic_error, editor.slider("orange-hue"));
    }
};

EDGEWISE_TEST(BasicsTest)

}  // namespace edgewise

#include "basics_test.moc"
