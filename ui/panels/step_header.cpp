#include "ui/panels/step_header.h"

#include <QApplication>
#include <QBoxLayout>
#include <QCheckBox>
#include <QLineEdit>
#include <QMouseEvent>
#include <QPainter>

#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"
#include "ui/session/step_title.h"

namespace edgewise {
namespace {

/// In screen pixels.
constexpr int kHeaderHeight = 28, kArrowWidth = 26, kSwitchWidth = 30;
constexpr QSize kMaskThumbnail(30, 20);

/// What the title leaves unsaid.
QString factsOf(const Step& step) {
    QStringList facts;
    if (!step.name.empty() && titleOf(step) != translated(step.type->label))
        facts << translated(step.type->label);
    for (const Parameter& parameter : step.declared()) {
        if (parameter.kind == Parameter::Kind::File && step.file(parameter.key) && step.uses(parameter))
            facts << toQt(step.file(parameter.key)->name);
    }
    if (!step.mask.empty() && step.maskLink.group != 0) facts << StepHeader::tr("linked");
    if (step.opacity < 1) facts << StepHeader::tr("%1%").arg(std::lround(100 * step.opacity));
    return facts.join(" · ");
}

/// A field that Escape leaves with its text unmodified.
class NameField : public QLineEdit {
public:
    using QLineEdit::QLineEdit;

protected:
    bool event(QEvent* event) override {
        const bool isKey = event->type() == QEvent::ShortcutOverride || event->type() == QEvent::KeyPress;
        if (!isKey || static_cast<QKeyEvent*>(event)->key() != Qt::Key_Escape) return QLineEdit::event(event);
        event->accept();
        setModified(false);
        if (event->type() == QEvent::KeyPress) Q_EMIT editingFinished();
        return true;
    }
    /// A field sends `editingFinished` by itself only if it was typed in.
    void focusOutEvent(QFocusEvent* event) override {
        QLineEdit::focusOutEvent(event);
        if (event->reason() != Qt::PopupFocusReason) Q_EMIT editingFinished();
    }
};

}  // namespace

StepHeader::StepHeader(Session& session, StepId id) : session_(session), id_(id), title_(tr("Basics")) {
    setCheckable(true);
    setFixedHeight(kHeaderHeight);
    setFocusPolicy(Qt::TabFocus);
    setAttribute(Qt::WA_Hover);
    setAccessibleName(title_);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 4, 0);
    row->setSpacing(4);
    row->addStretch();
    if (!session.isListed(id)) return;
    row->addWidget(switch_ = new QCheckBox);
    switch_->setAccessibleName(tr("On"));
    switch_->setToolTip(tr("Switch the step on or off"));
    switch_->setFocusPolicy(Qt::TabFocus);
    connect(switch_, &QCheckBox::toggled, this, qOverload<>(&QWidget::update));
    connect(switch_, &QCheckBox::clicked, this, [this](bool on) {
        session_.editStep(id_, on ? tr("Switch step on") : tr("Switch step off"),
                          [on](Step& step) { step.enabled = on; });
    });
}

void StepHeader::follow(const Step& step, bool isAttached) {
    if (switch_) switch_->setChecked(step.enabled);
    const QString title = titleOf(step), facts = factsOf(step);
    indent_ = isAttached ? 14 : 0;
    if (std::exchange(title_, title) == title && facts == accessibleDescription()) return;
    setAccessibleName(tr("%1 step").arg(title));
    setAccessibleDescription(facts);
    update();
}

void StepHeader::setThumbnail(const QImage& thumbnail) {
    if (std::exchange(thumbnail_, thumbnail).cacheKey() != thumbnail.cacheKey()) update();
}

void StepHeader::setOpen(bool open) {
    if (std::exchange(isOpen_, open) != open) update();
}

void StepHeader::rename() {
    constexpr int kLongestName = 80;
    if (!switch_ || findChild<QLineEdit*>()) return;
    auto* field = new NameField(title_, this);
    field->setAccessibleName(tr("Name"));
    field->setMaxLength(kLongestName);
    field->setGeometry(rect().adjusted(indent_ + kArrowWidth - 4, 2, -kSwitchWidth, -2));
    field->selectAll();
    field->show();
    field->setFocus();
    connect(field, &QLineEdit::editingFinished, this, [field, this] {
        field->disconnect(this);
        if (field->hasFocus()) setFocus();
        field->deleteLater();
        if (!field->isModified()) return;
        session_.whenIdle([&session = session_, id = id_, name = field->text().simplified().toStdString()] {
            session.edit(tr("Rename step"), [&](Document& document) {
                document.changeListOf(id, [&](Steps&, Steps::iterator step) { step->name = name; });
            });
        });
    });
}

void StepHeader::paintEvent(QPaintEvent*) {
    QPainter painter(this);
    painter.fillRect(rect(), QColor(isChecked() ? 0x2f4c66 : underMouse() ? 0x404040 : 0x363636));
    painter.fillRect(0, 0, width(), 1, QColor(hasFocus() ? 0x5aa9f0 : 0x1e1e1e));
    themedIcon(isOpen_ ? "down" : "right").paint(&painter, indent_ + 7, (height() - 14) / 2, 14, 14);
    QRect room = rect().adjusted(indent_ + kArrowWidth, 0, -kSwitchWidth, 0);
    if (switch_ && !switch_->isChecked()) painter.setOpacity(0.45);
    if (!thumbnail_.isNull()) {
        const QRect place =
            QStyle::alignedRect(Qt::LeftToRight, Qt::AlignRight | Qt::AlignVCenter,
                                thumbnail_.size().scaled(kMaskThumbnail, Qt::KeepAspectRatio), room);
        painter.setRenderHint(QPainter::SmoothPixmapTransform);
        painter.fillRect(place.adjusted(-1, -1, 1, 1), QColor(0x787878));
        painter.drawImage(place, thumbnail_);
        room.setRight(place.left() - 8);
    }
    const auto write = [&](const QString& text, QFont::Weight weight, QColor colour) {
        QFont lettering = font();
        lettering.setWeight(weight);
        painter.setFont(lettering);
        painter.setPen(colour);
        QRect used;
        painter.drawText(room, Qt::AlignVCenter,
                         painter.fontMetrics().elidedText(text, Qt::ElideRight, room.width()), &used);
        room.setLeft(room.left() + used.width() + 8);
    };
    write(title_, QFont::DemiBold, 0xf0f0f0);
    write(accessibleDescription(), QFont::Normal, 0xb0b0b0);
}

bool StepHeader::isOnArrow(const QMouseEvent& event) const {
    return event.position().x() < indent_ + kArrowWidth;
}

void StepHeader::mousePressEvent(QMouseEvent* event) {
    pressY_ = int(event->globalPosition().y());
    if (event->button() == Qt::LeftButton && isOnArrow(*event)) {
        Q_EMIT arrowClicked();
        return;
    }
    QAbstractButton::mousePressEvent(event);
}

void StepHeader::mouseMoveEvent(QMouseEvent* event) {
    const int y = int(event->globalPosition().y());
    isDragged_ |= switch_ && isDown() && std::abs(y - pressY_) >= QApplication::startDragDistance();
    if (!isDragged_) return QAbstractButton::mouseMoveEvent(event);
    setDown(false);
    Q_EMIT dragged(y, false);
}

void StepHeader::mouseReleaseEvent(QMouseEvent* event) {
    QAbstractButton::mouseReleaseEvent(event);
    if (std::exchange(isDragged_, false)) Q_EMIT dragged(int(event->globalPosition().y()), true);
}

/// A button would pass the arrow keys on to its neighbours, and click them.
void StepHeader::keyPressEvent(QKeyEvent* event) {
    event->key() == Qt::Key_Space ? QAbstractButton::keyPressEvent(event) : event->ignore();
}

}  // namespace edgewise
