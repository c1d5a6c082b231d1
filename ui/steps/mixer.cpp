#include "core/steps/mixer.h"

#include <QBoxLayout>
#include <QButtonGroup>
#include <QLabel>
#include <QSlider>
#include <QToolButton>

#include "ui/base/qt_text.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// A slider's groove runs through the colours that its ends give.
QString grooveFor(std::size_t band, std::size_t aspect) {
    const auto swatch = [band](std::size_t ahead) {
        return QColor(kMixerBands[(band + ahead) % kMixerBands.size()].swatch);
    };
    const QColor own = swatch(0);
    const std::array<std::array<QColor, 3>, 3> stops{
        {{swatch(kMixerBands.size() - 1), own, swatch(1)},
         {QColor(0x808080), QColor::fromHsv(own.hue(), own.saturation() * 2 / 3, own.value() * 5 / 6), own},
         {own.darker(260), own, own.lighter(150)}}};
    return QString(
               "QSlider::groove:horizontal { background: qlineargradient(x1: 0, x2: 1, stop: 0 %1, stop: 0.5 "
               "%2, stop: 1 %3); }")
        .arg(stops[aspect][0].name(), stops[aspect][1].name(), stops[aspect][2].name());
}

class MixerEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(MixerEditor)

public:
    using StepEditor::StepEditor;

    void addTopRows(StepPage& page) override {
        const std::array titles{tr("Hue"), tr("Saturation"), tr("Lightness")};
        QWidget& row = page.addRow({});
        auto* tabs = new QButtonGroup(&row);
        for (std::size_t aspect = 0; aspect < titles.size(); ++aspect) {
            auto* sliders = new QWidget;
            QBoxLayout* column = tightColumn(sliders, 2);
            for (std::size_t band = 0; band < kMixerBands.size(); ++band) {
                const std::string_view key = kMixerBands[band].keys[aspect];
                QWidget* control = page.control(
                    *page.type().parameter(key), [key](const Step& step) { return step.value(key); },
                    [key](Step& step, const Value& value) { step.set(key, value); });
                control->findChild<QLabel*>()->setText(
                    translated(kMixerBands[band].label));  // The tab says the rest.
                control->findChild<QSlider*>()->setStyleSheet(grooveFor(band, aspect));
                column->addWidget(control);
            }
            page.add(sliders);
            sliders->setVisible(aspect == aspect_);
            QToolButton* tab = addButton(row, titles[aspect], [this, aspect] { aspect_ = aspect; });
            tab->setCheckable(true);
            tab->setChecked(aspect == aspect_);
            tabs->addButton(tab);
            connect(tab, &QToolButton::toggled, sliders, &QWidget::setVisible);
        }
    }

private:
    std::size_t aspect_ = 1;
};

}  // namespace

StepEditorType mixerEditor() {
    return editorFor<MixerEditor>("mixer");
}

}  // namespace edgewise
