#include "ui/steps/step_editors.h"

#include <QLayout>
#include <QToolButton>

#include "core/document/registry.h"
#include "ui/base/qt_text.h"
#include "ui/panels/step_list.h"

namespace edgewise {

/// The build generates this function from the list in ui/CMakeLists.txt.
std::vector<StepEditorType> listOfEditor();

StepEditors::StepEditors(const EditorContext& context, StepPanel& panel)
    : session_(context.workspace.session), tools_(context.tools), defaultEditor_(context) {
    for (const StepEditorType& type : listOfEditor()) {
        const auto& kinds =
            registry().developments.newest(type.key) ? registry().developments : registry().steps;
        editors_[kinds[type.key].key] = type.make(context);
    }
    panel.setCustomRows([this](StepPage& page, const StepType& type, StepPage::Slot slot) {
        switch (slot) {
            case StepPage::Slot::Top: return editorOf(type).addTopRows(page);
            case StepPage::Slot::Bottom: return editorOf(type).addBottomRows(page);
            case StepPage::Slot::Mask: return addMaskRow(page);
        }
    });
    connect(&session_, &Session::opened, this, [this] {
        const std::optional<Step> step = session_.currentStep();
        if (step && !step->crops()) activateToolOfStep();
    });
}

StepEditor& StepEditors::editorOf(const StepType& type) {
    const auto found = editors_.find(type.key);
    return found == editors_.end() ? defaultEditor_ : *found->second;
}

void StepEditors::addStep(const StepType& type) {
    tools_.use(Toolbox::kHand);
    Step step = Step(type).start(session_.source()->picture.size());
    // A document has only one crop, and the crop tool adds it.
    if (type.framing) return editorOf(type).activateTool(step);
    const auto own = std::ranges::find(type.parameters, Parameter::Kind::Area, &Parameter::kind);
    (own == type.parameters.end() ? step.mask : step.selection(own->key)) = session_.selection();
    session_.preview([](Document& document) { document.selection = {}; });
    session_.previewNewStep(step);
    session_.commit(tr("Add %1").arg(translated(type.label)));
    activateToolOfStep();
}

void StepEditors::activateToolOfStep() {
    if (const std::optional<Step> step = session_.currentStep()) editorOf(*step->type).activateTool(*step);
}

void StepEditors::addMaskRow(StepPage& page) {
    const StepId id = page.id();
    QWidget& row = page.addRow(tr("Mask"));
    QToolButton* make = addButton(row, {}, [this, id] {
        if (session_.selection().empty()) return tools_.select(Selector::Target::Mask);
        session_.previewStep(id, [&](Step& step) { step.mask = session_.selection(); });
        session_.preview([](Document& document) { document.selection = {}; });
        session_.commit(tr("Mask from selection"));
        tools_.use(Toolbox::kHand);
    });
    QToolButton* reuse = iconButton("more", tr("Reuse a mask"));
    auto* menu = new QMenu(reuse);
    reuse->setMenu(menu);
    reuse->setPopupMode(QToolButton::InstantPopup);
    connect(menu, &QMenu::aboutToShow, this, [=, this] { listMasks(*menu, id); });
    QToolButton* remove = addButton(row, tr("Remove"), [this, id] {
        session_.editStep(id, tr("Remove mask"), [](Step& step) { step.mask = {}; });
    });
    row.layout()->addWidget(reuse);
    make->setMinimumWidth(make->fontMetrics().horizontalAdvance(tr("Use selection")) + 16);
    page.onStepChanged([=, this](const Step& step) {
        make->setText(!session_.selection().empty() ? tr("Use selection")
                      : step.mask.empty()           ? tr("Limit area…")
                                                    : tr("Edit mask"));
        remove->setEnabled(!step.mask.empty());
        reuse->setEnabled(std::ranges::any_of(session_.document().steps, [&](const Step& other) {
            return other.id != id && !other.mask.empty();
        }));
    });
}

void StepEditors::listMasks(QMenu& menu, StepId id) {
    menu.clear();
    int number = 0;
    for (const Step& other : session_.document().steps) {
        ++number;
        if (other.id == id || other.mask.empty()) continue;
        const QString name = asMenuText(titleOf(other));
        const auto offer = [&](const QString& text, const Selection& mask) {
            menu.addAction(text.arg(number).arg(name), this, [=, this] {
                session_.editStep(id, tr("Reuse mask"), [&](Step& step) { step.mask = mask; });
            });
        };
        offer(tr("As step %1, %2"), other.mask);
        offer(tr("The opposite of step %1, %2"), inverted(other.mask));
    }
}

}  // namespace edgewise
