#include "ui/dialogs/export_rows.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QFileInfo>

#include "ui/base/qt_text.h"
#include "ui/panels/number_field.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

/// Stands for the copyright line where a watermark's file would.
constexpr const char* kCopyrightMark = "copyright";

/// Lays the controls out in a row, names them, and makes them send its `changed`.
void fillRow(ExportRow& row, const std::vector<std::pair<QWidget*, QString>>& controls) {
    row.setLayout(sideBySide(controls));
    for (const auto& [control, name] : controls) {
        if (auto* list = qobject_cast<QComboBox*>(control))
            QObject::connect(list, &QComboBox::currentTextChanged, &row, &ExportRow::changed);
        if (auto* field = qobject_cast<QDoubleSpinBox*>(control))
            QObject::connect(field, &QDoubleSpinBox::valueChanged, &row, &ExportRow::changed);
    }
    row.setFocusProxy(controls.front().first);
}

}  // namespace

SizeRow::SizeRow()
    : kind_(new QComboBox),
      paper_(new QComboBox),
      longSide_(new NumberField(16, kLongestSide)),
      ppi_(new NumberField(kLeastPpi, kMostPpi)) {
    kind_->addItems({tr("Full size"), tr("Reduce the long side to"), tr("Fit a print of")});
    paper_->addItems({"10 × 15 cm", "13 × 18 cm", "20 × 30 cm", "40 × 60 cm", "A4", "A3", "4 × 6 in",
                      "8 × 10 in", "16 × 20 in"});
    paper_->setEditable(true);
    paper_->setInsertPolicy(QComboBox::NoInsert);
    paper_->setCompleter(nullptr);
    paper_->setToolTip(tr("Choose a size, or type one in cm, mm or in."));
    longSide_->setSuffix(tr(" px"));
    longSide_->setValue(2048);
    ppi_->setSuffix(tr(" ppi"));
    ppi_->setValue(kUsualPpi);
    fillRow(*this, {{kind_, tr("Size")},
                    {longSide_, tr("Long side")},
                    {paper_, tr("Print size")},
                    {ppi_, tr("Resolution")}});
    const auto showFields = [this] {
        longSide_->setVisible(kind_->currentIndex() == LongSide);
        for (QWidget* field : std::array<QWidget*, 2>{paper_, ppi_})
            field->setVisible(kind_->currentIndex() == Print);
    };
    connect(kind_, &QComboBox::currentIndexChanged, this, showFields);
    showFields();
}

QVariantMap SizeRow::values() const {
    const bool prints = kind_->currentIndex() == Print;
    QVariantMap values{{"longSide", kind_->currentIndex() == LongSide ? int(longSide_->value()) : 0},
                       {"print", prints ? paper_->currentText() : ""}};
    if (prints) values["ppi"] = int(ppi_->value());
    return values;
}

void SizeRow::setValues(const QVariantMap& values) {
    const Kind kind = !values["print"].toString().isEmpty() ? Print
                      : values["longSide"].toInt() > 0      ? LongSide
                                                            : Full;
    kind_->setCurrentIndex(kind);
    if (kind == LongSide) longSide_->setValue(values["longSide"].toInt());
    if (kind != Print) return;
    paper_->setCurrentText(values["print"].toString());
    ppi_->setValue(values["ppi"].toInt());
}

void SizeRow::addTo(ExportOptions& options) const {
    options.longSide = values()["longSide"].toInt();
    if (kind_->currentIndex() != Print) return;
    options.print = parsePrintSize(paper_->currentText().toStdString());
    options.ppi = int(ppi_->value());
}

WatermarkRow::WatermarkRow() : mark_(new QComboBox), place_(new QComboBox), size_(new NumberField(1, 100)) {
    mark_->addItem(tr("None"), "");
    mark_->addItem(tr("The copyright line"), kCopyrightMark);
    mark_->addItem(tr("A picture…"));
    place_->addItems({tr("Bottom right"), tr("Bottom left"), tr("Top right"), tr("Top left"), tr("Middle")});
    size_->setSuffix(tr(" %"));
    size_->setToolTip(tr("The watermark's size"));
    size_->setValue(100 * Watermark().size);
    fillRow(*this,
            {{mark_, tr("Watermark")}, {place_, tr("Watermark's place")}, {size_, tr("Watermark's size")}});
    const auto enable = [this] {
        for (QWidget* control : std::array<QWidget*, 2>{place_, size_})
            control->setEnabled(mark_->currentIndex() > 0);
    };
    connect(mark_, &QComboBox::currentIndexChanged, this, enable);
    enable();
    connect(mark_, &QComboBox::activated, this, [this] {
        if (mark_->currentData().isValid()) return;
        choose({});
        chooseFile(this, tr("Watermark"), pictureFilter(), std::bind_front(&WatermarkRow::choose, this));
    });
}

void WatermarkRow::choose(const QString& mark) {
    if (!mark.isEmpty() && mark_->findData(mark) < 0)
        mark_->insertItem(mark_->count() - 1, QFileInfo(mark).fileName(), mark);
    mark_->setCurrentIndex(mark.isEmpty() ? 0 : mark_->findData(mark));
}

QVariantMap WatermarkRow::values() const {
    return {{"watermark", mark_->currentData()},
            {"watermarkPlace", place_->currentIndex()},
            {"watermarkSize", int(size_->value())}};
}

void WatermarkRow::setValues(const QVariantMap& values) {
    if (!values.contains("watermark")) return;
    choose(values["watermark"].toString());
    place_->setCurrentIndex(std::clamp(values["watermarkPlace"].toInt(), 0, place_->count() - 1));
    size_->setValue(values.value("watermarkSize", size_->value()).toInt());
}

void WatermarkRow::addTo(ExportOptions& options) const {
    const QString mark = mark_->currentData().toString();
    options.watermark = {.place = Watermark::Place(place_->currentIndex()), .size = size_->value() / 100};
    if (mark == kCopyrightMark) {
        if (options.copyright.empty())
            throw Error(tr("Type a copyright line, or choose another watermark.").toStdString());
        options.watermark.text = options.copyright;
    } else if (!mark.isEmpty()) {
        options.watermark.picture = readAsset(toPath(mark));
    }
}

}  // namespace edgewise
