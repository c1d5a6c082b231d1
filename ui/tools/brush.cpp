#include "ui/tools/brush.h"

#include <QColorDialog>
#include <QGridLayout>
#include <QLabel>
#include <QPainter>
#include <QSettings>
#include <QToolButton>

#include "ui/panels/widgets.h"
#include "ui/tools/options_bar.h"

namespace edgewise {
namespace {

constexpr int kSwatches = 7;

struct Tones {
    const char* name;
    std::array<QRgb, kSwatches> colours;
};

constexpr std::array kTones{Tones{QT_TRANSLATE_NOOP("edgewise::Brush", "Skin"),
                                  {0xf1cdb7, 0xe5b398, 0xd9a07e, 0xbf8660, 0x97633f, 0x69432b, 0xbd6a68}},
                            Tones{QT_TRANSLATE_NOOP("edgewise::Brush", "Hair"),
                                  {0xdcc08c, 0xb4905c, 0xa65c32, 0x7a5236, 0x543a2a, 0x2c2420, 0xa9a6a2}},
                            Tones{QT_TRANSLATE_NOOP("edgewise::Brush", "Sky"),
                                  {0xc4d9ec, 0x93bbe3, 0x5f96d3, 0x36619f, 0x45818e, 0xf0c390, 0xdd9a8b}},
                            Tones{QT_TRANSLATE_NOOP("edgewise::Brush", "Foliage"),
                                  {0xa7bd68, 0x789d45, 0x4f7a37, 0x35553a, 0x8c8b4b, 0xc79a3e, 0xa9572b}}};

void showColour(QToolButton& button, const QColor& colour) {
    QPixmap pixmap(button.iconSize() * 2);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(QColor(255, 255, 255, 40), 2));  // So that a colour as dark as the panel shows.
    painter.setBrush(colour);
    painter.drawRoundedRect(pixmap.rect().adjusted(1, 1, -1, -1), 5, 5);
    painter.end();
    button.setIcon(pixmap);
    button.setProperty("colour", colour);
}

}  // namespace

QList<QColor> Brush::recentColours() {
    QList<QColor> colours;
    for (const QString& name : QSettings().value("recentColours").toStringList()) colours << QColor(name);
    return colours;
}

void Brush::rememberColour() {
    QStringList names{colour_.name()};
    names += QSettings().value("recentColours").toStringList();
    names.removeDuplicates();
    QSettings().setValue("recentColours", names.mid(0, kSwatches));
    Q_EMIT changed();
}

void Brush::setMode(Mode mode) {
    mode_ = mode;
    Q_EMIT changed();
}

void Brush::setSize(double size) {
    size_ = std::clamp(size, 2., 300.);
    Q_EMIT changed();
}

void Brush::setShowsStrokes(bool shown) {
    showsStrokes_ = shown;
    Q_EMIT changed();
}

void Brush::chooseColour(const QColor& colour) {
    colour_ = colour;
    if (mode_ != Mode::Pick) mode_ = Mode::Paint;
    Q_EMIT colourChosen();
    Q_EMIT changed();
}

QWidget* Brush::makeBar() {
    auto* bar = new OptionsBar;
    const auto showMode = bar->addChoice(
        {{"brush", tr("Paint")},
         {"keep", tr("Keep colour")},
         {"eraser", tr("Erase")},
         {"pointer", tr("Pick a stroke")},
         {"eyedropper", tr("Eyedropper")}},
        [this](int index) { setMode(Mode(index)); }, true);
    ParameterControl* size = bar->addBrushSize([this](double value) { setSize(value); });
    QToolButton* shown = bar->addToggle("eye", tr("Show strokes"), [this](bool on) { setShowsStrokes(on); });
    const auto follow = [=, this] {
        showMode(int(mode_));
        size->setValue(size_);
        shown->setChecked(showsStrokes_);
    };
    connect(this, &Brush::changed, bar, follow);
    follow();
    return bar;
}

QWidget* Brush::makePalette() {
    auto* palette = new QWidget;
    auto* grid = new QGridLayout(palette);
    grid->setContentsMargins(0, 0, 0, 0);
    grid->setSpacing(0);
    grid->setColumnMinimumWidth(0, kLabelWidth + 4);
    std::vector<QToolButton*> recent;
    for (int row = 1; row <= std::ssize(kTones) + 1; ++row) {
        const bool isRecent = row > std::ssize(kTones);
        const QString name = isRecent ? tr("Recent") : tr(kTones[row - 1].name);
        grid->addWidget(plainLabel(name, "quiet"), row, 0);
        for (int i = 0; i < kSwatches; ++i) {
            auto* swatch = new QToolButton;
            swatch->setProperty("role", "swatch");
            swatch->setIconSize({19, 16});
            swatch->setFixedSize(27, 22);
            swatch->setAccessibleName(QString("%1 %2").arg(name).arg(i + 1));
            isRecent ? recent.push_back(swatch) : showColour(*swatch, kTones[row - 1].colours[i]);
            connect(swatch, &QToolButton::clicked, this,
                    [this, swatch] { chooseColour(swatch->property("colour").value<QColor>()); });
            grid->addWidget(swatch, row, i + 1);
        }
    }
    auto* current = new QToolButton;
    current->setText("  " + tr("Choose…"));
    current->setAccessibleName(tr("Brush colour"));
    current->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    current->setIconSize({72, 20});
    connect(current, &QToolButton::clicked, this, [this, palette] {
        auto* dialog = new QColorDialog(colour_, palette->window());
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        connect(dialog, &QColorDialog::colorSelected, this, &Brush::chooseColour);
        dialog->open();
    });
    grid->addWidget(plainLabel(tr("Colour")), 0, 0);
    grid->addWidget(current, 0, 1, 1, kSwatches);

    const auto follow = [=, this] {
        showColour(*current, colour_);
        const QList<QColor> colours = recentColours();
        for (int i = 0; i < kSwatches; ++i) {
            showColour(*recent[i], colours.value(i, palette->palette().base().color()));
            recent[i]->setEnabled(i < colours.size());
        }
    };
    connect(this, &Brush::changed, palette, follow);
    follow();
    return palette;
}

}  // namespace edgewise
