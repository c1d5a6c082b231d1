#include "ui/dialogs/photo_choice.h"

#include "ui/base/qt_text.h"

namespace edgewise {

PhotoChoice::PhotoChoice(std::vector<Path> chosen, std::vector<Path> all, const Path& open)
    : chosen_(std::move(chosen)), all_(std::move(all)) {
    setAccessibleName(tr("Photos"));
    setToolTip(asToolTip(tr("Choose photos in the filmstrip with Ctrl+click and Shift+click.")));
    setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
    const auto nameOf = [](const Path& photo) { return fromPath(photo.filename()); };
    if (!chosen_.empty() && chosen_ != all_)
        addItem(
            chosen_.size() == 1 ? nameOf(chosen_.front()) : tr("The %1 chosen photos").arg(chosen_.size()),
            false);
    addItem(all_.size() == 1
                ? nameOf(all_.front())
                : (std::ranges::count(all_, open) > 0 ? tr("All %1 photos") : tr("The other %1 photos"))
                      .arg(all_.size()),
            true);
    if (chosen_ == std::vector{open}) setCurrentIndex(count() - 1);
}

}  // namespace edgewise
