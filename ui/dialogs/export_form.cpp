#include "ui/dialogs/export_form.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLineEdit>

#include "ui/base/qt_text.h"
#include "ui/dialogs/export_presets.h"
#include "ui/panels/number_field.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

QString keyFor(const FileFormat& format, const char* setting) {
    return toQt(format.extensions.front()) + "/" + setting;
}

}  // namespace

ExportForm::ExportForm(QFormLayout& form, const QString& settingsGroup, QLineEdit* pattern)
    : QObject(&form),
      format_(new QComboBox),
      depth_(new QComboBox),
      profile_(new QComboBox),
      metadata_(new QComboBox),
      quality_(new NumberField(1, 100)),
      longSide_(new NumberField(16, kLongestSide)),
      reduce_(new QCheckBox(tr("Reduce the long side to"))),
      pattern_(pattern) {
    settings_.beginGroup(settingsGroup);
    for (const FileFormat& each : fileFormats()) format_->addItem(toQt(each.name));
    format_->setCurrentText(settings_.value("format").toString());
    quality_->setToolTip(tr("100 is lossless in WebP and JPEG XL."));
    profile_->addItem(tr("The photo's own"), "");
    for (const auto& [label, name] : {std::pair{"sRGB", "srgb"},
                                      {"Display P3", "p3"},
                                      {"Adobe RGB", "adobe"},
                                      {"ProPhoto RGB", "prophoto"},
                                      {"Rec. 2020", "rec2020"}}) {
        profile_->addItem(label, name);
    }
    profile_->addItem(tr("From an ICC file…"));
    selectProfile(settings_.value("profile", "").toString());
    longSide_->setSuffix(tr(" px"));
    longSide_->setAccessibleName(tr("Long side"));
    longSide_->setValue(settings_.value("longSide", 2048).toInt());
    reduce_->setChecked(settings_.value("reduce").toBool());
    longSide_->setEnabled(reduce_->isChecked());
    metadata_->addItem(tr("Keep all"), int(MetadataPolicy::All));
    metadata_->addItem(tr("Keep all but the location"), int(MetadataPolicy::AllButLocation));
    metadata_->addItem(tr("Remove all"), int(MetadataPolicy::None));
    metadata_->setToolTip(
        tr("Camera data, location, copyright, rating and keywords. The colour profile and the DPI always "
           "stay."));
    metadata_->setCurrentIndex(metadata_->findData(
        int(!settings_.value("metadata", true).toBool()  ? MetadataPolicy::None
            : settings_.value("location", true).toBool() ? MetadataPolicy::All
                                                         : MetadataPolicy::AllButLocation)));

    auto* size = new QHBoxLayout;
    size->setSpacing(8);
    size->addWidget(reduce_);
    size->addWidget(longSide_, 1);
    const int firstRow = form.rowCount();
    form.addRow(tr("&Format"), format_);
    form.addRow(tr("&Quality"), quality_);
    form.addRow(tr("&Depth"), depth_);
    form.addRow(tr("Colour &profile"), profile_);
    form.addRow(tr("Size"), size);
    form.addRow(tr("&Metadata"), metadata_);

    followFormat();
    connect(format_, &QComboBox::currentIndexChanged, this, &ExportForm::followFormat);
    connect(profile_, &QComboBox::activated, this, &ExportForm::chooseProfileFile);
    connect(reduce_, &QCheckBox::toggled, longSide_, &QWidget::setEnabled);
    connect(reduce_, &QCheckBox::toggled, this, &ExportForm::changed);
    for (NumberField* field : {quality_, longSide_})
        connect(field, &NumberField::valueChanged, this, &ExportForm::changed);
    for (QComboBox* list : {depth_, profile_, metadata_})
        connect(list, &QComboBox::activated, this, &ExportForm::changed);
    addPresets(form, firstRow);
}

void ExportForm::addPresets(QFormLayout& form, int row) {
    if (pattern_) {
        pattern_->setText(settings_.value("pattern", pattern_->text()).toString());
        connect(pattern_, &QLineEdit::textChanged, this, &ExportForm::changed);
    }
    auto* presets = new ExportPresets;
    form.insertRow(row, tr("P&reset"), presets);
    connect(presets, &ExportPresets::chosen, this, &ExportForm::setValues);
    connect(this, &ExportForm::changed, presets, [=, this] { presets->follow(values()); });
    presets->follow(values());
}

QVariantMap ExportForm::values() const {
    QVariantMap values{{"format", format_->currentText()}, {"quality", int(quality_->value())},
                       {"depth", depth_->currentData()},   {"profile", profile_->currentData()},
                       {"longSide", longSide()},           {"metadata", metadata_->currentData()}};
    if (pattern_) values["pattern"] = pattern_->text();
    return values;
}

void ExportForm::setValues(const QVariantMap& values) {
    {
        const QSignalBlocker whole(this);
        format_->setCurrentText(values["format"].toString());
        quality_->setValue(values["quality"].toInt());
        depth_->setCurrentIndex(std::max(0, depth_->findData(values["depth"].toInt())));
        selectProfile(values["profile"].toString());
        reduce_->setChecked(values["longSide"].toInt() > 0);
        if (reduce_->isChecked()) longSide_->setValue(values["longSide"].toInt());
        metadata_->setCurrentIndex(std::max(0, metadata_->findData(values["metadata"].toInt())));
        if (pattern_) pattern_->setText(values.value("pattern", pattern_->text()).toString());
    }
    Q_EMIT changed();
}

const FileFormat& ExportForm::format() const {
    return fileFormats()[format_->currentIndex()];
}

void ExportForm::setFormat(const FileFormat& format) {
    format_->setCurrentText(toQt(format.name));
}

void ExportForm::followFormat() {
    const bool lossy = format().defaultQuality != 0;
    quality_->setEnabled(lossy);
    quality_->setValue(lossy ? settings_.value(keyFor(format(), "quality"), format().defaultQuality).toInt()
                             : 100);
    depth_->clear();
    if (format().depths.size() > 1) depth_->addItem(tr("The photo's own"), 0);
    for (const int depth : format().depths) {
        const bool isFloat = depth == 32 || format().kind == FileFormat::Kind::Exr;
        depth_->addItem((isFloat ? tr("%1-bit float") : tr("%1-bit")).arg(depth), depth);
    }
    depth_->setCurrentIndex(
        std::max(0, depth_->findData(settings_.value(keyFor(format(), "depth")).toInt())));
    depth_->setEnabled(depth_->count() > 1);
    Q_EMIT changed();
}

void ExportForm::chooseProfileFile() {
    if (profile_->currentData().isValid()) return;
    profile_->setCurrentIndex(0);
    chooseFile(profile_, tr("Colour profile"), tr("ICC profiles (*.icc *.icm *.ICC *.ICM)"),
               [this](const QString& file) {
                   selectProfile(file);
                   Q_EMIT changed();
               });
}

void ExportForm::selectProfile(const QString& nameOrFile) {
    if (!nameOrFile.isEmpty() && profile_->findData(nameOrFile) < 0) {
        profile_->insertItem(profile_->count() - 1, QFileInfo(nameOrFile).fileName(), nameOrFile);
    }
    profile_->setCurrentIndex(nameOrFile.isEmpty() ? 0 : profile_->findData(nameOrFile));
}

int ExportForm::longSide() const {
    return reduce_->isChecked() ? int(longSide_->value()) : 0;
}

ExportOptions ExportForm::options() const {
    const QString profile = profile_->currentData().toString();
    return {.depth = depth_->currentData().toInt(),
            .quality = int(quality_->value()),
            .profile = profile.isEmpty() ? nullptr : Profile::find(toPath(profile)),
            .longSide = longSide(),
            .metadata = MetadataPolicy(metadata_->currentData().toInt())};
}

void ExportForm::saveSettings() {
    settings_.setValue("format", format_->currentText());
    if (pattern_) settings_.setValue("pattern", pattern_->text());
    settings_.setValue(keyFor(format(), "quality"), int(quality_->value()));
    settings_.setValue(keyFor(format(), "depth"), depth_->currentData());
    settings_.setValue("profile", profile_->currentData());
    settings_.setValue("reduce", reduce_->isChecked());
    settings_.setValue("longSide", int(longSide_->value()));
    const auto kept = MetadataPolicy(metadata_->currentData().toInt());
    settings_.setValue("metadata", kept != MetadataPolicy::None);
    settings_.setValue("location", kept == MetadataPolicy::All);
}

}  // namespace edgewise
