#include "ui/tools/palette.h"

#include <QGridLayout>
#include <QGuiApplication>
#include <QLabel>
#include <QPainter>
#include <QToolButton>

#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

/// The number of swatches in each row.
constexpr int kSwatches = 7;

struct SwatchRow {
    const char* name;
    std::array<QRgb, kSwatches> colours;
    /// The name of the row's second half, if the row serves two subjects.
    const char* secondName = nullptr;
};

constexpr std::array kSwatchRows{
    SwatchRow{QT_TRANSLATE_NOOP("edgewise::Brush", "Skin"),
              {0xedcdb9, 0xe0b49c, 0xd2a288, 0xba8868, 0x966648, 0x6c4834, 0x483226}},
    SwatchRow{QT_TRANSLATE_NOOP("edgewise::Brush", "Lips"),
              {0xc98784, 0xa85c58, 0xa83040, 0x5c80a4, 0x647c58, 0x7c7044, 0x5c4028},
              QT_TRANSLATE_NOOP("edgewise::Brush", "Eyes")},
    SwatchRow{QT_TRANSLATE_NOOP("edgewise::Brush", "Hair"),
              {0xdcc08c, 0xb4905c, 0xa65c32, 0x7a5236, 0x543a2a, 0x2c2420, 0xa9a6a2}},
    SwatchRow{QT_TRANSLATE_NOOP("edgewise::Brush", "Sky"),
              {0xc4d9ec, 0x93bbe3, 0x5f96d3, 0x36619f, 0x45818e, 0xf0c390, 0xdd9a8b}},
    SwatchRow{QT_TRANSLATE_NOOP("edgewise::Brush", "Foliage"),
              {0xa7bd68, 0x789d45, 0x4f7a37, 0x35553a, 0x8c8b4b, 0xc79a3e, 0xa9572b}},
    SwatchRow{QT_TRANSLATE_NOOP("edgewise::Brush", "Clothes"),
              {0xa82a30, 0xe6c53c, 0x5c6140, 0x2f3a62, 0x5c7ca4, 0x6e3f72, 0x8a7350}},
    SwatchRow{QT_TRANSLATE_NOOP("edgewise::Brush", "Neutral"),
              {0xe6e6e6, 0xe9e3d5, 0xdde1e8, 0xb4b4b4, 0x808080, 0x505050, 0x282828}}};

void showColour(QToolButton& button, const QColor& colour) {
    button.setIcon(swatchIcon(colour, button.iconSize()));
    button.setProperty("colour", colour);
}

}  // namespace

QIcon swatchIcon(const QColor& colour, QSize size) {
    QPixmap pixmap(size * 2);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(QColor(255, 255, 255, 40), 2));  // So that a colour as dark as the panel shows.
    painter.setBrush(colour);
    painter.drawRoundedRect(pixmap.rect().adjusted(1, 1, -1, -1), 5, 5);
    painter.end();
    QIcon icon(pixmap);
    // Without this, a list would tint the icon of its selected item.
    icon.addPixmap(pixmap, QIcon::Selected);
    return icon;
}

QWidget* makePalette(Brush& brush, const std::function<void(const QColor&)>& change) {
    auto* palette = new QWidget;
    palette->setToolTip(
        asToolTip(Brush::tr("Click for the next strokes. Shift-click to change the brush's colour to this, "
                            "with every stroke of it.")));
    auto* grid = new QGridLayout(palette);
    grid->setContentsMargins(0, 0, 0, 0);
    grid->setSpacing(0);
    grid->setColumnMinimumWidth(0, kLabelWidth + 4);
    std::vector<QToolButton*> recent;
    for (int row = 0; row <= std::ssize(kSwatchRows); ++row) {
        const bool isRecent = row == std::ssize(kSwatchRows);
        const QString name = isRecent ? Brush::tr("Recent") : Brush::tr(kSwatchRows[row].name);
        const QString second =
            isRecent || !kSwatchRows[row].secondName ? name : Brush::tr(kSwatchRows[row].secondName);
        grid->addWidget(plainLabel(second == name ? name : name + " · " + second, "quiet"), row, 0);
        for (int i = 0; i < kSwatches; ++i) {
            auto* swatch = new QToolButton;
            swatch->setProperty("role", "swatch");
            swatch->setIconSize({19, 13});
            swatch->setFixedSize(27, 18);
            const QString colourName = i < kSwatches / 2 ? name : second;
            swatch->setAccessibleName(QString("%1 %2").arg(colourName).arg(i + 1));
            isRecent ? recent.push_back(swatch) : showColour(*swatch, kSwatchRows[row].colours[i]);
            QObject::connect(swatch, &QToolButton::clicked, &brush, [=, &brush] {
                const auto colour = swatch->property("colour").value<QColor>();
                if (QGuiApplication::keyboardModifiers() & Qt::ShiftModifier) return change(colour);
                brush.chooseColour(colour, isRecent ? QString() : colourName);
            });
            grid->addWidget(swatch, row, i + 1);
        }
    }
    const auto follow = [=] {
        const QList<QColor> colours = Brush::recentColours();
        for (int i = 0; i < kSwatches; ++i) {
            showColour(*recent[i], colours.value(i, palette->palette().base().color()));
            recent[i]->setEnabled(i < colours.size());
        }
    };
    QObject::connect(&brush, &Brush::changed, palette, follow);
    follow();
    return palette;
}

}  // namespace edgewise
