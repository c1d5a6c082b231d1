#include "ui/dialogs/batch_task.h"

#include <QMessageBox>

#include "ui/base/qt_text.h"

namespace edgewise {
namespace {

void showReport(const Workspace& workspace, const BatchReport& report, const Path& folder,
                const Answer& replace) {
    QString summary = QObject::tr("Photos written: %1, in %2.").arg(report.written).arg(fromPath(folder));
    QStringList lines;
    int existing = 0;
    for (const Error& failure : report.failures) {
        if (failure.remedy() == Remedy::ReplaceExisting) {
            ++existing;
        } else {
            lines << toQt(failure.what());
        }
    }
    if (report.replaced > 0)
        summary += " " + QObject::tr("Earlier results replaced: %1.").arg(report.replaced);
    if (!lines.isEmpty()) summary += " " + QObject::tr("Failed: %1.").arg(lines.size());
    if (existing > 0)
        summary +=
            " " + QObject::tr("Not written, because earlier results are there already: %1.").arg(existing);
    if (!report.renamed.empty())
        summary += " " + QObject::tr("Numbered like “%1”, because their names belong to other files: %2.")
                             .arg(fromPath(report.renamed.front().filename()),
                                  QString::number(report.renamed.size()));
    if (report.leftOut > 0)
        summary += " " + QObject::tr("Left out, because they are earlier results: %1.").arg(report.leftOut);
    for (const std::string& line : report.warnings) lines << toQt(line);
    reportBatchResult(workspace, summary, lines, existing > 0 ? std::vector{replace} : std::vector<Answer>());
}

}  // namespace

void checkFolder(const Path& folder) {
    Path nearest = absolute(folder).lexically_normal();
    for (std::error_code ignored; !exists(nearest, ignored) && nearest.has_relative_path();)
        nearest = nearest.parent_path();
    if (!isWritableFolder(nearest))
        throw Error(QObject::tr("Nothing can be written in %1.").arg(fromPath(nearest)).toStdString());
}

void reportBatchResult(const Workspace& workspace, const QString& summary, const QStringList& problems,
                       std::vector<Answer> answers) {
    // The notice lists this many problems, and offers a button for the rest.
    constexpr int kLinesShown = 3;
    if (problems.isEmpty() && answers.empty()) return workspace.notices.offer(summary, {});
    const auto showAll = [=] {
        auto* box = new QMessageBox(QMessageBox::NoIcon, {}, summary, QMessageBox::Close, &workspace.window);
        box->setAttribute(Qt::WA_DeleteOnClose);
        box->setTextFormat(Qt::PlainText);
        box->setDetailedText(problems.join('\n'));
        box->open();
    };
    if (problems.size() > kLinesShown) answers.push_back({QObject::tr("List all"), showAll});
    workspace.notices.showProblem((QStringList(summary) + problems.mid(0, kLinesShown)).join('\n'),
                                  NoticeBar::Topic::Writing, answers);
}

void startBatch(const Workspace& workspace, const QString& label,
                const std::function<Batch(const std::stop_token&)>& make) {
    const auto work = [=](const std::stop_token& stop, const Progress& progress) -> Tasks::Completion {
        Batch batch = make(stop);
        const auto replace = [workspace, label, again = batch]() mutable {
            again.options.existing = Existing::Replace;
            startBatch(workspace, label, [again](const std::stop_token&) { return again; });
        };
        batch.options.stop = stop;
        batch.options.progress = progress;
        try {
            return [=, folder = batch.folder, report = runBatch(batch)] {
                showReport(workspace, report, folder, {QObject::tr("Replace them"), replace});
            };
        } catch (const Cancelled&) {
            return [=, folder = fromPath(batch.folder)] {
                workspace.notices.offer(
                    QObject::tr("Cancelled. The photos that were finished are in %1.").arg(folder), {});
            };
        }
    };
    for (const auto topic : {NoticeBar::Topic::General, NoticeBar::Topic::Writing})
        workspace.notices.withdraw(topic);
    workspace.tasks.start(label, Tasks::Kind::Write, work);
}

}  // namespace edgewise
