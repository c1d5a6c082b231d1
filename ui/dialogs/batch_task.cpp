#include "ui/dialogs/batch_task.h"

#include <QMessageBox>

#include "ui/panels/widgets.h"
#include "ui/session/qt_text.h"

namespace edgewise {
namespace {

void showReport(const Workspace& workspace, const BatchReport& report, const Path& folder) {
    QString summary = QObject::tr("Photos written to %1: %2.").arg(fromPath(folder)).arg(report.written);
    if (!report.failures.empty()) summary += " " + QObject::tr("Failed: %1.").arg(report.failures.size());
    QStringList lines;
    for (const Error& failure : report.failures) {
        const QString cause = toQt(failure.what());
        lines << (failure.remedy() == Remedy::ReplaceExisting
                      ? QObject::tr("%1; tick “Replace earlier results” to replace it").arg(cause)
                      : cause);
    }
    for (const std::string& line : report.warnings) lines << toQt(line);
    reportOnMany(workspace, summary, lines);
}

}  // namespace

void reportOnMany(const Workspace& workspace, const QString& summary, const QStringList& troubles) {
    constexpr int kLinesShown = 3;
    if (troubles.isEmpty()) return workspace.notices.offer(summary, {});
    const QString text = summary + "\n" + troubles.mid(0, kLinesShown).join('\n');
    if (troubles.size() <= kLinesShown) return workspace.notices.showProblem(text);
    const auto showAll = [=] {
        auto* box = new QMessageBox(QMessageBox::NoIcon, {}, summary, QMessageBox::Close, &workspace.window);
        box->setAttribute(Qt::WA_DeleteOnClose);
        box->setTextFormat(Qt::PlainText);
        box->setDetailedText(troubles.join('\n'));
        box->open();
    };
    workspace.notices.offer(text, {{QObject::tr("List all"), showAll}});
}

void startBatch(const Workspace& workspace, const QString& label,
                const std::function<Batch(const std::stop_token&)>& make) {
    const auto work = [=](const std::stop_token& stop, const Progress& progress) -> Tasks::Ending {
        Batch batch = make(stop);
        batch.options.stop = stop;
        batch.options.progress = progress;
        try {
            return [=, folder = batch.folder, report = runBatch(batch)] {
                showReport(workspace, report, folder);
            };
        } catch (const Cancelled&) {
            return [=, folder = fromPath(batch.folder)] {
                workspace.notices.offer(
                    QObject::tr("Cancelled. The photos that were finished are in %1.").arg(folder), {});
            };
        }
    };
    workspace.tasks.start(label, Tasks::Kind::Write, work);
}

}  // namespace edgewise
