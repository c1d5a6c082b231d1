#include "ui/dialogs/merge_dialog.h"

#include <QButtonGroup>
#include <QCheckBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QScrollArea>
#include <QScrollBar>
#include <QToolButton>

#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"
#include "ui/preview/screen_image.h"

namespace edgewise {
namespace {

/// A thumbnail's long side in screen pixels, and the most photos that are shown without scrolling.
constexpr int kBracketThumbnailSide = 180, kCardsInView = 5;

/// The text that follows the exposure time's field: its unit, then the aperture and ISO if they are known.
QString exposureSuffix(const CameraSettings& settings) {
    QStringList parts{MergeDialog::tr("s")};
    if (settings.aperture > 0) parts << QString("f/%L1").arg(settings.aperture, 0, 'g', 2);
    if (settings.iso > 0) parts << QString("ISO %1").arg(qRound(settings.iso));
    return parts.join("   ");
}

}  // namespace

std::vector<MergeDialog::Photo> MergeDialog::prepare(const std::vector<SharedAsset>& files,
                                                     const std::stop_token& stop) {
    std::vector<Photo> photos;
    for (const int i : darkestFirst(files)) {
        const Picture& whole = files[i]->picture;
        const int shrink = std::max(1, whole.size().longSide() / (2 * kBracketThumbnailSide));
        RenderCache cache(0);
        const SharedImage small = Renderer({files[i]}, cache, {stop}).input().whole(shrink);
        photos.push_back({files[i], screenImageOf({.colour = small, .primaries = whole.primaries})});
    }
    return photos;
}

MergeDialog::MergeDialog(QWidget* parent, const std::vector<Photo>& photos)
    : FormDialog(parent, tr("Merge exposures"), tr("Merge")),
      reference_(new QButtonGroup(this)),
      removesGhosts_(new QCheckBox(tr("Remove ghosts"))) {
    form().addRow(plainLabel(tr("Choose the reference. Whatever moved stays where it is in that photo.")));
    auto* cards = new QWidget;
    auto* row = new QHBoxLayout(cards);
    row->setContentsMargins({});
    for (const Photo& photo : photos) row->addWidget(cardFor(photo));
    const int count = int(photos.size());
    reference_->button(count / 2)->setChecked(true);
    if (count <= kCardsInView) {
        form().addRow(cards);
    } else {
        auto* strip = new QScrollArea;
        strip->setFrameShape(QFrame::NoFrame);
        strip->setWidget(cards);
        strip->setMinimumSize(cards->sizeHint().width() * kCardsInView / count,
                              cards->sizeHint().height() + strip->horizontalScrollBar()->sizeHint().height());
        form().addRow(strip);
        QScrollBar* bar = strip->horizontalScrollBar();
        connect(bar, &QScrollBar::rangeChanged, bar, [bar](int, int most) { bar->setValue(most / 2); });
    }
    removesGhosts_->setChecked(true);
    removesGhosts_->setToolTip(
        asToolTip(tr("Turn this off for water and clouds, which look better blended.")));
    form().addRow(removesGhosts_);
    reference_->checkedButton()->setFocus();
}

QWidget* MergeDialog::cardFor(const Photo& photo) {
    const QString name = toQt(photo.file->name);
    const CameraSettings settings = cameraSettings(photo.file->picture.metadata);
    const QSize shown = photo.thumbnail.size()
                            .scaled(kBracketThumbnailSide, kBracketThumbnailSide, Qt::KeepAspectRatio)
                            .expandedTo({1, 1});
    QIcon icon;
    for (const int scale : {1, 2})
        icon.addPixmap(QPixmap::fromImage(
            photo.thumbnail.scaled(shown * scale, Qt::IgnoreAspectRatio, Qt::SmoothTransformation)));

    auto* choice = new QToolButton;
    choice->setProperty("role", "thumbnail");
    choice->setIcon(icon);
    choice->setIconSize(shown);
    choice->setText(asMenuText(fontMetrics().elidedText(name, Qt::ElideMiddle, kBracketThumbnailSide - 20)));
    choice->setToolButtonStyle(Qt::ToolButtonTextUnderIcon);
    choice->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    choice->setCheckable(true);
    choice->setFocusPolicy(Qt::StrongFocus);
    reference_->addButton(choice, int(times_.size()));

    auto* time = new QLineEdit(settings.seconds > 0 ? toQt(formatSeconds(settings.seconds)) : QString());
    time->setPlaceholderText(tr("Auto"));
    time->setAccessibleName(name);
    time->setToolTip(
        asToolTip(tr("The exposure time in seconds, such as 1/60. Leave it empty to have it measured.")));
    time->setAlignment(Qt::AlignRight);
    time->setFixedWidth(fontMetrics().horizontalAdvance("1/32000") + 16);
    times_.emplace_back(photo.file, time);

    auto* card = new QWidget;
    QBoxLayout* column = tightColumn(card, 6);
    auto* below = new QHBoxLayout;
    column->addWidget(choice);
    column->addLayout(below);
    below->addStretch();
    below->addWidget(time);
    below->addWidget(plainLabel(exposureSuffix(settings), "quiet"));
    below->addStretch();
    return card;
}

void MergeDialog::submit() {
    std::vector<CameraSettings> settings;
    for (const auto& [photo, field] : times_) {
        const std::string typed = field->text().trimmed().replace(',', '.').toStdString();
        settings.push_back(cameraSettings(photo->picture.metadata));
        settings.back().seconds =
            typed.empty() ? 0 : namingFile(photo->name, [&] { return parseSeconds(typed); });
    }
    Bracket bracket{.reference = reference_->checkedId(), .removesGhosts = removesGhosts_->isChecked()};
    for (const double exposure : exposuresFrom(settings))
        bracket.frames.push_back({times_[bracket.frames.size()].first, exposure});
    Q_EMIT mergeRequested(bracket);
    finish();
}

}  // namespace edgewise
