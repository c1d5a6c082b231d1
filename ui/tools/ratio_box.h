#pragma once

#include <QComboBox>

namespace edgewise {

/// A combo box for the crop's aspect ratio: one of the usual ones, or any that is typed. A ratio is a width
/// and a height, and a null one leaves the shape free.
class RatioBox : public QComboBox {
    Q_OBJECT

public:
    RatioBox();

    /// Shows `ratio` without sending any of the signals below. `photo` is the ratio that "As the photo"
    /// stands for.
    void follow(QSizeF ratio, QSizeF photo);

Q_SIGNALS:
    /// A ratio was chosen from the list. The receiver may apply it in either orientation.
    void chosen(QSizeF ratio);
    /// A ratio was typed, and applies in the orientation given.
    void typed(QSizeF ratio);
    void failed(const QString& message);
    /// Enter or Escape has ended the typing.
    void typingEnded();

protected:
    bool event(QEvent* event) override;

private:
    void commitTyping();

    QSizeF ratio_, photo_;
};

}  // namespace edgewise
