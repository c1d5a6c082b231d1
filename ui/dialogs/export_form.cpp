#include "ui/dialogs/export_form.h"

#include <QComboBox>
#include <QFileInfo>
#include <QFormLayout>
#include <QLineEdit>

#include "ui/base/qt_text.h"
#include "ui/dialogs/export_presets.h"
#include "ui/dialogs/export_rows.h"
#include "ui/panels/number_field.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

QString keyFor(const FileFormat& format, const char* setting) {
    return toQt(format.extensions.front()) + "/" + setting;
}

/// The profile's name that stands for `ExportOptions::keepsGamut`.
constexpr const char* kWideProfile = "wide";

}  // namespace

ExportForm::ExportForm(QFormLayout& form, const QString& settingsGroup, QLineEdit* pattern)
    : QObject(&form),
      format_(new QComboBox),
      depth_(new QComboBox),
      profile_(new QComboBox),
      sharpening_(new QComboBox),
      metadata_(new QComboBox),
      quality_(new NumberField(1, 100)),
      size_(new SizeRow),
      watermark_(new WatermarkRow),
      copyright_(new QLineEdit),
      pattern_(pattern) {
    settings_.beginGroup(settingsGroup);
    for (const FileFormat& each : fileFormats()) format_->addItem(toQt(each.name));
    quality_->setSuffix(tr(" % quality"));
    quality_->setToolTip(tr("100 is lossless in WebP and JPEG XL."));
    profile_->addItem(tr("The photo's own; sRGB for a raw file"), "");
    profile_->addItem(tr("The photo's own; wide gamut for a raw file"), kWideProfile);
    for (const auto& [label, name] : {std::pair{"sRGB", "srgb"},
                                      {"Display P3", "p3"},
                                      {"Adobe RGB", "adobe"},
                                      {"ProPhoto RGB", "prophoto"},
                                      {"Rec. 2020", "rec2020"}}) {
        profile_->addItem(label, name);
    }
    profile_->addItem(tr("From an ICC file…"));
    sharpening_->addItems({tr("None"), tr("For the screen"), tr("For paper")});
    copyright_->setPlaceholderText(tr("The photo's own"));
    copyright_->setMaxLength(200);
    metadata_->addItem(tr("Keep all metadata"), int(MetadataPolicy::All));
    metadata_->addItem(tr("Keep all but the location"), int(MetadataPolicy::AllButLocation));
    metadata_->addItem(tr("Remove other metadata"), int(MetadataPolicy::None));
    metadata_->setToolTip(
        tr("Camera data, location, copyright, rating and keywords. The colour profile and the DPI always "
           "stay."));

    const int firstRow = form.rowCount();
    form.addRow(tr("Format"),
                sideBySide({{format_, tr("Format")}, {quality_, tr("Quality")}, {depth_, tr("Depth")}}));
    form.addRow(tr("Colour &profile"), profile_);
    form.addRow(tr("&Size"), size_);
    form.addRow(tr("Sh&arpening"), sharpening_);
    form.addRow(tr("Copyright"), sideBySide({{copyright_, tr("Copyright")}, {metadata_, tr("Metadata")}}));
    form.addRow(tr("&Watermark"), watermark_);

    loadSettings();
    connect(format_, &QComboBox::currentIndexChanged, this, &ExportForm::followFormat);
    connect(profile_, &QComboBox::activated, this, &ExportForm::chooseProfileFile);
    connect(quality_, &NumberField::valueChanged, this, &ExportForm::changed);
    connect(copyright_, &QLineEdit::textEdited, this, &ExportForm::changed);
    for (const ExportRow* row : {size_, watermark_})
        connect(row, &ExportRow::changed, this, &ExportForm::changed);
    for (QComboBox* list : {depth_, profile_, sharpening_, metadata_})
        connect(list, &QComboBox::activated, this, &ExportForm::changed);
    addPresets(form, firstRow);
}

void ExportForm::loadSettings() {
    format_->setCurrentText(settings_.value("format").toString());
    followFormat();
    selectProfile(settings_.value("profile", "").toString());
    QVariantMap rows = settings_.value("rows").toMap();
    if (settings_.value("reduce").toBool()) rows["longSide"] = settings_.value("longSide");
    for (ExportRow* row : {size_, watermark_}) row->setValues(rows);
    sharpening_->setCurrentIndex(std::clamp(settings_.value("sharpening").toInt(), 0, int(Medium::Paper)));
    copyright_->setText(
        QSettings().value("copyright").toString());  // It is the same for every kind of export.
    metadata_->setCurrentIndex(metadata_->findData(
        int(!settings_.value("metadata", true).toBool()  ? MetadataPolicy::None
            : settings_.value("location", true).toBool() ? MetadataPolicy::All
                                                         : MetadataPolicy::AllButLocation)));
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
    QVariantMap values{{"format", format_->currentText()},
                       {"quality", int(quality_->value())},
                       {"depth", depth_->currentData()},
                       {"profile", profile_->currentData()},
                       {"sharpening", sharpening_->currentIndex()},
                       {"metadata", metadata_->currentData()}};
    for (const ExportRow* row : {size_, watermark_}) values.insert(row->values());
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
        for (ExportRow* row : {size_, watermark_}) row->setValues(values);
        sharpening_->setCurrentIndex(values["sharpening"].toInt());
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
    if (format().depths.size() > 1) depth_->addItem(tr("The photo's depth"), 0);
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

ExportSize ExportForm::sizeOf(Size result) const {
    ExportOptions options;
    size_->addTo(options);
    return exportSizeOf(result, options);
}

ExportOptions ExportForm::options() const {
    const QString profile = profile_->currentData().toString();
    ExportOptions options{
        .depth = depth_->currentData().toInt(),
        .quality = int(quality_->value()),
        .profile = profile.isEmpty() || profile == kWideProfile ? nullptr : Profile::find(toPath(profile)),
        .keepsGamut = profile == kWideProfile,
        .sharpenFor = Medium(sharpening_->currentIndex()),
        .metadata = MetadataPolicy(metadata_->currentData().toInt()),
        .copyright = copyright_->text().simplified().toStdString()};
    for (const ExportRow* row : {size_, watermark_}) row->addTo(options);
    return options;
}

void ExportForm::saveSettings() {
    settings_.setValue("format", format_->currentText());
    if (pattern_) settings_.setValue("pattern", pattern_->text());
    settings_.setValue(keyFor(format(), "quality"), int(quality_->value()));
    settings_.setValue(keyFor(format(), "depth"), depth_->currentData());
    settings_.setValue("profile", profile_->currentData());
    const int longSide = size_->values()["longSide"].toInt();
    settings_.setValue("reduce", longSide > 0);
    settings_.setValue("longSide", longSide);
    settings_.setValue("rows", values());
    settings_.setValue("sharpening", sharpening_->currentIndex());
    QSettings().setValue("copyright", copyright_->text());
    const auto kept = MetadataPolicy(metadata_->currentData().toInt());
    settings_.setValue("metadata", kept != MetadataPolicy::None);
    settings_.setValue("location", kept == MetadataPolicy::All);
}

}  // namespace edgewise
