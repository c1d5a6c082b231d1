#pragma once

#include <QPointer>
#include <QWidget>

namespace edgewise {

struct Answer;

/// Lines that tell or ask something without stopping the work. They float over the foot of the photo, so that
/// their coming and going moves nothing.
class NoticeBar : public QWidget {
    Q_OBJECT

public:
    /// Each topic has a line, which stays until it is closed, withdrawn or replaced.
    enum class Topic { Latest, Writing, Tool, Preview, SecondPreview, Edits, Autosave, Recovery };

    NoticeBar();

    /// `area` must have the bar's parent among its ancestors.
    void floatOver(QWidget& area);

    void showProblem(const QString& text, Topic topic = Topic::Latest);
    void showProblem(const QString& text, Topic topic, const std::vector<Answer>& answers);
    void offer(const QString& text, const std::vector<Answer>& answers, Topic topic = Topic::Latest);
    void withdraw(Topic topic);
    /// Shows what `source` says in its signal `failed`, until its signal `mended`.
    template <class Source>
    void follow(const Source& source, Topic topic) {
        connect(&source, &Source::failed, this,
                [this, topic](const QString& text) { showProblem(text, topic); });
        connect(&source, &Source::mended, this, [this, topic] { withdraw(topic); });
    }
    /// Of all lines.
    QString text() const;

Q_SIGNALS:
    void problemShown(edgewise::NoticeBar::Topic topic);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void present(Topic topic, const QString& text, bool problem, const std::vector<Answer>& answers);
    void place();

    QPointer<QWidget> area_;
    std::map<Topic, QWidget*> lines_;
};

}  // namespace edgewise
