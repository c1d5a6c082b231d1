#include "ui/dialogs/export_presets.h"

#include <QComboBox>
#include <QHBoxLayout>
#include <QInputDialog>
#include <QPushButton>
#include <QSettings>

#include "core/output/export.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

constexpr const char* kPresetsKey = "exportPresets";
/// The item data role that is true for the user's presets, which can be deleted.
constexpr int kIsUserPresetRole = Qt::UserRole + 1;

QVariantMap userPresets() {
    return QSettings().value(kPresetsKey).toMap();
}

/// Whether the two maps have equal values for all the keys that both have.
bool agree(const QVariantMap& preset, const QVariantMap& values) {
    return std::ranges::all_of(preset.keys(), [&](const QString& key) {
        return !values.contains(key) || preset[key].toString() == values[key].toString();
    });
}

}  // namespace

ExportPresets::ExportPresets() : list_(new QComboBox), remove_(new QPushButton(tr("Delete"))) {
    list_->setAccessibleName(tr("Preset"));
    list_->setPlaceholderText(tr("Custom"));
    list_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    setFocusProxy(list_);
    auto* save = new QPushButton(tr("Save as…"));
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 0, 0);
    row->setSpacing(6);
    row->addWidget(list_, 1);
    for (QPushButton* button : {save, remove_}) {
        button->setAutoDefault(false);
        row->addWidget(button);
    }
    connect(list_, &QComboBox::activated, this, [this] { Q_EMIT chosen(list_->currentData().toMap()); });
    connect(save, &QPushButton::clicked, this, &ExportPresets::askForName);
    connect(remove_, &QPushButton::clicked, this, [this] { store(list_->currentText(), {}); });
    fill();
}

void ExportPresets::fill() {
    const auto builtIn = [](const char* format, int quality, int depth, const char* profile, int longSide,
                            Medium medium, MetadataPolicy kept) {
        return QVariantMap{{"format", format},          {"quality", quality},   {"depth", depth},
                           {"profile", profile},        {"longSide", longSide}, {"print", ""},
                           {"sharpening", int(medium)}, {"metadata", int(kept)}};
    };
    list_->clear();
    list_->addItem(tr("For the web"),
                   builtIn("JPEG", 85, 8, "srgb", 2048, Medium::Screen, MetadataPolicy::AllButLocation));
    list_->addItem(tr("Full-size JPEG"),
                   builtIn("JPEG", 95, 8, "srgb", 0, Medium::None, MetadataPolicy::All));
    list_->addItem(tr("For print"), builtIn("TIFF", 100, 16, "wide", 0, Medium::Paper, MetadataPolicy::All));
    list_->addItem(tr("For more editing"),
                   builtIn("TIFF", 100, 16, "wide", 0, Medium::None, MetadataPolicy::All));
    const QVariantMap own = userPresets();
    for (auto each = own.begin(); each != own.end(); ++each) {
        list_->addItem(each.key(), each.value());
        list_->setItemData(list_->count() - 1, true, kIsUserPresetRole);
    }
    list_->setCurrentIndex(-1);
}

void ExportPresets::follow(const QVariantMap& values) {
    values_ = values;
    int row = list_->currentIndex();
    if (row < 0 || !agree(list_->currentData().toMap(), values)) {
        row = list_->count() - 1;
        while (row >= 0 && !agree(list_->itemData(row).toMap(), values)) --row;
    }
    list_->setCurrentIndex(row);
    remove_->setEnabled(list_->currentData(kIsUserPresetRole).toBool());
}

void ExportPresets::askForName() {
    auto* dialog = new QInputDialog(this);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Save preset"));
    dialog->setLabelText(tr("A name for these choices, such as “For the client”:"));
    connect(dialog, &QInputDialog::textValueSelected, this, [this](const QString& typed) {
        const QString name = typed.simplified();
        if (name.isEmpty()) return;
        if (!userPresets().contains(name)) return store(name, values_);
        ask(this, tr("Replace the preset “%1”?").arg(name), tr("This cannot be undone."),
            {{tr("Replace"), [=, this] { store(name, values_); }, true}});
    });
    dialog->open();
}

void ExportPresets::store(const QString& name, const QVariantMap& values) {
    QVariantMap own = userPresets();
    own.remove(name);
    if (!values.isEmpty()) own.insert(name, values);
    QSettings().setValue(kPresetsKey, own);
    fill();
    list_->setCurrentIndex(list_->findText(name));
    follow(values_);
}

}  // namespace edgewise
