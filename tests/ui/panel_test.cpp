// The step panel shows the document, and changes it only when the user does.

#include <QAbstractButton>
#include <QAbstractItemView>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QFileDialog>
#include <QScopeGuard>
#include <QSlider>

#include "core/document/registry.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/shown_values.h"
#include "tests/suite.h"
#include "ui/base/qt_text.h"
#include "ui/panels/step_panel.h"

namespace edgewise {

class PanelTest : public QObject {
    Q_OBJECT

    Scratch scratch_;

    static Document documentWithStep(const char* key) { return documentOf(photoPixels(), {makeStep(key)}); }
    static QDoubleSpinBox& field(const Editor& editor, const QString& name) {
        return *editor.control<QDoubleSpinBox>(name);
    }
    /// Scrolls a control into view, and returns its position on the screen.
    static QPoint placeOf(const Editor& editor, const QString& name) {
        QWidget& widget = *editor.control<QWidget>(name);
        scrollIntoReach(widget);
        return widget.mapToGlobal(QPoint());
    }
    /// The contrast ratio between the lightest and darkest pixels, as the Web Content Accessibility
    /// Guidelines define it, with a gamma of 2.2 for the sRGB curve.
    static double contrastIn(const QImage& image) {
        int darkest = 255, lightest = 0;
        for (int i = 0; i < image.width() * image.height(); ++i) {
            const int grey = qGray(image.pixel(i % image.width(), i / image.width()));
            darkest = std::min(darkest, grey);
            lightest = std::max(lightest, grey);
        }
        return (std::pow(lightest / 255., 2.2) + 0.05) / (std::pow(darkest / 255., 2.2) + 0.05);
    }

private Q_SLOTS:
    void anyStepIsAddedWhileASliderHasTheFocus() {
        for (const StepType& type : registry().steps.current()) {
            Editor editor(documentWithStep("detail"));
            editor.dragSlider("amount", {0.4, 1});
            QVERIFY(editor.slider("amount")->hasFocus());
            editor.addStep(toQt(type.label));
            QCOMPARE(firstMisleadingControl(editor), "");
            QCOMPARE(editor.step().type, &type);
            QCOMPARE(editor.undoSteps(), 2);
            QCOMPARE(editor.session().history().undoText(), "Add " + toQt(type.label));
        }
    }

    void aNewPanelShowsItsOwnValuesAfterOneWasTyped() {
        Editor editor(documentWithStep("adjust"));
        typeInto(field(editor, "Exposure"), "0.7");
        pressKeys(Qt::Key_Return);
        editor.addStep("Tone map");
        QCOMPARE(firstMisleadingControl(editor), "");
    }

    void aTypedValueGoesToItsOwnStepHoweverTheFieldIsLeft() {
        const std::vector<std::function<void(Editor&)>> waysToLeave{
            [](Editor& editor) { editor.addStep("Adjust"); },
            [](Editor& editor) { editor.click("Colour brush"); },
            [](Editor&) { pressKeys(Qt::CTRL | Qt::Key_J); }, [](Editor&) { pressKeys(Qt::Key_Tab); }};
        for (const auto& leave : waysToLeave) {
            Editor editor(documentWithStep("adjust"));
            typeInto(field(editor, "Exposure"), "1.5");
            leave(editor);
            QCOMPARE(editor.session().document().steps.at(0)["exposure"], 1.5);
            QCOMPARE(firstMisleadingControl(editor), "");
        }
    }

    void escapeRevertsWhatWasTyped() {
        Editor editor(documentWithStep("adjust"));
        typeInto(field(editor, "Exposure"), "3");
        pressKeys(Qt::Key_Escape);
        QCOMPARE(firstMisleadingControl(editor), "");
        QCOMPARE(editor.undoSteps(), 0);
    }

    void aNumberMeansTheSameInEveryLocale_data() {
        QTest::addColumn<QString>("locale");
        for (const char* name : {"de_DE", "en_US", "fr_FR", "de_CH"}) QTest::newRow(name) << name;
    }
    void aNumberMeansTheSameInEveryLocale() {
        QFETCH(QString, locale);
        QLocale::setDefault(QLocale(locale));
        const auto restore = qScopeGuard([] { QLocale::setDefault(QLocale::c()); });
        Editor editor(documentWithStep("adjust"));
        for (const auto& [typed, value] :
             {std::pair{"0.5", 0.5}, {"0,25", 0.25}, {"-.75", -0.75}, {"+1,126 EV", 1.13}, {"12", 5.}}) {
            typeInto(field(editor, "Exposure"), typed);
            pressKeys(Qt::Key_Return);
            QCOMPARE(editor.step()["exposure"], value);
            QCOMPARE(firstMisleadingControl(editor), "");
        }
        pressKeys(Qt::CTRL | Qt::Key_E);
        chooseFrom(*editor.control<QComboBox>("Size"), "Reduce the long side to");
        auto& side = *editor.control<QAbstractSpinBox>("Long side");
        for (const auto& [typed, value] : {std::pair{"2.048", 2048}, {"1,600", 1600}, {"799.9", 800}}) {
            typeInto(side, typed);
            pressKeys(Qt::Key_Tab);
            QCOMPARE(side.property("value").toInt(), value);
        }
    }

    void aPresetIsNamedOnlyWhileAllItsValuesHold() {
        Editor editor(documentWithStep("adjust"));
        auto& presets = *editor.control<QComboBox>("Preset");
        QCOMPARE(presets.currentText(), "Default");
        typeInto(field(editor, "Exposure"), "-2.38\r");
        QCOMPARE(presets.currentIndex(), -1);
        chooseFrom(presets, "Punchy");
        QCOMPARE(editor.step()["exposure"], -2.38);
        QCOMPARE(presets.placeholderText(), "Punchy, changed");
        chooseFrom(presets, "Default");
        QCOMPARE(editor.step().values(), makeStep("adjust").values());
        QCOMPARE(presets.currentText(), "Default");
    }

    void theHighlightedRowOfAListCanBeRead() {
        Editor editor(documentWithStep("detail"));
        auto& presets = *editor.control<QComboBox>("Preset");
        openList(presets);
        QAbstractItemView& view = *presets.view();
        const QRect row = view.visualRect(view.currentIndex()).adjusted(2, 2, -2, -2);
        VERIFY_BELOW(4.5, contrastIn(view.viewport()->grab(row).toImage()));
        presets.hidePopup();
    }

    void aClickOnAFieldSelectsItsValue() {
        Editor editor(documentWithStep("detail"));
        clickOn(field(editor, "Amount"));
        typeText("1,5");
        pressKeys(Qt::Key_Return);
        QCOMPARE(editor.step()["amount"], 1 + 1.5);
    }

    void escapeLeavesAFieldSoThatLettersChooseTools() {
        for (const char* typed : {"", "3"}) {
            Editor editor(documentWithStep("detail"));
            typeInto(field(editor, "Amount"), typed);
            pressKeys(Qt::Key_Escape);
            pressKeys(Qt::Key_C);
            QVERIFY(editor.step().type->framing);
        }
    }

    void exportsShortcutWorksFromAField() {
        Editor editor(documentWithStep("detail"));
        typeInto(field(editor, "Amount"), "3");
        pressKeys(Qt::CTRL | Qt::Key_E);
        QVERIFY(editor.findChild<QDialog*>() && editor.step()["amount"] == 1 + 3);
    }

    void startingAPickClearsTheLastErrorAndTheStatusMessage() {
        Editor editor(documentWithStep("deblur"));
        QVERIFY(editor.click("A highlight"));
        editor.drag({{60, 60}});
        QVERIFY(editor.settle() && !editor.notices().text().isEmpty());
        editor.statusBar()->showMessage("Saved");
        QVERIFY(editor.click("A highlight"));
        QCOMPARE(editor.notices().text() + editor.statusBar()->currentMessage(), "");
    }

    void aPresetThatWasChangedIsStillNamed() {
        Editor editor(documentWithStep("detail"));
        QComboBox& presets = *editor.control<QComboBox>("Preset");
        chooseFrom(presets, "Clarity");
        editor.dragSlider("amount", {0.9});
        QCOMPARE(presets.placeholderText(), "Clarity, changed");
    }

    void theFirstStrokeDoesNotMoveThePalette() {
        Editor editor(documentOf(photoPixels()));
        pressKeys(Qt::Key_B);
        const QPoint before = placeOf(editor, "Sky 3");
        editor.drag({{20, 20}, {40, 30}});
        QCOMPARE(placeOf(editor, "Sky 3"), before);
    }

    void aCheckBoxStaysInPlaceWhenClicked() {
        Editor editor(documentWithStep("adjust"));
        const QPoint before = placeOf(editor, "Black and white");
        QVERIFY(editor.click("Black and white") && editor.step().isOn("monochrome"));
        QCOMPARE(placeOf(editor, "Black and white"), before);
    }

    void aNoticeDoesNotShiftTheLayout() {
        Editor editor(documentWithStep("detail"));
        const std::array before{placeOf(editor, "Preset"), placeOf(editor, "Photo")};
        editor.files().open(fromPath(scratch_ / "absent.png"));
        QVERIFY(editor.settle());
        VERIFY_CONTAINS(editor.notices().text(), "absent.png");
        QCOMPARE((std::array{placeOf(editor, "Preset"), placeOf(editor, "Photo")}), before);
    }

    void aFileReadInTheBackgroundReachesItsOwnStep() {
        const QString guide = fromPath(scratch_.write("guide.png", photoPixels()));
        Editor editor(documentOf(photoPixels(), {makeStep("flash"), makeStep("flash").set("radius", 3)}));
        QVERIFY(editor.click("Choose…"));
        auto* dialog = editor.findChild<QFileDialog*>();
        Q_EMIT dialog->fileSelected(guide);
        editor.session().edit({}, [](Document& document) { std::ranges::reverse(document.steps); });
        dialog->reject();
        QVERIFY(editor.settle());
        const Steps steps = editor.session().document().steps;
        QVERIFY(steps.at(0).file("guide") && !steps.at(1).file("guide"));
    }

    void aFileReadInTheBackgroundDoesNotInterruptADrag() {
        const QString guide = fromPath(scratch_.write("slow.png", photoPixels()));
        Editor editor(documentWithStep("flash"));
        editor.onSlider("radius", QEvent::MouseButtonPress, 0.1);
        const double dragged = editor.step()["radius"];
        attachFile(editor.session(), editor.tasks(), editor.step().id, "guide", guide);
        QVERIFY(editor.settle());
        editor.onSlider("radius", QEvent::MouseButtonRelease, 0.1);
        QVERIFY(waitUntil([&] { return bool(editor.step().file("guide")); }));
        QCOMPARE(editor.step()["radius"], dragged);
    }
};

EDGEWISE_TEST(PanelTest)

}  // namespace edgewise

#include "panel_test.moc"
