#include "ui/steps/mask_row.h"

#include <QCoreApplication>
#include <QLayout>
#include <QToolButton>

#include "core/document/registry.h"
#include "ui/base/qt_text.h"
#include "ui/session/step_title.h"

namespace edgewise {
namespace {

class MaskRow {
    Q_DECLARE_TR_FUNCTIONS(MaskRow)
};

void linkMask(Session& session, StepId id, Step other, bool isOpposite) {
    session.edit(MaskRow::tr("Link masks"), [&](Document& document) {
        if (!document.find(id)) return;
        if (other.maskLink.group == 0) other.maskLink = {std::uint64_t(newStepId())};
        document.replace(other);
        Step step = *document.find(id);
        step.maskLink = {other.maskLink.group, other.maskLink.isOpposite != isOpposite};
        step.mask = isOpposite ? oppositeMask(other.mask) : other.mask;
        document.replace(step);
    });
}

void fillMaskMenu(QMenu& menu, Session& session, StepId id) {
    menu.clear();
    const std::optional<Step> own = session.step(id);
    if (!own) return;
    const auto offer = [&](const QString& text, const QString& description,
                           const Session::StepChange& change) {
        return menu.addAction(text, &session, [=, &session] { session.editStep(id, description, change); });
    };
    offer(MaskRow::tr("Invert"), MaskRow::tr("Invert mask"), [](Step& step) {
        step.mask = oppositeMask(step.mask);
    })->setEnabled(!own->mask.empty());
    offer(MaskRow::tr("Unlink"), MaskRow::tr("Unlink mask"), [](Step& step) {
        step.maskLink = {};
    })->setEnabled(own->maskLink.group != 0);
    int number = 0;
    for (const Step& other : session.document().listOf(id)) {
        ++number;
        if (other.id == id || other.mask.empty()) continue;
        menu.addSeparator();
        const auto named = [&](const QString& text) {
            return text.arg(number).arg(asMenuText(titleOf(other)));
        };
        for (const bool isOpposite : {false, true}) {
            menu.addAction(named(isOpposite ? MaskRow::tr("Link to the opposite of step %1, %2")
                                            : MaskRow::tr("Link to step %1, %2")),
                           &session, [=, &session] { linkMask(session, id, other, isOpposite); });
        }
        for (const bool isOpposite : {false, true}) {
            offer(named(isOpposite ? MaskRow::tr("Copy the opposite of step %1, %2")
                                   : MaskRow::tr("Copy step %1, %2")),
                  MaskRow::tr("Reuse mask"),
                  [mask = isOpposite ? oppositeMask(other.mask) : other.mask](Step& step) {
                      step.mask = mask;
                      step.maskLink = {};
                  });
        }
    }
}

}  // namespace

void addMaskRow(StepPage& page, Session& session, Toolbox& tools) {
    const StepId id = page.id();
    // The photo's selection does not count in an attached step's pixels.
    const auto hasSelection = [&session, id] {
        return !session.selection().empty() && !session.document().holderOf(id);
    };
    QWidget& row = page.addRow(MaskRow::tr("Mask"));
    QToolButton* make = addButton(row, {}, [=, &session, &tools] {
        if (!hasSelection()) return tools.select(Selector::Target::Mask);
        session.previewStep(id, [&](Step& step) { step.mask = session.selection(); });
        session.preview([](Document& document) { document.selection = {}; });
        session.commit(MaskRow::tr("Mask from selection"));
        tools.use(Toolbox::kHand);
    });
    QToolButton* reuse = iconButton("more", MaskRow::tr("Reuse a mask"));
    auto* menu = new QMenu(reuse);
    reuse->setMenu(menu);
    reuse->setPopupMode(QToolButton::InstantPopup);
    QObject::connect(menu, &QMenu::aboutToShow, menu, [=, &session] { fillMaskMenu(*menu, session, id); });
    QToolButton* remove = addButton(row, MaskRow::tr("Remove"), [&session, id] {
        session.editStep(id, MaskRow::tr("Remove mask"), [](Step& step) { step.mask = {}; });
    });
    row.layout()->addWidget(reuse);
    make->setMinimumWidth(make->fontMetrics().horizontalAdvance(MaskRow::tr("Use selection")) + 16);
    page.onStepChanged([=, &session](const Step& step) {
        make->setText(hasSelection()      ? MaskRow::tr("Use selection")
                      : step.mask.empty() ? MaskRow::tr("Limit area…")
                                          : MaskRow::tr("Edit mask"));
        remove->setEnabled(!step.mask.empty());
        reuse->setEnabled(std::ranges::any_of(session.document().listOf(id),
                                              [](const Step& each) { return !each.mask.empty(); }));
    });
}

}  // namespace edgewise
