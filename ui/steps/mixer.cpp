#include "core/steps/mixer.h"

#include <QBoxLayout>
#include <QButtonGroup>
#include <QLabel>
#include <QToolButton>

#include "ui/base/qt_text.h"
#include "ui/panels/parameter_control.h"
#include "ui/panels/slider.h"
#include "ui/steps/step_editor.h"

namespace edgewise {
namespace {

/// The colours that a slider gives along its range. `component` is 0 for hue, 1 for saturation and 2 for
/// lightness.
QList<QColor> trackFor(std::size_t band, std::size_t component) {
    const auto swatch = [band](std::size_t ahead) {
        return QColor(kMixerBands[(band + ahead) % kMixerBands.size()].swatch);
    };
    const QColor own = swatch(0);
    const std::array<QList<QColor>, 3> stops{
        {{swatch(kMixerBands.size() - 1), own, swatch(1)},
         {QColor(0x808080), QColor::fromHsv(own.hue(), own.saturation() * 2 / 3, own.value() * 5 / 6), own},
         {own.darker(260), own, own.lighter(150)}}};
    return stops[component];
}

/// Arranges the Mixer step's sliders in three tabs, for hue, saturation and lightness.
class MixerEditor : public StepEditor {
    Q_DECLARE_TR_FUNCTIONS(MixerEditor)

public:
    using StepEditor::StepEditor;

    void addTopRows(StepPage& page) override {
        const std::array titles{tr("Hue"), tr("Saturation"), tr("Lightness")};
        QWidget& row = page.addRow({});
        auto* tabs = new QButtonGroup(&row);
        for (std::size_t component = 0; component < titles.size(); ++component) {
            auto* sliders = new QWidget;
            QBoxLayout* column = tightColumn(sliders);
            for (std::size_t band = 0; band < kMixerBands.size(); ++band) {
                QWidget* control =
                    page.control(plainControl(*page.type().parameter(kMixerBands[band].keys[component])));
                // The label names only the band, because the tab names the component.
                control->findChild<QLabel*>()->setText(translated(kMixerBands[band].label));
                control->findChild<Slider*>()->setColours(trackFor(band, component));
                column->addWidget(control);
            }
            page.add(sliders);
            sliders->setVisible(component == currentTab_);
            QToolButton* tab =
                addButton(row, titles[component], [this, component] { currentTab_ = component; });
            tab->setCheckable(true);
            tab->setChecked(component == currentTab_);
            tabs->addButton(tab);
            connect(tab, &QToolButton::toggled, sliders, &QWidget::setVisible);
        }
    }

private:
    /// The tab last chosen, on which the next page opens.
    std::size_t currentTab_ = 1;
};

}  // namespace

StepEditorType mixerEditor() {
    return editorFor<MixerEditor>("mixer");
}

}  // namespace edgewise
