#include "ui/window/theme.h"

#include <QApplication>
#include <QFile>
#include <QFontDatabase>
#include <QPainter>
#include <QPalette>
#include <QProxyStyle>

namespace edgewise {
namespace {

/// Qt's Fusion style, with a few changes of behaviour and dimmer disabled icons.
class EditorStyle : public QProxyStyle {
public:
    EditorStyle() : QProxyStyle("Fusion") {}

    int styleHint(StyleHint hint, const QStyleOption* option, const QWidget* widget,
                  QStyleHintReturn* data) const override {
        switch (hint) {
            case SH_Slider_AbsoluteSetButtons: return Qt::LeftButton;  // The handle jumps to a click.
            case SH_DialogButtonBox_ButtonsHaveIcons:
            case SH_ComboBox_Popup:
            case SH_UnderlineShortcut:
            case SH_EtchDisabledText: return 0;
            default: return QProxyStyle::styleHint(hint, option, widget, data);
        }
    }

    /// Fusion's own disabled icons are hardly dimmer on a dark ground.
    QPixmap generatedIconPixmap(QIcon::Mode mode, const QPixmap& pixmap,
                                const QStyleOption* option) const override {
        if (mode != QIcon::Disabled) return QProxyStyle::generatedIconPixmap(mode, pixmap, option);
        QPixmap faded = pixmap;
        faded.fill(Qt::transparent);
        QPainter painter(&faded);
        painter.setOpacity(0.3);
        painter.drawPixmap(0, 0, pixmap);
        return faded;
    }
};

QPalette darkPalette() {
    const auto grey = [](int level) { return QColor(level, level, level); };
    QPalette palette(grey(0x42), grey(0x2a));
    palette.setColor(QPalette::Base, grey(0x1e));
    palette.setColor(QPalette::AlternateBase, grey(0x26));
    palette.setColor(QPalette::Dark, grey(0x1a));
    palette.setColor(QPalette::Mid, grey(0x44));
    palette.setColor(QPalette::PlaceholderText, grey(0x9a));
    palette.setColor(QPalette::Highlight, QColor(0x5a, 0xa9, 0xf0));
    palette.setColor(QPalette::HighlightedText, grey(0x10));
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
        palette.setColor(role, grey(0xd8));
        palette.setColor(QPalette::Disabled, role, grey(0x78));
    }
    return palette;
}

}  // namespace

void applyTheme() {
    QApplication::setStyle(new EditorStyle);
    QApplication::setPalette(darkPalette());
    if (QFontDatabase::hasFamily("Inter")) {
        QFont font = QApplication::font();
        font.setFamily("Inter");
        font.setPointSizeF(std::max(font.pointSizeF(), 9.));
        QApplication::setFont(font);
    }
    QFile sheet(":/theme.qss");
    if (sheet.open(QIODevice::ReadOnly)) qApp->setStyleSheet(QString::fromUtf8(sheet.readAll()));
}

}  // namespace edgewise
