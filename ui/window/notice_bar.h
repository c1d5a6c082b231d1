#pragma once

#include <QFrame>
#include <QTimer>

class QBoxLayout;
class QLabel;

namespace edgewise {

struct Answer;

/// A line above the photo that tells or asks something without stopping the work.
class NoticeBar : public QFrame {
    Q_OBJECT

public:
    NoticeBar();

    /// Stays until it is closed or replaced.
    void showProblem(const QString& text);
    void offer(const QString& text, const std::vector<Answer>& answers);
    QString text() const;

private:
    void present(const QString& text, bool problem);

    QLabel* label_;
    QBoxLayout* answers_;
};

}  // namespace edgewise
