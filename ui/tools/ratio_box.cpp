#include "ui/tools/ratio_box.h"

#include <QKeyEvent>
#include <QLineEdit>
#include <QRegularExpression>

#include "core/io/picture.h"
#include "ui/panels/number_field.h"

namespace edgewise {
namespace {

enum Row { kAnyShape, kAsThePhoto };

QString textOf(QSizeF ratio) {
    return QString("%L1 : %L2").arg(ratio.width()).arg(ratio.height()).remove(QLocale().groupSeparator());
}

/// Accepts forms such as "7:5", "7 x 5", "7/5" and "1.4".
std::optional<QSizeF> parseRatio(const QString& text) {
    static const QRegularExpression kSeparator("[:xX×/]");
    const QStringList terms = text.split(kSeparator);
    const double width = parseNumber(terms.front()).value_or(0);
    const double height = parseNumber(terms.value(1, "1")).value_or(0);
    if (terms.size() > 2 || std::min(width, height) <= 0 || std::max(width, height) > kLongestSide)
        return std::nullopt;
    return QSizeF(width, height);
}

}  // namespace

RatioBox::RatioBox() {
    setAccessibleName(tr("Shape"));
    setToolTip(tr("Choose a ratio, or type one such as 7:5."));
    addItem(tr("Any shape"), QSizeF(0, 0));
    addItem(tr("As the photo"));
    for (const QSizeF ratio : {QSizeF(1, 1), {5, 4}, {4, 3}, {7, 5}, {3, 2}, {16, 9}})
        addItem(textOf(ratio), ratio);
    setEditable(true);
    setCompleter(nullptr);
    setMinimumContentsLength(11);

    // What is typed is read here, not looked up in the list.
    disconnect(lineEdit(), &QLineEdit::returnPressed, this, nullptr);
    disconnect(lineEdit(), &QLineEdit::editingFinished, this, nullptr);
    connect(lineEdit(), &QLineEdit::editingFinished, this, &RatioBox::commitTyping);
    connect(lineEdit(), &QLineEdit::returnPressed, this, &RatioBox::typingEnded, Qt::QueuedConnection);
    connect(this, &QComboBox::activated, this,
            [this](int row) { Q_EMIT chosen(row == kAsThePhoto ? photo_ : itemData(row).toSizeF()); });
}

void RatioBox::follow(QSizeF ratio, QSizeF photo) {
    ratio_ = ratio;
    photo_ = photo;
    const bool isPhotos = ratio == photo || ratio == photo.transposed();
    const int row = ratio.isEmpty() ? kAnyShape
                    : isPhotos      ? kAsThePhoto
                                    : std::max(findData(ratio), findData(ratio.transposed()));
    setCurrentIndex(row);
    setEditText(row == kAnyShape || row == kAsThePhoto ? itemText(row) : textOf(ratio));
    lineEdit()->setModified(false);
}

/// While something is being typed, Escape discards the typing and does not reach the crop tool.
bool RatioBox::event(QEvent* event) {
    const QEvent::Type type = event->type();
    if (type == QEvent::FocusIn) selectOnClick(*lineEdit(), *static_cast<QFocusEvent*>(event));
    const bool escapes = (type == QEvent::ShortcutOverride || type == QEvent::KeyPress) &&
                         static_cast<QKeyEvent*>(event)->key() == Qt::Key_Escape;
    if (!escapes || !lineEdit()->isModified()) return QComboBox::event(event);
    if (type == QEvent::KeyPress) {
        follow(ratio_, photo_);
        Q_EMIT typingEnded();
    }
    event->accept();
    return true;
}

void RatioBox::commitTyping() {
    if (!lineEdit()->isModified()) return;
    const QString text = currentText().trimmed();
    follow(ratio_, photo_);
    if (text.isEmpty()) {
        Q_EMIT typed({0, 0});
    } else if (const std::optional<QSizeF> ratio = parseRatio(text)) {
        Q_EMIT typed(*ratio);
    } else {
        Q_EMIT failed(tr("“%1” is not a ratio. Type one such as 7:5 or 2.35.").arg(text));
    }
}

}  // namespace edgewise
