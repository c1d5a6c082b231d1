#pragma once

#include "ui/menus/file_actions.h"
#include "ui/menus/photo_changer.h"

namespace edgewise {

/// Picking the keepers of a shoot: stars and rejects, the filter, and the trash.
class Culling : public QObject {
    Q_OBJECT

public:
    /// Adds its items to the Photos menu. `isStripShown` says whether the user can see which photos are
    /// chosen.
    Culling(const Workspace& workspace, Shoot& shoot, FileActions& files, QMenu& menu,
            std::function<bool()> isStripShown);

    /// Rates the chosen photos, with stars or as `kRejected`.
    void rate(int rating);
    /// Rates them so or, if they are rated so already, takes their rating away.
    void toggle(int rating);
    /// Of the open photo.
    int rating() const;
    void filter(RatingFilter filter);
    /// Reads every photo's rating into the shoot, once those that are being saved have been, and calls
    /// `then`.
    void readRatings(const std::function<void()>& then = {});
    QAction* rejectAction() const { return reject_; }

private:
    std::vector<Path> chosenInView() const;
    void chooseRated(int fewestStars);
    void askToTrashRejects();
    void trash(const std::vector<Path>& rejects);

    Workspace workspace_;
    Session& session_;
    Shoot& shoot_;
    FileActions& files_;
    std::function<bool()> isStripShown_;
    PhotoChanger changer_;
    QAction* reject_;
};

/// The filters that the window offers, with their names.
std::vector<std::pair<QString, RatingFilter>> ratingFilters();

}  // namespace edgewise
