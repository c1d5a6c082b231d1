#include "ui/tools/mask_menu.h"

#include <QActionGroup>
#include <QColorDialog>
#include <QMenu>
#include <QSettings>
#include <QToolButton>

#include "ui/panels/widgets.h"
#include "ui/tools/palette.h"

namespace edgewise {
namespace {

void showMasksAs(Selector& selector, const MaskDisplay& display) {
    selector.change([&](Selector::Settings& settings) {
        settings.display = display;
        settings.tinted = true;
    });
}

/// The tint follows the dialog, and returns to what it was if that is cancelled.
void askForTint(Selector& selector, QWidget* window) {
    const MaskDisplay before = selector.settings().display;
    auto* dialog = new QColorDialog(before.colour, window);
    dialog->setWindowTitle(Selector::tr("Colour of the tint"));
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    QObject::connect(dialog, &QColorDialog::currentColorChanged, &selector,
                     [&selector](const QColor& colour) { showMasksAs(selector, {.colour = colour}); });
    QObject::connect(dialog, &QColorDialog::colorSelected, &selector, [&selector](const QColor& colour) {
        showMasksAs(selector, {.colour = colour});
        QSettings().setValue("tintColour", colour.name());
    });
    QObject::connect(dialog, &QDialog::rejected, &selector,
                     [&selector, before] { showMasksAs(selector, before); });
    dialog->open();
}

}  // namespace

QToolButton* makeMaskMenu(Selector& selector) {
    if (const QColor kept(QSettings().value("tintColour").toString()); kept.isValid())
        selector.change([&](Selector::Settings& settings) { settings.display.colour = kept; });

    QToolButton* button = iconButton("down", Selector::tr("Show the selection as"));
    button->setIconSize({12, 18});
    auto* menu = new QMenu(button);
    button->setMenu(menu);
    button->setPopupMode(QToolButton::InstantPopup);
    auto* styles = new QActionGroup(menu);
    for (const QString& name :
         {Selector::tr("Tint"), Selector::tr("Black and white"), Selector::tr("On black")}) {
        const auto style = MaskDisplay::Style(styles->actions().size());
        const auto choose = [&selector, style] {
            showMasksAs(selector, {style, selector.settings().display.colour});
        };
        styles->addAction(menu->addAction(name, &selector, choose))->setCheckable(true);
    }
    menu->addSeparator();
    QAction* colour = menu->addAction(Selector::tr("Colour of the tint…"), &selector,
                                      [&selector, button] { askForTint(selector, button->window()); });
    QObject::connect(menu, &QMenu::aboutToShow, &selector, [=, &selector] {
        const MaskDisplay& display = selector.settings().display;
        styles->actions().at(int(display.style))->setChecked(true);
        colour->setIcon(swatchIcon(display.colour, {16, 16}));
    });
    return button;
}

}  // namespace edgewise
