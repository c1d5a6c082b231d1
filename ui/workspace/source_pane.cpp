#include "ui/workspace/source_pane.h"

#include <QBoxLayout>
#include <QPushButton>
#include <QToolButton>

#include "core/document/registry.h"
#include "ui/base/qt_text.h"
#include "ui/panels/elided_label.h"
#include "ui/panels/widgets.h"

namespace edgewise {

SourcePane::SourcePane(Canvas& first) : first_(first), canvas_(new Canvas(session_, &first)) {
    canvas_->setAccessibleName(tr("Second photo"));
    for (const auto& [from, to] : {std::pair{&first, canvas_}, {canvas_, &first}}) {
        connect(from, &Canvas::viewMoved, this, [this, leader = from, follower = to] {
            if (isComparing()) follower->setView(leader->viewport().view());
        });
    }
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setSpacing(0);
    grid->setRowStretch(1, 1);
    // In a comparison the header lies over the photo, so that both photos have the same room.
    connect(&session_, &Session::opened, this, [=, this] {
        grid->removeWidget(canvas_);
        grid->addWidget(canvas_, isComparing_ ? 0 : 1, 0, -1, 1);
    });
    auto* name = new ElidedLabel(Qt::ElideMiddle);
    auto* swap = new QPushButton(tr("Swap"));
    swap->setToolTip(tr("Open this photo, and keep the other here."));
    connect(swap, &QPushButton::clicked, this, &SourcePane::swapRequested);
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
        const int rating = isComparing_ ? session_.document().rating.value_or(0) : 0;
        name->setText(session_.name() + "  " +
                      (rating == kRejected ? tr("rejected") : QString(rating, u'★')));
        paste->setEnabled(!session_.selection().empty());
        for (QWidget* button : {paste, sky}) button->setVisible(!isComparing_);
        swap->setVisible(isComparing_);
        open->setVisible(!isComparing_ && !session_.origin().file.empty());
    });

    auto* bar = new QFrame;
    bar->setObjectName("paneHeader");
    auto* header = new QHBoxLayout(bar);
    header->setContentsMargins(10, 4, 4, 4);
    header->setSpacing(6);
    header->addWidget(name, 1);
    for (QWidget* button : std::initializer_list<QWidget*>{paste, sky, open, swap, dismiss})
        header->addWidget(button);
    grid->addWidget(canvas_, 1, 0);
    grid->addWidget(bar, 0, 0);
    hide();
}

SourcePane::~SourcePane() {
    session_.disconnect();
    delete canvas_;  // Before the session that it refers to.
}

void SourcePane::compareWith(const Document& document, const Path& file) {
    isComparing_ = true;
    session_.open(document, {file});
    canvas_->setView(first_.viewport().view());
}

void SourcePane::showPhoto(const SharedAsset& photo, const QString& file) {
    isComparing_ = false;
    session_.open({.source = photo, .selection = photo->picture.alpha ? selectEverything() : Selection()},
                  {toPath(file)});
}

}  // namespace edgewise
