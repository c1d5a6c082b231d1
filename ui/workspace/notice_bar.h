#pragma once

#include <QPointer>
#include <QWidget>

namespace edgewise {

struct Answer;

/// Messages and questions that do not block the work, a line each. They float over the bottom of the photo,
/// so that showing or hiding one does not move the layout.
class NoticeBar : public QWidget {
    Q_OBJECT

public:
    /// Each topic has a line, which stays until it is closed, withdrawn or replaced.
    enum class Topic { General, Writing, Tool, Preview, SecondPreview, Edits, Autosave, Recovery, Model };

    NoticeBar();

    /// `area` must have the bar's parent among its ancestors.
    void floatOver(QWidget& area);

    void showProblem(const QString& text, Topic topic = Topic::General);
    void showProblem(const QString& text, Topic topic, const std::vector<Answer>& answers);
    /// Shows a message that is not an error, with a button for each answer.
    void offer(const QString& text, const std::vector<Answer>& answers, Topic topic = Topic::General);
    void withdraw(Topic topic);
    /// Shows the message of each `failed` signal of `source`, and withdraws it at its `errorCleared` signal.
    template <class Source>
    void showFailuresOf(const Source& source, Topic topic) {
        connect(&source, &Source::failed, this,
                [this, topic](const QString& text) { showProblem(text, topic); });
        connect(&source, &Source::errorCleared, this, [this, topic] { withdraw(topic); });
    }
    /// The text of all lines, joined by newlines.
    QString text() const;

Q_SIGNALS:
    void problemShown(edgewise::NoticeBar::Topic topic);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void addLine(Topic topic, const QString& text, bool problem, const std::vector<Answer>& answers);
    void reposition();

    QPointer<QWidget> area_;
    std::map<Topic, QWidget*> lines_;
};

}  // namespace edgewise
