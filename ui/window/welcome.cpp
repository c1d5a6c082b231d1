#include "ui/window/welcome.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"

namespace edgewise {

Welcome::Welcome() : recent_(new QHBoxLayout) {
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::NoFocus);
    QPalette darker = palette();
    darker.setColor(QPalette::Window, darker.dark().color());
    auto* page = new QWidget;
    page->setPalette(darker);

    auto* column = new QVBoxLayout;
    column->setSpacing(10);
    column->addStretch(2);
    column->addWidget(plainLabel("Edgewise", "title"));
    column->addWidget(plainLabel(
        tr("Adjust detail, paint colour and drag to composite. Every edit stays editable."), "quiet"));
    column->addSpacing(14);
    column->addWidget(dropTarget());
    column->addLayout(recent_);
    column->addSpacing(14);
    column->addWidget(plainLabel(tr("Or try a sample"), "heading"));
    column->addLayout(sampleCards());
    column->addStretch(3);
    auto* row = new QHBoxLayout(page);
    row->addStretch();
    row->addLayout(column);
    row->addStretch();
    setWidget(page);
}

QWidget* Welcome::dropTarget() {
    auto* target = new QFrame;
    target->setObjectName("dropTarget");
    target->setMinimumHeight(130);
    auto* open = new QPushButton(tr("Open photos…"));
    open->setProperty("role", "primary");
    open->setMinimumSize(160, 34);
    connect(open, &QPushButton::clicked, this, &Welcome::openRequested);
    auto* folder = new QPushButton(tr("Open a folder…"));
    folder->setMinimumSize(open->minimumSize());
    connect(folder, &QPushButton::clicked, this, &Welcome::folderRequested);
    auto* buttons = new QHBoxLayout;
    buttons->setAlignment(Qt::AlignCenter);
    buttons->setSpacing(10);
    buttons->addWidget(open);
    buttons->addWidget(folder);
    auto* column = new QVBoxLayout(target);
    column->addStretch();
    column->addLayout(buttons);
    column->addWidget(plainLabel(tr("or drop photos, a folder or a project here"), "quiet"), 0,
                      Qt::AlignCenter);
    column->addStretch();
    return target;
}

QLayout* Welcome::sampleCards() {
    auto* row = new QHBoxLayout;
    for (const Sample& sample : samples()) {
        auto* card = new QToolButton;
        card->setObjectName(sample.key);
        card->setProperty("role", "card");
        card->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
        card->setText(sample.title);
        card->setIcon(QIcon(":/samples/" + sample.key + "-card.jpg"));
        card->setIconSize({216, 144});
        connect(card, &QToolButton::clicked, this, [this, sample] { Q_EMIT sampleChosen(sample); });
        row->addWidget(card);
    }
    return row;
}

void Welcome::showEvent(QShowEvent*) {
    while (const std::unique_ptr<QLayoutItem> item{recent_->takeAt(0)}) delete item->widget();
    // The width that the names of the recent files share, in logical pixels.
    constexpr int kRecentWidth = 560;
    const QStringList files = recentFiles().mid(0, 4);
    if (!files.isEmpty()) recent_->addWidget(plainLabel(tr("Recent"), "quiet"));
    for (const QString& file : files) {
        auto* link = new QPushButton(asMenuText(fontMetrics().elidedText(
            QFileInfo(file).fileName(), Qt::ElideMiddle, kRecentWidth / int(files.size()))));
        link->setProperty("role", "link");
        link->setToolTip(asToolTip(file));
        connect(link, &QPushButton::clicked, this, [this, file] { Q_EMIT fileChosen(file); });
        recent_->addWidget(link);
    }
    recent_->addStretch();
}

}  // namespace edgewise
