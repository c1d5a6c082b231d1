#pragma once

#include <QPointer>
#include <QScrollArea>

#include "ui/panels/mask_thumbnails.h"
#include "ui/panels/step_header.h"
#include "ui/panels/step_page.h"

namespace edgewise {

/// The basics, a raw file's development and then the steps from first to last, each a header that unfolds
/// its page of controls. Any number can be open. Touching a step makes it the current one.
class StepPanel : public QScrollArea {
    Q_OBJECT

public:
    StepPanel(Session& session, Tasks& tasks);

    /// Takes ownership of the page of basics, and of the buttons for its header. Call it once, before a photo
    /// opens.
    void setPages(QWidget* basics, const std::vector<QWidget*>& buttons, StepPage::CustomRows customRows);
    void setFindings(const FindingsByStep& findings);
    void renameCurrent();

    /// From top to bottom. The first is that of the basics.
    std::vector<StepHeader*> headers() const;
    StepId currentId() const { return shownCurrent_; }
    /// The page of a step or, for `StepId::None`, of the basics. Null while it is folded.
    QWidget* pageOf(StepId id) const;

Q_SIGNALS:
    void failed(const QString& message);
    /// The control that has the focus has gone, so the receiver should take the focus.
    void focusGivenUp();
    /// The user has made another step current.
    void stepChosen();
    /// The user wants the menu for the current step, at this place on the screen.
    void menuRequested(QPoint place);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    struct Card {
        StepId id;
        QWidget* widget;  ///< Holds the header and the page.
        StepHeader* header;
        StepPage* page = nullptr;  ///< It exists only while the card is open.
        bool isOpen = false;
        /// Whether the user has opened or used it. Any other folds when it stops being current.
        bool isKeptOpen = false;
    };

    Card makeCard(StepId id);
    Card* cardOf(StepId id);
    void follow();
    /// Makes a card for each step, in their order, and drops the others.
    void arrangeCards(const std::vector<const Step*>& steps);
    void followPage(Card& card, const Step& step);
    void discard(QWidget* widget);
    void setOpen(StepId id, bool open);
    void choose(StepId id);
    /// Scrolls as much of the card into view as fits, once it has been laid out.
    void reveal(StepId id);
    void drag(StepId id, int y, bool isDropped);

    Session& session_;
    Tasks& tasks_;
    StepPage::CustomRows customRows_;
    FindingsByStep findings_;
    MaskThumbnails thumbnails_;
    QBoxLayout* column_;
    QWidget *basics_ = nullptr, *dropLine_;
    std::vector<Card> cards_;  ///< The first is that of the basics.
    StepId shownCurrent_ = StepId::None;
    QPointer<StepHeader> lastPressed_;
};

/// Whether the step can move by `places` in the list, negative for earlier. The crop must stay last.
bool canMoveStep(const Document& document, StepId id, int places);
/// Moves a step as one undo step, or does nothing if it cannot go there.
void moveStep(Session& session, StepId id, int places);

}  // namespace edgewise
