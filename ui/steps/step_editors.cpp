#include "ui/steps/step_editors.h"

#include <QToolButton>

#include "core/document/registry.h"
#include "ui/base/qt_text.h"
#include "ui/steps/basics_page.h"
#include "ui/steps/mask_row.h"

namespace edgewise {

/// The build generates this function from the list in ui/CMakeLists.txt.
std::vector<StepEditorType> listOfEditor();

StepEditors::StepEditors(const EditorContext& context, StepPanel& panel)
    : session_(context.workspace.session),
      tools_(context.tools),
      defaultEditor_(context),
      attachMenu_(new QMenu(&context.workspace.window)) {
    for (const StepType& type : registry().steps.current()) {
        if (canBeAttached(type))
            attachMenu_->addAction(translated(type.label), this, [this, &type] { attachStep(type); });
    }
    for (const StepEditorType& type : listOfEditor()) {
        const auto& kinds =
            registry().developments.newest(type.key) ? registry().developments : registry().steps;
        editors_[kinds[type.key].key] = type.make(context);
    }
    auto* basics = new BasicsPage(context);
    connect(&panel, &StepPanel::stepChosen, this, &StepEditors::activateToolOfStep);
    panel.setPages(basics, basics->makeButtons(),
                   [this](StepPage& page, const StepType& type, StepPage::Slot slot) {
                       switch (slot) {
                           case StepPage::Slot::Top: return editorOf(type).addTopRows(page);
                           case StepPage::Slot::Bottom: return editorOf(type).addBottomRows(page);
                           case StepPage::Slot::Mask:
                               addMaskRow(page, session_, tools_);
                               return addAttachRow(page);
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
    session_.abandon();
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
    const std::optional<Step> step = session_.currentStep();
    step ? editorOf(*step->type).activateTool(*step) : tools_.leaveStep();
}

void StepEditors::attachStep(const StepType& type) {
    const Document document = session_.document();
    const int index = document.indexOf(session_.currentId());
    if (index < 0 || !document.steps[index].canHoldSteps()) return;
    const Step& paste = document.steps[index];
    const Source source = paste.file("source") ? paste.file("source") : document.source;
    session_.abandon();
    session_.previewAttachedStep(paste.id, Step(type).start(source->picture.size()));
    session_.commit(tr("Attach %1").arg(translated(type.label)));
    activateToolOfStep();
}

void StepEditors::addAttachRow(StepPage& page) {
    const Document document = session_.document();
    if (!document.steps.at(document.indexOf(page.id())).canHoldSteps()) return;
    QToolButton* button = addButton(page.addRow(tr("Object")), tr("Attach a step"), [] {});
    button->setToolTip(tr("Adds a step that acts on the pasted object alone, and moves with it."));
    button->setMenu(attachMenu_);
    button->setPopupMode(QToolButton::InstantPopup);
}

}  // namespace edgewise
