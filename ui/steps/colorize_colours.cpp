#include "ui/steps/colorize_colours.h"

#include <QBoxLayout>
#include <QColorDialog>
#include <QLabel>
#include <QListWidget>
#include <QMenu>
#include <QToolButton>

#include "ui/base/qt_text.h"
#include "ui/panels/parameter_control.h"
#include "ui/tools/palette.h"

namespace edgewise {
namespace {

/// A chip is one entry of the list. These are its largest size and the size of its swatch, in screen pixels.
constexpr QSize kChip{180, 22}, kChipSwatch{16, 14};
/// The colour dialog's distance from the window's bottom right corner.
constexpr QPoint kDialogInset{8, 56};
/// The rows of chips in view, and the width that a chip needs besides its text.
constexpr int kChipRows = 3, kChipPadding = 38;

/// The sliders for the brush's colour in HSV.
const std::array<Parameter, 3> kComponents{{
    {.key = "colour-hue",
     .label = "Hue",
     .help = "Changes the brush's colour, and every stroke of it.",
     .kind = Parameter::Kind::Whole,
     .most = 359,
     .initial = 22,
     .unit = "°"},
    {.key = "colour-saturation",
     .label = "Saturation",
     .help = "Changes the brush's colour, and every stroke of it.",
     .kind = Parameter::Kind::Whole,
     .most = 100,
     .initial = 40,
     .unit = "%"},
    {.key = "colour-value",
     .label = "Brightness",
     .help = "Changes the brush's colour, and every stroke of it. The photo keeps its own light, unless a "
             "recoloured object takes the lightness.",
     .kind = Parameter::Kind::Whole,
     .most = 100,
     .initial = 80,
     .unit = "%"},
}};
/// The value on each slider that corresponds to 1 in QColor.
constexpr std::array<float, 3> kFullScale{360, 100, 100};

std::array<float, 3> hsvOf(const QColor& colour) {
    return {std::max(colour.hsvHueF(), 0.F), colour.hsvSaturationF(), colour.valueF()};
}

}  // namespace

ColourList::ColourList(Session& session, Brush& brush, StepId id)
    : session_(session), brush_(brush), id_(id), list_(makeList()) {
    QBoxLayout* column = tightColumn(this, 4);
    column->addWidget(list_);
    column->addWidget(makeButtons());
    for (int component = 0; component < 3; ++component) addSlider(component);
    column->addWidget(makePalette(brush, [this](const QColor& colour) {
        changeColour(colour);
        session_.commit(tr("Change colour"));
    }));
    connect(&brush, &Brush::changed, this, &ColourList::showBrush);
}

QListWidget* ColourList::makeList() {
    auto* list = new QListWidget;
    list->setAccessibleName(tr("Colours"));
    list->setToolTip(asToolTip(tr(
        "The colours in use. Click one to paint with it or to change it, and double-click to rename it.")));
    list->setFlow(QListView::LeftToRight);
    list->setWrapping(true);
    list->setResizeMode(QListView::Adjust);
    list->setIconSize(kChipSwatch);
    list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list->setFixedHeight(kChipRows * kChip.height() + 8);
    list->setFocusPolicy(Qt::NoFocus);  // Letters are the tools' keys.
    list->setEditTriggers(QAbstractItemView::DoubleClicked);
    list->setContextMenuPolicy(Qt::CustomContextMenu);
    QLabel* advice =
        plainLabel(tr("Choose a colour, then paint a short stroke inside each area of the photo."), "quiet");
    advice->setWordWrap(true);
    advice->setAlignment(Qt::AlignCenter);
    (new QVBoxLayout(list->viewport()))->addWidget(advice);

    connect(list, &QListWidget::itemPressed, this, [=, this](const QListWidgetItem* item) {
        const NamedColour colour = shown_.at(list->row(item));
        brush_.chooseColour(colour.colour, colour.name);
        brush_.setColour(colour.colour, colour.name);
    });
    // Renaming refills the list, so it is queued until the item's editor has finished with the item.
    connect(list, &QListWidget::itemChanged, this, [=, this](const QListWidgetItem* item) {
        QMetaObject::invokeMethod(
            this,
            std::bind_front(&ColourList::rename, this, shown_.at(list->row(item)), item->text().simplified()),
            Qt::QueuedConnection);
    });
    connect(list, &QWidget::customContextMenuRequested, this, &ColourList::showContextMenu);
    return list;
}

QWidget* ColourList::makeButtons() {
    QWidget* row = labelledRow(tr("Colour"));
    change_ = addButton(*row, tr("Change…"), [this] {
        const QColorDialog& dialog = askForColour(tr("Change %1").arg(brush_.namedColourIn(strokes()).name));
        connect(&dialog, &QColorDialog::currentColorChanged, this, &ColourList::changeColour);
        connect(&dialog, &QDialog::accepted, this, [this] { session_.commit(tr("Change colour")); });
        connect(&dialog, &QDialog::rejected, this, [this, old = brush_.colour()] {
            changeColour(old);
            session_.abandon();
        });
    });
    change_->setToolTip(asToolTip(tr("Changes the brush's colour, and every stroke of it.")));
    change_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    change_->setIconSize(kChipSwatch);
    addButton(*row, tr("New…"), [this] {
        connect(&askForColour(tr("New colour")), &QColorDialog::colorSelected, this,
                [this](const QColor& colour) { brush_.chooseColour(colour); });
    })->setToolTip(asToolTip(tr("Any colour, for the next strokes.")));
    return row;
}

void ColourList::addSlider(int component) {
    auto* slider = sliders_.emplace_back(new ParameterControl(kComponents[component]));
    connect(slider, &ParameterControl::moved, this, [this, component](const Value& value) {
        std::array<float, 3> hsv = hsvOf(brush_.colour());
        hsv[component] = float(value.number()) / kFullScale[component];
        changeColour(QColor::fromHsvF(hsv[0], hsv[1], hsv[2]));
    });
    connect(slider, &ParameterControl::ended, this, [this] { session_.commit(tr("Change colour")); });
    connect(&session_, &Session::abandoned, slider, &ParameterControl::cancelGesture);
    layout()->addWidget(slider);
}

Strokes ColourList::strokes() const {
    const std::optional<Step> step = session_.step(id_);
    return step ? step->strokes("strokes") : Strokes();
}

void ColourList::follow() {
    Hash colouring;
    for (const SharedStroke& stroke : strokes())
        colouring.add(stroke->kind).add(stroke->colour).add(stroke->name);
    // Nothing needs updating if only the strokes' shapes have changed, as while one is drawn.
    if (std::exchange(coloursHash_, colouring) == colouring) return;
    if (const std::vector<NamedColour> colours = coloursOf(strokes()); colours != shown_) {
        const QSignalBlocker quiet(list_);
        const std::vector<NamedColour> old = std::exchange(shown_, colours);
        while (list_->count() > std::ssize(colours)) delete list_->takeItem(list_->count() - 1);
        for (int row = 0; row < std::ssize(colours); ++row) {
            if (row < std::ssize(old) && old[row] == colours[row]) continue;
            if (row == list_->count()) list_->addItem(QString());
            QListWidgetItem& item = *list_->item(row);
            item.setText(colours[row].name);
            item.setIcon(swatchIcon(colours[row].colour, kChipSwatch));
            item.setSizeHint(
                {std::min(fontMetrics().horizontalAdvance(item.text()) + kChipPadding, kChip.width()),
                 kChip.height()});
            item.setFlags(item.flags() | Qt::ItemIsEditable);
        }
    }
    list_->viewport()->findChild<QLabel*>()->setVisible(shown_.empty());
    brush_.followStrokes(strokes());
    showBrush();
}

void ColourList::showBrush() {
    const auto current = std::ranges::find(shown_, brush_.namedColourIn(strokes()));
    list_->setCurrentRow(current == shown_.end() ? -1 : int(current - shown_.begin()),
                         QItemSelectionModel::ClearAndSelect);
    change_->setIcon(swatchIcon(brush_.colour(), kChipSwatch));
    const std::array<float, 3> hsv = hsvOf(brush_.colour());
    for (int i = 0; i < 3; ++i) sliders_[i]->setValue(kComponents[i].nearest(hsv[i] * kFullScale[i]));
}

void ColourList::changeColour(const QColor& colour) {
    const NamedColour old = brush_.namedColourIn(strokes());
    brush_.setColour(colour, old.name);
    if (std::ranges::count(shown_, old) == 0) return;
    session_.previewStep(id_, [&](Step& step) {
        replaceColour(step.strokes("strokes"), old, {old.name, colour.rgb() & RGB_MASK});
    });
}

/// If another colour already has the name, the strokes are merged into that colour.
void ColourList::rename(const NamedColour& colour, const QString& name) {
    const auto other = std::ranges::find(shown_, name, &NamedColour::name);
    const NamedColour renamed = other != shown_.end() ? *other
                                : name.isEmpty()      ? colour
                                                      : NamedColour{name, colour.colour};
    coloursHash_.reset();
    // Every item is refreshed, because the name that results may differ from what was typed.
    shown_.clear();
    brush_.setColour(renamed.colour, renamed.name);
    session_.editStep(id_, tr("Rename colour"),
                      [&](Step& step) { replaceColour(step.strokes("strokes"), colour, renamed); });
    follow();
}

void ColourList::showContextMenu(QPoint at) {
    const int row = list_->indexAt(at).row();
    if (row < 0) return;
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addAction(tr("Rename"), this, [=, this] { list_->editItem(list_->item(row)); });
    menu->addAction(tr("Delete its strokes"), this, [this, colour = shown_.at(row)] {
        session_.editStep(id_, tr("Delete %1").arg(colour.name), [&](Step& step) {
            std::erase_if(step.strokes("strokes"),
                          [&](const SharedStroke& stroke) { return colour.has(*stroke); });
        });
    });
    menu->popup(list_->viewport()->mapToGlobal(at));
}

/// The dialog opens over the panel, so that most of the photo stays in view.
QColorDialog& ColourList::askForColour(const QString& title) {
    auto* dialog = new QColorDialog(brush_.colour(), window());
    dialog->setWindowTitle(title);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->adjustSize();
    dialog->move(window()->geometry().bottomRight() - dialog->rect().bottomRight() - kDialogInset);
    dialog->open();
    return *dialog;
}

}  // namespace edgewise
