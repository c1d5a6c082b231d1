#include "ui/workspace/model_offer.h"

#include <QSettings>
#include <QUrl>

#include "core/model/selection_model.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

constexpr NoticeBar::Topic kModelTopic = NoticeBar::Topic::Model;
constexpr const char* kOfferedKey = "modelOffered";

}  // namespace

ModelOffer::ModelOffer(const Workspace& workspace, ObjectPicker& picker)
    : workspace_(workspace), picker_(picker) {
    connect(&picker, &ObjectPicker::modelWanted, this, &ModelOffer::offer);
    connect(&picker, &ObjectPicker::modelUnusable, this, [this](const QString& cause) {
        showProblem(tr("The selection model cannot be used: %1").arg(cause), tr("Download it again"));
    });
}

void ModelOffer::offer(bool insistent) {
    if (!downloading_.expired()) {
        if (insistent) workspace_.showStatus(tr("The selection model is still on its way."));
        return;
    }
    if (!insistent && QSettings().value(kOfferedKey).toBool()) return;
    QSettings().setValue(kOfferedKey, true);
    const PinnedFile file = SelectionModel::published();
    workspace_.notices.offer(tr("Selecting with a click needs a model: SAM 2.1 by Meta, %1 MB, from %2. It "
                                "runs on this computer, and your "
                                "photos never leave it. Without it, strokes select by colour.")
                                 .arg(std::lround(double(file.size) / 1e6))
                                 .arg(QUrl(toQt(file.url)).host()),
                             {{tr("Download"), [this] { download(); }},
                              {tr("Not now"), [this] { workspace_.notices.withdraw(kModelTopic); }}},
                             kModelTopic);
}

void ModelOffer::showProblem(const QString& text, const QString& button) {
    QSettings().setValue(kOfferedKey, true);
    workspace_.notices.showProblem(text, kModelTopic, {{button, [this] { download(); }}});
}

void ModelOffer::download() {
    workspace_.notices.withdraw(kModelTopic);
    const auto token = std::make_shared<bool>();
    downloading_ = token;
    const auto work = [this, token, folder = toPath(modelFolder())](
                          const std::stop_token& stop, const Progress& progress) -> Tasks::Completion {
        try {
            SelectionModel::fetch(folder, {.progress = progress, .stop = stop});
        } catch (const Error& failure) {
            return [this, cause = toQt(describe(failure))] {
                showProblem(tr("The selection model was not downloaded: %1").arg(cause), tr("Try again"));
            };
        }
        return [this] {
            workspace_.showStatus(tr("The selection model is ready."));
            picker_.refresh();
        };
    };
    workspace_.tasks.start(tr("Downloading the model"), Tasks::Kind::Auxiliary, work);
}

}  // namespace edgewise
