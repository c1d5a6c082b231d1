#include "ui/menus/shoot_actions.h"

#include <QCheckBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>

#include "core/base/parallel.h"
#include "core/document/transfer.h"
#include "core/io/photo_info.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/batch_task.h"
#include "ui/dialogs/shoot_export_dialog.h"
#include "ui/dialogs/step_choice.h"
#include "ui/panels/widgets.h"
#include "ui/shoot/filmstrip.h"

namespace edgewise {
namespace {

std::vector<Path> without(std::vector<Path> photos, const Path& photo) {
    std::erase(photos, photo);
    return photos;
}

}  // namespace

ShootActions::ShootActions(const Workspace& workspace, Shoot& shoot, FileActions& files, QMenu& menu)
    : workspace_(workspace), session_(workspace.session), shoot_(shoot), files_(files) {
    addAction(menu, tr("&Next photo"), Qt::CTRL | Qt::Key_Right, [this] { goBy(1); });
    addAction(menu, tr("&Previous photo"), Qt::CTRL | Qt::Key_Left, [this] { goBy(-1); });
    addAction(menu, tr("Choose &all photos"), Qt::CTRL | Qt::SHIFT | Qt::Key_A, [this] {
        shoot_.selectionModel().select({shoot_.index(0), shoot_.index(shoot_.rowCount() - 1)},
                                       QItemSelectionModel::Select);
    });
    QMenu& byStars = *menu.addMenu(tr("Choose &by rating"));
    for (int stars = 1; stars <= kMostStars; ++stars) {
        const QString text = stars == 1           ? tr("1 star or more")
                             : stars < kMostStars ? tr("%1 stars or more").arg(stars)
                                                  : tr("%1 stars only").arg(stars);
        addAction(byStars, text, Qt::ALT | Qt::Key(Qt::Key_0 + stars), [=, this] { chooseRated(stars); });
    }
    QMenu& ratings = *menu.addMenu(tr("&Rating"));
    for (int stars = 0; stars <= kMostStars; ++stars) {
        const QString text = stars == 0   ? tr("No stars")
                             : stars == 1 ? tr("1 star")
                                          : tr("%1 stars").arg(stars);
        workspace.addAction(ratings, text, Qt::Key_0 + stars, [=, this] { rate(stars); })
            ->setAutoRepeat(false);
    }
    menu.addSeparator();
    sync_ = addAction(menu, tr("&Sync steps…"), Qt::CTRL | Qt::SHIFT | Qt::Key_Y, [this] { askToSync(); });
    export_ = addAction(menu, tr("&Export photos…"), Qt::CTRL | Qt::SHIFT | Qt::Key_E, [this] {
        session_.abandon();
        shoot_.sidecarLink().flush([this] {
            if (shoot_.photos().empty()) return;
            (new ShootExportDialog(workspace_,
                                   new PhotoChoice(shoot_.chosen(), shoot_.photos(), session_.origin().file)))
                ->open();
        });
    });
    menu.addSeparator();
    showStrip_ = addAction(menu, tr("Show the &filmstrip"), Qt::Key_F6,
                           [this] { QSettings().setValue("filmstrip", showStrip_->isChecked()); });
    showStrip_->setCheckable(true);
    showStrip_->setChecked(QSettings().value("filmstrip", true).toBool());
}

QAction* ShootActions::addAction(QMenu& menu, const QString& text, const QKeySequence& keys,
                                 const std::function<void()>& run) {
    return workspace_.addAction(menu, text, keys, run, [this] { return !shoot_.photos().empty(); });
}

QWidget* ShootActions::makeStrip() {
    auto* filmstrip = new Filmstrip(shoot_);
    connect(filmstrip, &Filmstrip::openRequested, this, &ShootActions::goTo);
    QLabel* count = plainLabel({}, "quiet");
    count->setAlignment(Qt::AlignCenter);
    count->setFixedWidth(92);
    auto* side = new QVBoxLayout;
    side->setContentsMargins(8, 4, 8, 8);
    side->setSpacing(4);
    side->addWidget(count);
    for (const auto& [action, text, help] :
         {std::tuple{sync_, tr("Sync…"), tr("Give this photo's steps to other photos")},
          {export_, tr("Export…"), tr("Export many photos, each with its own edits")}}) {
        auto* button = new QPushButton(text);
        button->setToolTip(help + " (" + action->shortcut().toString(QKeySequence::NativeText) + ")");
        connect(button, &QPushButton::clicked, action, &QAction::trigger);
        side->addWidget(button);
    }
    auto* strip = new QWidget;
    QBoxLayout* row = tightColumn(strip);
    row->setDirection(QBoxLayout::LeftToRight);
    row->addWidget(filmstrip, 1);
    row->addLayout(side);

    const auto updateStrip = [=, this] {
        const QModelIndexList chosen = shoot_.selectionModel().selectedIndexes();
        count->setText(chosen.size() != 1
                           ? tr("%1 chosen").arg(chosen.size())
                           : tr("%1 of %2").arg(chosen.front().row() + 1).arg(shoot_.rowCount()));
        strip->setVisible(showStrip_->isChecked() && !shoot_.photos().empty());
    };
    strip->hide();
    connect(&shoot_, &Shoot::modelReset, strip, updateStrip);
    connect(&shoot_.selectionModel(), &QItemSelectionModel::selectionChanged, strip, updateStrip);

    connect(showStrip_, &QAction::toggled, strip, updateStrip);
    return strip;
}

void ShootActions::goTo(int row) {
    shoot_.choose(row);
    row == shoot_.openRow() ? workspace_.tasks.cancel(Tasks::Kind::Open)
                            : files_.openFromShoot(shoot_.photos()[row]);
}

void ShootActions::goBy(int rows) {
    const bool isAlone = shoot_.selectionModel().selectedIndexes().size() == 1;
    const int row = (isAlone ? shoot_.selectionModel().currentIndex().row() : shoot_.openRow()) + rows;
    if (row >= 0 && row < shoot_.rowCount()) return goTo(row);
    workspace_.showStatus(rows > 0 ? tr("This is the last photo.") : tr("This is the first photo."));
}

void ShootActions::chooseRated(int fewestStars) {
    const auto work = [=, this, photos = shoot_.photos()](const std::stop_token& stop, const Progress&) {
        std::vector<int> rows;
        for (int row = 0; row < std::ssize(photos) && !stop.stop_requested(); ++row) {
            if (starsOf(photos[row]) >= fewestStars) rows.push_back(row);
        }
        return [=, this] {
            if (photos != shoot_.photos()) return;
            if (rows.empty()) return workspace_.notices.offer(tr("No photo has that many stars."), {});
            QItemSelection rated;
            for (const int row : rows) rated.select(shoot_.index(row), shoot_.index(row));
            shoot_.selectionModel().select(rated, QItemSelectionModel::ClearAndSelect);
            shoot_.selectionModel().setCurrentIndex(shoot_.index(rows.front()),
                                                    QItemSelectionModel::NoUpdate);
        };
    };
    // A `Write` task waits for the ratings that are still being saved.
    shoot_.sidecarLink().flush(
        [=, this] { workspace_.tasks.start(tr("Choosing"), Tasks::Kind::Write, work); });
}

/// Rates the chosen photos. The open photo's rating is an edit like any other, and the same undo step takes
/// back the ratings of the others.
void ShootActions::rate(int stars) {
    const Path open = session_.origin().file;
    // While the filmstrip is hidden, the user cannot see what is chosen, so only the open photo is rated.
    const std::vector<Path> chosen = showStrip_->isChecked() ? shoot_.chosen() : std::vector<Path>(),
                            others = without(chosen, open);
    const QString description = stars == 0 ? tr("No stars") : tr("Rating") + " " + QString(stars, u'★');
    const bool ratesOpen = chosen.empty() || chosen.size() > others.size();
    const bool matchesEmbedded = stars == ratingIn(session_.source()->picture.metadata.xmp);
    const auto change = [&](Document& document) {
        if (ratesOpen) document.rating = matchesEmbedded ? std::nullopt : std::optional(stars);
    };
    workspace_.showStatus(description);
    if (others.empty()) return session_.edit(description, change);

    const auto before = std::make_shared<std::vector<std::optional<int>>>(others.size());
    const auto rateOthers = [=, this](History::Direction direction) {
        changePhotos({}, {}, others, [=](std::size_t i, const std::stop_token&) {
            std::optional<int>& old = (*before)[i];
            if (direction == History::Direction::Forward)
                old = ratePhoto(others[i], stars);
            else if (old)
                ratePhoto(others[i], *old, stars);
        });
    };
    session_.recordExternalEdit(description, rateOthers, change);
    rateOthers(History::Direction::Forward);
}

void ShootActions::askToSync() {
    session_.abandon();
    const Path open = session_.origin().file;
    const Edits edits = transferable(editsOf(session_.document()));
    if (std::ranges::all_of(edits.steps, isPlaceholder) && !edits.development)
        return workspace_.notices.offer(
            tr("Edit this photo first. Sync then gives its steps to other photos."), {});
    if (shoot_.rowCount() < 2)
        return workspace_.notices.offer(
            tr("There are no other photos to sync. Open a folder, or several photos."), {});
    auto* dialog = new StepChoiceDialog(
        &workspace_.window, tr("Sync steps"), tr("Sync"),
        tr("A photo that has such a step already gets these values in place of its own."), edits);
    auto* photos = new PhotoChoice(without(shoot_.chosen(), open), without(shoot_.photos(), open), open);
    auto* replace = new QCheckBox(tr("Also remove their other steps, retouching included"));

    dialog->form().addRow(tr("&To"), photos);
    dialog->form().addRow(QString(), replace);
    connect(dialog, &StepChoiceDialog::chosen, this, [=, this](const Edits& ticked) {
        sync(ticked, photos->photos(), replace->isChecked() ? OwnSteps::Replace : OwnSteps::Merge);
    });
    dialog->open();
}

void ShootActions::sync(const Edits& edits, const std::vector<Path>& photos, OwnSteps own) {
    const auto done = std::make_shared<std::vector<std::optional<SyncRecord>>>(photos.size());
    const auto summary = [done](int count) {
        const auto backups =
            std::ranges::count_if(*done, [](const auto& each) { return each && !each->backup.empty(); });
        const QString text = tr("Photos synced: %1. Undo takes that back.").arg(count);
        return backups == 0
                   ? text
                   : text + " " +
                         tr("Photos whose retouching was removed: %1. Their old edits are kept as recipes, "
                            "with names that end in .old-1.json or the like.")
                             .arg(backups);
    };
    changePhotos(tr("Syncing"), summary, photos, [=](std::size_t i, const std::stop_token& stop) {
        (*done)[i] = syncTo(photos[i], edits, own, stop);
    });
    session_.recordExternalEdit(tr("Sync steps"), [=, this](History::Direction direction) {
        const bool back = direction == History::Direction::Back;
        const QString text = back ? tr("Photos back as they were: %1.") : tr("Photos synced: %1.");
        changePhotos(
            tr("Syncing"), [text](int count) { return text.arg(count); }, photos,
            [=](std::size_t i, const std::stop_token&) {
                if (const std::optional<SyncRecord>& each = (*done)[i])
                    back ? undoSync(*each) : redoSync(*each);
            });
    });
}

void ShootActions::changePhotos(const QString& label, const std::function<QString(int)>& summary,
                                const std::vector<Path>& photos, const PhotoChange& change) {
    const std::stop_source cancel;
    const auto sharedChange = std::make_shared<const PhotoChange>(change);
    std::vector<std::shared_future<void>> writes;
    for (std::size_t i = 0; i < photos.size(); ++i) {
        writes.push_back(shoot_.pendingWrites().add(photos[i], [=, stop = cancel.get_token()] {
            throwIfStopped(stop);
            (*sharedChange)(i, stop);
        }));
    }
    const auto work = [=, this](const std::stop_token& stop, const Progress& progress) {
        const std::stop_callback forwardStop(stop, [source = cancel]() mutable { source.request_stop(); });
        QStringList errors;
        int changed = 0;
        for (std::size_t i = 0; i < photos.size(); ++i) {
            if (!stop.stop_requested()) progress(double(i) / double(photos.size()));
            try {
                namingFile(photos[i], [&] { writes[i].get(); });
                ++changed;
                mailbox_.post([this, photo = photos[i]] { shoot_.refresh({photo}); });
            } catch (const Cancelled&) {
                continue;
            } catch (const Error& failure) {
                errors << withoutFolder(failure, photos[i]);
            }
        }
        QStringList sentences;
        if (summary) sentences << summary(changed);
        if (!errors.isEmpty()) sentences << tr("Left as they are: %1.").arg(errors.size());
        return [=, this] {
            if (!sentences.isEmpty()) reportBatchResult(workspace_, sentences.join(' '), errors);
        };
    };
    if (!workspace_.tasks.start(label, Tasks::Kind::Save, work)) std::stop_source(cancel).request_stop();
}

}  // namespace edgewise
