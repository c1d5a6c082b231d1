#include "ui/workspace/source_pane.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QPushButton>
#include <QToolButton>

#include "core/document/registry.h"
#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"

namespace edgewise {

namespace {

/// A file's name, shortened in the middle where it lacks room.
class NameLabel : public QLabel {
    void paintEvent(QPaintEvent*) override {
        QPainter(this).drawText(rect(), Qt::AlignVCenter,
                                fontMetrics().elidedText(text(), Qt::ElideMiddle, width()));
    }
};

}  // namespace

SourcePane::SourcePane(const Canvas& first) : canvas_(new Canvas(session_, &first)) {
    canvas_->setAccessibleName(tr("Second photo"));
    auto* name = new NameLabel;
    name->setTextFormat(Qt::PlainText);
    name->setProperty("role", "quiet");
    name->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* paste = new QPushButton(tr("Paste in"));
    paste->setToolTip(
        tr("Blend what is selected here into your photo. You can also drag it across with Move."));
    auto* sky = new QPushButton(tr("Use sky"));
    sky->setToolTip(tr("Replace the sky of your photo with this one."));
    connect(sky, &QPushButton::clicked, this, &SourcePane::skyRequested);
    auto* open = new QPushButton(tr("Open instead"));
    QToolButton* dismiss = iconButton("close", tr("Close the second photo"));
    connect(paste, &QPushButton::clicked, this, &SourcePane::pasteRequested);
    connect(open, &QPushButton::clicked, this, [this] {
        Q_EMIT openRequested(fromPath(session_.origin().file));
        session_.close();
    });
    connect(dismiss, &QToolButton::clicked, &session_, &Session::close);
    connect(&session_, &Session::changed, this, [=, this] {
        setVisible(session_.isOpen());
        name->setText(session_.name());
        name->setToolTip(asToolTip(session_.name()));
        paste->setEnabled(!session_.selection().empty());
        open->setVisible(!session_.origin().file.empty());
    });

    auto* header = new QHBoxLayout;
    header->setContentsMargins(10, 4, 4, 4);
    header->setSpacing(6);
    header->addWidget(name, 1);
    for (QWidget* button : std::initializer_list<QWidget*>{paste, sky, open, dismiss})
        header->addWidget(button);
    QBoxLayout* column = tightColumn(this);
    column->addLayout(header);
    column->addWidget(canvas_, 1);
    hide();
}

SourcePane::~SourcePane() {
    session_.disconnect();
    delete canvas_;  // Before the session that it refers to.
}

void SourcePane::showPhoto(const SharedAsset& photo, const QString& file) {
    session_.open({.source = photo, .selection = photo->picture.alpha ? selectEverything() : Selection()},
                  {toPath(file)});
}

}  // namespace edgewise
