#include "ui/panels/step_panel.h"

#include <QApplication>
#include <QBoxLayout>
#include <QKeyEvent>
#include <QScrollBar>
#include <QTimer>

namespace edgewise {

bool canMoveStep(const Document& document, StepId id, int places) {
    const Steps steps = document.listOf(id);
    const auto step = std::ranges::find(steps, id, &Step::id);
    const std::ptrdiff_t to = step - steps.begin() + places;
    return step != steps.end() && to >= 0 && to < std::ssize(steps) && !step->crops() && !steps[to].crops();
}

void moveStep(Session& session, StepId id, int places) {
    session.edit(StepPanel::tr("Reorder steps"), [&](Document& document) {
        if (!canMoveStep(document, id, places)) return;
        document.changeListOf(id, [&](Steps&, Steps::iterator step) {
            places > 0 ? std::rotate(step, step + 1, step + 1 + places)
                       : std::rotate(step + places, step, step + 1);
        });
    });
}

StepPanel::StepPanel(Session& session, Tasks& tasks)
    : session_(session),
      tasks_(tasks),
      column_(tightColumn(new QWidget)),
      dropLine_(new QWidget(column_->parentWidget())) {
    setAccessibleName(tr("Steps"));
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::NoFocus);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    // The scroll bar always takes up its room, so that text is not wrapped anew when it becomes needed.
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    verticalScrollBar()->setEnabled(false);
    connect(verticalScrollBar(), &QScrollBar::rangeChanged, this,
            [this](int least, int most) { verticalScrollBar()->setEnabled(most > least); });
    dropLine_->setObjectName("dropLine");
    dropLine_->hide();
    cards_.push_back(makeCard(StepId::None));
    cards_[0].isOpen = cards_[0].isKeptOpen = true;
    column_->addWidget(cards_[0].widget);
    column_->addStretch();
    // It grows at once with a new card, or the rows would be squeezed until the scroll area has noticed.
    column_->setSizeConstraint(QLayout::SetMinimumSize);
    setWidget(column_->parentWidget());
    connect(&session, &Session::changed, this, &StepPanel::follow);
    connect(&session, &Session::opened, this, [this] {
        findings_.clear();
        arrangeCards({});
        shownCurrent_ = StepId::None;
    });
    connect(&thumbnails_, &MaskThumbnails::changed, this, [this] {
        for (const Card& card : cards_) card.header->setThumbnail(thumbnails_.of(card.id));
    });
    qApp->installEventFilter(this);
}

void StepPanel::setPages(QWidget* basics, const std::vector<QWidget*>& buttons,
                         StepPage::CustomRows customRows) {
    customRows_ = std::move(customRows);
    cards_[0].widget->layout()->addWidget(basics_ = basics);
    for (QWidget* button : buttons) cards_[0].header->layout()->addWidget(button);
}

void StepPanel::setFindings(const FindingsByStep& findings) {
    findings_ = findings;
    for (const Card& card : cards_) {
        if (card.page) card.page->showFindings(findings_[card.id]);
    }
}

void StepPanel::renameCurrent() {
    StepHeader& header = *cardOf(session_.currentId())->header;
    ensureWidgetVisible(&header, 0, 0);
    header.rename();
}

std::vector<StepHeader*> StepPanel::headers() const {
    std::vector<StepHeader*> all;
    std::ranges::transform(cards_, std::back_inserter(all), &Card::header);
    return all;
}

QWidget* StepPanel::pageOf(StepId id) const {
    const auto card = std::ranges::find(cards_, id, &Card::id);
    return card == cards_.end() || !card->isOpen ? nullptr : id == StepId::None ? basics_ : card->page;
}

StepPanel::Card* StepPanel::cardOf(StepId id) {
    const auto card = std::ranges::find(cards_, id, &Card::id);
    return card == cards_.end() ? nullptr : &*card;
}

StepPanel::Card StepPanel::makeCard(StepId id) {
    const Card card{id, new QWidget, new StepHeader(session_, id)};
    tightColumn(card.widget)->addWidget(card.header);

    connect(card.header, &StepHeader::arrowClicked, this, [=, this] { setOpen(id, !pageOf(id)); });
    connect(card.header, &StepHeader::clicked, this, [=, this] {
        const bool folds = pageOf(id) && (id == session_.currentId() || id == StepId::None);
        choose(id);
        setOpen(id, !folds);
    });
    connect(card.header, &StepHeader::dragged, this, std::bind_front(&StepPanel::drag, this, id));
    card.header->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(card.header, &QWidget::customContextMenuRequested, this, [=, this](QPoint place) {
        const QPoint onScreen = card.header->mapToGlobal(place);
        choose(id);
        Q_EMIT menuRequested(onScreen);
    });
    return card;
}

void StepPanel::follow() {
    const Document document = session_.document();
    std::vector<const Step*> steps;
    if (document.source.development) steps.push_back(document.source.development.get());
    forEachStep(document.steps, [&](const Step& step) { steps.push_back(&step); });
    arrangeCards(steps);
    if (const StepId current = session_.currentId(); current != shownCurrent_) {
        if (Card* last = cardOf(std::exchange(shownCurrent_, current))) last->isOpen &= last->isKeptOpen;
        if (current != StepId::None) cardOf(current)->isOpen = true;
        reveal(current);
    }
    if (!session_.inGesture()) thumbnails_.follow(document);
    basics_->setVisible(cards_[0].isOpen);
    std::size_t listed = 0;
    for (std::size_t i = 0; i < cards_.size(); ++i) {
        Card& card = cards_[i];
        card.header->setChecked(i > 0 && card.id == shownCurrent_);
        card.header->setOpen(card.isOpen);
        if (i == 0) continue;
        const bool isListed = listed < document.steps.size() && steps[i - 1] == &document.steps[listed];
        listed += isListed ? 1 : 0;
        card.header->follow(*steps[i - 1], !isListed && listed > 0);
        card.header->setThumbnail(thumbnails_.of(card.id));
        followPage(card, *steps[i - 1]);
    }
}

void StepPanel::arrangeCards(const std::vector<const Step*>& steps) {
    if (std::ranges::equal(std::span(cards_).subspan(1), steps, {}, &Card::id, &Step::id)) return;
    std::map<StepId, Card> old;
    for (const Card& card : std::span(cards_).subspan(1)) old.emplace(card.id, card);
    cards_.resize(1);
    for (const Step* step : steps) {
        const auto kept = old.extract(step->id);
        cards_.push_back(kept ? kept.mapped() : makeCard(step->id));
    }
    column_->setEnabled(false);  // Or showing each card would lay all of them out.
    for (const auto& [id, card] : old) discard(card.widget);
    for (int i = 1; i < std::ssize(cards_); ++i) {
        if (column_->itemAt(i)->widget() == cards_[i].widget) continue;
        column_->removeWidget(cards_[i].widget);
        column_->insertWidget(i, cards_[i].widget);
        cards_[i].widget->show();
    }
    column_->setEnabled(true);
    column_->update();
}

void StepPanel::followPage(Card& card, const Step& step) {
    if (card.page && !(card.isOpen && card.page->matches(step))) discard(std::exchange(card.page, nullptr));
    if (card.page) return card.page->follow(step);
    if (!card.isOpen) return;
    card.page = new StepPage(session_, tasks_, step, customRows_);
    connect(card.page, &StepPage::failed, this, &StepPanel::failed);
    card.page->follow(step);
    card.page->showFindings(findings_[step.id]);
    card.widget->layout()->addWidget(card.page);
    card.page->show();
}

void StepPanel::discard(QWidget* widget) {
    const bool hadFocus = widget->isAncestorOf(QApplication::focusWidget());
    retire(widget);
    if (hadFocus) Q_EMIT focusGivenUp();
}

void StepPanel::setOpen(StepId id, bool open) {
    Card* card = cardOf(id);
    if (!card) return;
    card->isOpen = card->isKeptOpen = open;
    follow();
    if (open) reveal(id);
}

void StepPanel::choose(StepId id) {
    if (id == session_.currentId()) return;
    // Nothing is folded or scrolled, because the pointer is on the panel.
    shownCurrent_ = id;
    session_.setCurrent(id);
    Q_EMIT stepChosen();
}

void StepPanel::reveal(StepId id) {
    QTimer::singleShot(0, this, [=, this] {
        // A new size passes from the page to its card, to the column and to the scroll area.
        for (int level = 0; level < 4; ++level)
            QApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
        const Card* card = cardOf(id);
        if (!card) return;
        const QRect place = card->widget->geometry();
        QScrollBar& bar = *verticalScrollBar();
        bar.setValue(std::min(std::max(bar.value(), place.bottom() + 1 - viewport()->height()), place.top()));
    });
}

/// A step moves within its own list, past those of its like whose headers the pointer has passed.
void StepPanel::drag(StepId id, int y, bool isDropped) {
    const Document document = session_.document();
    const Steps siblings = document.listOf(id);
    const int pointer = widget()->mapFromGlobal(QPoint(0, y)).y(), own = cardOf(id)->widget->y();
    int places = 0, gap = own;
    for (const Card& card : cards_) {
        const QRect place = card.widget->geometry();
        const int middle = place.top() + card.header->height() / 2;
        const auto step = std::ranges::find(siblings, card.id, &Step::id);
        if (step == siblings.end() || step->crops()) continue;
        if (place.top() < own && pointer < middle) {
            --places;
            gap = std::min(gap, place.top());
        } else if (place.top() > own && pointer > middle) {
            ++places;
            gap = place.bottom();
        }
    }
    dropLine_->setGeometry(0, gap - 1, widget()->width(), 3);
    dropLine_->setVisible(!isDropped && places != 0 && canMoveStep(document, id, places));
    dropLine_->raise();
    isDropped ? moveStep(session_, id, places) : ensureVisible(0, pointer, 0, 20);
}

/// Watches the whole application, because a page's controls take their clicks themselves.
bool StepPanel::eventFilter(QObject* watched, QEvent* event) {
    const QEvent::Type type = event->type();
    const bool presses = type == QEvent::MouseButtonPress ||
                         (type == QEvent::KeyPress && static_cast<QKeyEvent*>(event)->key() == Qt::Key_Space);
    auto* target = presses || type == QEvent::MouseButtonDblClick ? qobject_cast<QWidget*>(watched) : nullptr;
    if (!target || !widget()->isAncestorOf(target))
        return watched == widget() && QScrollArea::eventFilter(watched, event);
    if (!presses) {
        // The first click may have scrolled a slider under the pointer, which the second must not reset.
        if (!lastPressed_ || !lastPressed_->isVisible()) return false;
        if (target == lastPressed_ && lastPressed_->isOnArrow(*static_cast<QMouseEvent*>(event)))
            return false;
        setOpen(std::ranges::find(cards_, lastPressed_.data(), &Card::header)->id, true);
        lastPressed_->rename();
        return true;
    }
    lastPressed_ = qobject_cast<StepHeader*>(target);
    const auto card = std::ranges::find_if(
        cards_, [&](const Card& each) { return each.page && each.page->isAncestorOf(target); });
    if (card == cards_.end()) return false;
    card->isKeptOpen = true;
    choose(card->id);
    return false;
}

}  // namespace edgewise
