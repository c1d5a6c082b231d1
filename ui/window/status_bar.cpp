#include "ui/window/status_bar.h"

#include <QLabel>
#include <QProgressBar>
#include <QTimer>
#include <QToolButton>

#include "ui/base/qt_text.h"
#include "ui/panels/elided_label.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

QString factsOf(const Picture& photo, Size size) {
    const QString depth =
        photo.depth == 32 ? StatusBar::tr("float") : StatusBar::tr("%1-bit").arg(photo.depth);
    return QString("%1 × %2, %3, %4")
        .arg(size.width)
        .arg(size.height)
        .arg(depth, toQt(photo.spaceName).left(32));
}

}  // namespace

StatusBar::StatusBar(const Session& session, Canvas& canvas, Tasks& tasks)
    : hint_(new ElidedLabel(Qt::ElideRight)) {
    setSizeGripEnabled(false);
    hint_->setContentsMargins(8, 0, 0, 0);
    addWidget(hint_, 1);
    addProgress(tasks);
    addBusyIndicator(session, canvas);

    QLabel* facts = plainLabel();
    auto* zoom = new QToolButton;
    zoom->setAccessibleName(tr("Zoom"));
    zoom->setToolTip(tr("Switch between Fit and 100%"));
    zoom->setFixedWidth(76);
    connect(zoom, &QToolButton::clicked, &canvas,
            [&canvas] { canvas.viewport().isFit() ? canvas.zoomTo(1) : canvas.zoomToFit(); });
    QLabel* quality = plainLabel();
    quality->setFixedWidth(52);
    quality->setToolTip(
        tr("<p>Exact: these are the export's pixels. Draft: they are on their way. Failed: "
           "what you see is out of date.</p>"));
    const auto refresh = [=, this, &session, &canvas] {
        for (QWidget* widget : std::initializer_list<QWidget*>{facts, zoom, quality, hint_})
            widget->setVisible(session.isOpen() && (widget != hint_ || currentMessage().isEmpty()));
        if (!session.isOpen()) return;
        facts->setText(factsOf(session.source()->picture, session.document().framing().size));
        const QString percent = tr("%1%").arg(std::lround(100 * canvas.viewport().zoom()));
        zoom->setText(canvas.viewport().isFit() ? tr("Fit %1").arg(percent) : percent);
        quality->setText(canvas.isExact() ? tr("Exact") : canvas.hasFailed() ? tr("Failed") : tr("Draft"));
    };
    for (QWidget* widget : std::initializer_list<QWidget*>{facts, zoom, quality}) addPermanentWidget(widget);
    connect(&canvas, &Canvas::statusChanged, this, refresh);
    connect(this, &QStatusBar::messageChanged, this, refresh);
    refresh();
}

void StatusBar::addProgress(Tasks& tasks) {
    QLabel* label = plainLabel();
    auto* bar = new QProgressBar;
    bar->setTextVisible(false);
    bar->setFixedWidth(140);
    bar->setAccessibleName(tr("Progress"));
    QToolButton* cancel = iconButton("close", tr("Cancel"));
    connect(cancel, &QToolButton::clicked, this, [this, &tasks] {
        showMessage(tr("%1 was cancelled.").arg(tasks.label()), 6000);
        tasks.cancelLatest();
    });
    const std::array<QWidget*, 3> parts{label, bar, cancel};
    const auto refresh = [=, &tasks] {
        const bool shown = !tasks.label().isEmpty();
        for (QWidget* part : parts) part->setVisible(shown);
        label->setText(tasks.label());
        bar->setMaximum(shown && tasks.progress() < 0 ? 0 : 100);
        bar->setValue(int(100 * tasks.progress()));
    };
    for (QWidget* part : parts) addPermanentWidget(part);
    connect(&tasks, &Tasks::changed, this, refresh);
    refresh();
}

void StatusBar::addBusyIndicator(const Session& session, const Canvas& canvas) {
    auto* bar = new QProgressBar;
    bar->setTextVisible(false);
    bar->setFixedWidth(60);
    bar->setMaximum(0);
    bar->setAccessibleName(tr("Rendering"));
    bar->setToolTip(tr("The exact picture is on its way. You can go on editing; Undo stops it at once."));
    addPermanentWidget(bar);
    bar->hide();
    auto* delay = new QTimer(this);
    delay->setSingleShot(true);
    delay->setInterval(500);
    connect(delay, &QTimer::timeout, bar, &QWidget::show);
    const auto refresh = [=, &session, &canvas] {
        if (session.isOpen() && !canvas.isSettled()) return delay->start();
        delay->stop();
        bar->hide();
    };
    connect(&canvas, &Canvas::statusChanged, this, refresh);
    connect(&session, &Session::opened, this, refresh);
}

void StatusBar::setHint(const QString& text) {
    hint_->setText(text);
}

}  // namespace edgewise
