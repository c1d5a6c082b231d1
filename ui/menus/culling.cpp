#include "ui/menus/culling.h"

#include "core/base/parallel.h"
#include "core/io/photo_info.h"
#include "core/storage/sync.h"
#include "ui/base/listing.h"
#include "ui/base/qt_text.h"
#include "ui/shoot/trash.h"

namespace edgewise {
namespace {

QString starsOrMore(int stars) {
    return stars == 1           ? Culling::tr("1 star or more")
           : stars < kMostStars ? Culling::tr("%1 stars or more").arg(stars)
                                : Culling::tr("%1 stars").arg(stars);
}

}  // namespace

std::vector<std::pair<QString, RatingFilter>> ratingFilters() {
    std::vector<std::pair<QString, RatingFilter>> filters{{Culling::tr("All photos"), {}},
                                                          {Culling::tr("Not rejected"), {0}}};
    for (int stars = 1; stars <= kMostStars; ++stars)
        filters.emplace_back(starsOrMore(stars), RatingFilter{stars});
    filters.insert(filters.end(),
                   {{Culling::tr("Unrated"), {0, 0}}, {Culling::tr("Rejects"), {kRejected, kRejected}}});
    return filters;
}

Culling::Culling(const Workspace& workspace, Shoot& shoot, FileActions& files, QMenu& menu,
                 std::function<bool()> isStripShown)
    : workspace_(workspace),
      session_(workspace.session),
      shoot_(shoot),
      files_(files),
      isStripShown_(std::move(isStripShown)),
      changer_(workspace, shoot) {
    const auto hasPhotos = [this] { return !shoot_.photos().empty(); };
    QMenu& byStars = *menu.addMenu(tr("Choose &by rating"));
    for (int stars = 1; stars <= kMostStars; ++stars)
        workspace.addAction(
            byStars, starsOrMore(stars), Qt::ALT | Qt::Key(Qt::Key_0 + stars),
            [=, this] { chooseRated(stars); }, hasPhotos);
    menu.addSeparator();
    QMenu& ratings = *menu.addMenu(tr("&Rating"));
    for (int stars = 0; stars <= kMostStars; ++stars) {
        const QString text = stars == 0   ? tr("No stars")
                             : stars == 1 ? tr("1 star")
                                          : tr("%1 stars").arg(stars);
        workspace.addAction(ratings, text, Qt::Key_0 + stars, [=, this] { rate(stars); })
            ->setAutoRepeat(false);
    }
    reject_ =
        workspace.addAction(menu, tr("Re&ject, or take back"), Qt::Key_X, [this] { toggle(kRejected); });
    reject_->setAutoRepeat(false);
    workspace.addAction(
        menu, tr("Move rejects to the &trash…"), {}, [this] { askToTrashRejects(); }, hasPhotos);
}

int Culling::rating() const {
    return session_.isOpen() ? session_.document().rating.value_or(shoot_.embeddedRating()) : 0;
}

std::vector<Path> Culling::chosenInView() const {
    return isStripShown_() ? shoot_.chosen() : std::vector<Path>();
}

void Culling::toggle(int rating) {
    // The chosen photo may not have opened yet.
    const std::vector<Path> chosen = chosenInView();
    const bool ratesOpen = chosen.empty() || std::ranges::count(chosen, session_.origin().file) > 0;
    rate(rating == (ratesOpen ? this->rating() : shoot_.ratingOf(chosen.front())) ? 0 : rating);
}

/// The open photo's rating is an edit like any other, and the same undo step takes back the ratings of the
/// others.
void Culling::rate(int rating) {
    std::vector<Path> others = chosenInView();
    const bool ratesOpen = others.empty() || std::erase(others, session_.origin().file) > 0;
    const QString description = rating == kRejected ? tr("Rejected")
                                : rating == 0       ? tr("No stars")
                                                    : tr("Rating") + " " + QString(rating, u'★');
    const auto change = [&](Document& document) {
        if (ratesOpen)
            document.rating = rating == shoot_.embeddedRating() ? std::nullopt : std::optional(rating);
    };

    if (others.empty()) return session_.edit(description, change);

    const auto before = std::make_shared<std::vector<std::optional<int>>>(others.size());
    const auto rateOthers = [=, this](History::Direction direction) {
        const auto rateOne = [=](std::size_t i, const std::stop_token&) {
            std::optional<int>& old = (*before)[i];
            if (direction == History::Direction::Forward)
                old = ratePhoto(others[i], rating);
            else if (old)
                ratePhoto(others[i], *old, rating);
        };
        changer_.change({}, {}, others, rateOne, [this] {
            if (shoot_.filter() != RatingFilter()) readRatings();
        });
    };
    session_.recordExternalEdit(description, rateOthers, change);
    rateOthers(History::Direction::Forward);
}

void Culling::readRatings(const std::function<void()>& then) {
    const auto work = [=, this, photos = shoot_.all()](const std::stop_token& stop,
                                                       const Progress& progress) {
        std::vector<std::pair<Path, int>> ratings;
        for (const Path& photo : photos) {
            throwIfStopped(stop);
            progress(double(ratings.size()) / double(photos.size()));
            ratings.emplace_back(photo, starsOf(photo));
        }
        return [=, this] {
            shoot_.setRatings(ratings);
            if (then && !shoot_.photos().empty()) then();
        };
    };
    // A `Write` task waits for the ratings that are still being saved.
    shoot_.sidecarLink().flush(
        [=, this] { workspace_.tasks.start(tr("Reading ratings"), Tasks::Kind::Write, work); });
}

void Culling::filter(RatingFilter filter) {
    readRatings([=, this] {
        shoot_.setFilter(filter);
        if (filter.passes(rating())) return;
        // The open photo is shown whatever its rating, so it is left for one that passes.
        const int row = shoot_.rowBesideOpen();
        if (row < 0) return workspace_.showStatus(tr("No photo has that rating."));
        shoot_.choose(row);
        files_.openFromShoot(shoot_.photos()[row]);
    });
}

void Culling::chooseRated(int fewestStars) {
    readRatings([=, this] {
        QItemSelection rated;
        for (int row = 0; row < shoot_.rowCount(); ++row) {
            if (shoot_.facts(row).rating >= fewestStars) rated.select(shoot_.index(row), shoot_.index(row));
        }
        if (rated.empty()) return workspace_.notices.offer(tr("No photo has that many stars."), {});
        shoot_.selectionModel().select(rated, QItemSelectionModel::ClearAndSelect);
        shoot_.selectionModel().setCurrentIndex(rated.front().topLeft(), QItemSelectionModel::NoUpdate);
    });
}

void Culling::askToTrashRejects() {
    readRatings([this] {
        std::vector<Path> rejects, keepers;
        for (const Path& photo : shoot_.all())
            (shoot_.ratingOf(photo) == kRejected ? rejects : keepers).push_back(photo);
        if (rejects.empty()) return workspace_.notices.offer(tr("No photo is rejected. X rejects one."), {});
        // The open photo is left first, or its sidecar would be written again.
        const auto leaveThenTrash = [=, this] {
            shoot_.setFilter({});
            if (rating() != kRejected) return trash(rejects);
            if (!keepers.empty()) return files_.openFromShoot(keepers.front(), [=, this] { trash(rejects); });
            files_.whenSafeToLeave([=, this] {
                trash(rejects);
                session_.close();
            });
        };
        constexpr int kMostNamed = 8;
        QStringList names;
        for (const Path& photo : rejects) names << fromPath(photo.filename());
        if (names.size() > kMostNamed) names = names.first(kMostNamed) << "…";
        const auto pairs =
            std::ranges::count_if(rejects, [](const Path& photo) { return !jpegPairedWith(photo).empty(); });
        ask(&workspace_.window,
            rejects.size() == 1 ? tr("Move the rejected photo to the trash?")
                                : tr("Move the %1 rejected photos to the trash?").arg(rejects.size()),
            names.join(", ") + "\n\n" +
                (pairs == 0
                     ? tr("Sidecars go too.")
                     : tr("Sidecars go too, and the camera's JPEG files of raw files: %1.").arg(pairs)) +
                " " + tr("Your file manager can bring them back."),
            {{tr("Move to the trash"), leaveThenTrash, true}});
    });
}

void Culling::trash(const std::vector<Path>& rejects) {
    const auto gone = std::make_shared<std::vector<Path>>(rejects.size());
    const auto trashOne = [=, all = shoot_.all()](std::size_t i, const std::stop_token&) {
        if (starsOf(rejects[i]) != kRejected) throw FileError(rejects[i], "is no longer rejected");
        const Path jpeg = jpegPairedWith(rejects[i]);
        moveToTrash(rejects[i], std::ranges::count(all, jpeg) == 0 ? jpeg : Path());
        (*gone)[i] = rejects[i];
    };
    changer_.change(
        tr("Moving to the trash"), [](int count) { return tr("Photos moved to the trash: %1.").arg(count); },
        rejects, trashOne, [=, this] { shoot_.remove(*gone); });
}

}  // namespace edgewise
