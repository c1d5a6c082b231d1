#include "ui/menus/photo_bar.h"

#include <QBoxLayout>
#include <QToolButton>

#include "core/io/metadata/exif.h"
#include "core/io/metadata/exposure_time.h"
#include "ui/base/qt_text.h"
#include "ui/panels/elided_label.h"
#include "ui/tools/options_bar.h"

namespace edgewise {
namespace {

/// The settings come first, because a narrow window cuts the end off.
QString captureText(const Metadata& metadata) {
    const CaptureInfo capture = captureIn(metadata);
    QStringList parts;
    if (capture.seconds > 0) parts << Culling::tr("%1 s").arg(toQt(formatSeconds(capture.seconds)));
    if (capture.aperture > 0) parts << QString("f/%L1").arg(capture.aperture, 0, 'g', 2);
    if (capture.iso > 0) parts << QString("ISO %1").arg(qRound(capture.iso));
    if (capture.focalLength > 0)
        parts << Culling::tr("%L1 mm").arg(capture.focalLength, 0, 'g', capture.focalLength < 10 ? 2 : 4);
    // Some makers repeat their name in the model's.
    const QString maker = toQt(capture.make).section(' ', 0, 0), model = toQt(capture.model);
    parts << (model.startsWith(maker, Qt::CaseInsensitive) ? model : (maker + " " + model).trimmed())
          << toQt(capture.lens);
    parts.removeAll(QString());
    return parts.join("  ·  ");
}

void addRating(OptionsBar& bar, const Session& session, Culling& culling) {
    auto* holder = new QWidget;
    auto* row = new QHBoxLayout(holder);
    row->setSpacing(0);
    for (int stars = 1; stars <= kMostStars; ++stars) {
        QToolButton* star = iconButton("star", Culling::tr("Rate %1 (%1)").arg(stars));
        star->setFixedWidth(20);
        row->addWidget(star);
        QObject::connect(star, &QToolButton::clicked, &culling, [=, &culling] { culling.toggle(stars); });
        QObject::connect(&session, &Session::changed, star, [=, &culling, wasLit = false]() mutable {
            const bool isLit = culling.rating() >= stars;
            if (std::exchange(wasLit, isLit) != isLit) star->setIcon(themedIcon(isLit ? "star-lit" : "star"));
        });
    }
    QToolButton* reject = iconButton("reject", Culling::tr("Reject (X)"));
    reject->setObjectName("reject");
    reject->setCheckable(true);
    row->addSpacing(4);
    row->addWidget(reject);
    QObject::connect(reject, &QToolButton::clicked, &culling, [&culling] { culling.toggle(kRejected); });
    QObject::connect(&session, &Session::changed, reject,
                     [=, &culling] { reject->setChecked(culling.rating() == kRejected); });
    bar.addWidget(holder);
}

}  // namespace

QWidget* makePhotoBar(const Session& session, const Shoot& shoot, Culling& culling,
                      const std::vector<QAction*>& views) {
    auto* bar = new OptionsBar;
    addRating(*bar, session, culling);
    auto* capture = new ElidedLabel(Qt::ElideRight);
    capture->setAccessibleName(Culling::tr("Camera settings"));
    bar->addFiller(capture);
    QObject::connect(&session, &Session::opened, capture, [=, &session] {
        capture->setText(session.isOpen() ? captureText(session.source()->picture.metadata) : QString());
    });

    const auto filters = ratingFilters();
    std::vector<OptionsBar::Item> items;
    items.reserve(filters.size());
    for (const auto& [name, filter] : filters) items.push_back({{}, name});
    const auto showFilter = bar->addList(Culling::tr("Show"), items,
                                         [=, &culling](int index) { culling.filter(filters[index].second); });
    const auto follow = [=, &shoot, list = bar->lastWidget()] {
        showFilter(int(std::ranges::find(filters, shoot.filter(), &std::pair<QString, RatingFilter>::second) -
                       filters.begin()));
        list->setEnabled(!shoot.photos().empty());
    };
    QObject::connect(&shoot, &Shoot::rowsChanged, bar, follow);
    follow();
    for (QAction* view : views) {
        QToolButton* button = buttonFor(view);
        button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        bar->addWidget(button);
    }
    return bar;
}

}  // namespace edgewise
