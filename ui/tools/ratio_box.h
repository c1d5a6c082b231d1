#pragma once

#include <QComboBox>

namespace edgewise {

/// The crop's shape: one of the usual ratios, or any that is typed. A ratio is a width and a height, and a
/// null one leaves the shape free.
class RatioBox : public QComboBox {
    Q_OBJECT

public:
    RatioBox();

    /// Sends no signal. `photo` is the ratio that "As the photo" stands for.
    void follow(QSizeF ratio, QSizeF photo);

Q_SIGNALS:
    /// From the list: it may be taken upright or on its side.
    void chosen(QSizeF ratio);
    void typed(QSizeF ratio);
    void failed(const QString& message);
    /// Enter or Escape has ended the typing.
    void left();

protected:
    bool event(QEvent* event) override;

private:
    void takeTyping();

    QSizeF ratio_, photo_;
};

}  // namespace edgewise
