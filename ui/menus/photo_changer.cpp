#include "ui/menus/photo_changer.h"

#include "core/base/parallel.h"
#include "ui/dialogs/batch_task.h"

namespace edgewise {

void PhotoChanger::change(const QString& label, const std::function<QString(int)>& summary,
                          const std::vector<Path>& photos, const Change& change,
                          const std::function<void()>& then) {
    const std::stop_source cancel;
    const auto sharedChange = std::make_shared<const Change>(change);
    std::vector<std::shared_future<void>> writes;
    for (std::size_t i = 0; i < photos.size(); ++i) {
        writes.push_back(shoot_.pendingWrites().add(photos[i], [=, stop = cancel.get_token()] {
            throwIfStopped(stop);
            (*sharedChange)(i, stop);
        }));
    }
    const auto work = [=, this](const std::stop_token& stop, const Progress& progress) {
        const std::stop_callback forwardStop(stop, [source = cancel]() mutable { source.request_stop(); });
        QStringList errors;
        int changed = 0;
        for (std::size_t i = 0; i < photos.size(); ++i) {
            if (!stop.stop_requested()) progress(double(i) / double(photos.size()));
            try {
                namingFile(photos[i], [&] { writes[i].get(); });
                ++changed;
                mailbox_.post([this, photo = photos[i]] { shoot_.refresh({photo}); });
            } catch (const Cancelled&) {
                continue;
            } catch (const Error& failure) {
                errors << withoutFolder(failure, photos[i]);
            }
        }
        QStringList sentences;
        if (summary) sentences << summary(changed);
        if (!errors.isEmpty()) sentences << tr("Left as they are: %1.").arg(errors.size());
        return [=, this] {
            if (!sentences.isEmpty()) reportBatchResult(workspace_, sentences.join(' '), errors);
            if (then) then();
        };
    };
    if (!workspace_.tasks.start(label, Tasks::Kind::Save, work)) std::stop_source(cancel).request_stop();
}

}  // namespace edgewise
