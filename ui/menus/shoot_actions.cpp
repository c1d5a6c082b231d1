#include "ui/menus/shoot_actions.h"

#include <QCheckBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>

#include "core/document/registry.h"
#include "core/document/transfer.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/shoot_export_dialog.h"
#include "ui/dialogs/step_choice.h"
#include "ui/menus/photo_bar.h"
#include "ui/panels/widgets.h"
#include "ui/shoot/filmstrip.h"

namespace edgewise {
namespace {

std::vector<Path> without(std::vector<Path> photos, const Path& photo) {
    std::erase(photos, photo);
    return photos;
}

}  // namespace

ShootActions::ShootActions(const Workspace& workspace, Shoot& shoot, FileActions& files, SourcePane& second,
                           QMenu& menu)
    : workspace_(workspace),
      session_(workspace.session),
      shoot_(shoot),
      files_(files),
      second_(second),
      menu_(menu),
      changer_(workspace, shoot) {
    addAction(menu, tr("&Next photo"), Qt::CTRL | Qt::Key_Right, [this] { goBy(1); });
    addAction(menu, tr("&Previous photo"), Qt::CTRL | Qt::Key_Left, [this] { goBy(-1); });
    addAction(menu, tr("Choose &all photos"), Qt::CTRL | Qt::SHIFT | Qt::Key_A, [this] {
        shoot_.selectionModel().select({shoot_.index(0), shoot_.index(shoot_.rowCount() - 1)},
                                       QItemSelectionModel::Select);
    });
    culling_ = std::make_unique<Culling>(workspace, shoot, files, menu,
                                         [this] { return showStrip_->isChecked() || grid_->isChecked(); });
    menu.addSeparator();
    sync_ = addAction(menu, tr("&Sync steps…"), Qt::CTRL | Qt::SHIFT | Qt::Key_Y, [this] { askToSync(); });
    export_ =
        addAction(menu, tr("&Export photos…"), Qt::CTRL | Qt::SHIFT | Qt::Key_E, [this] { askToExport(); });
    menu.addSeparator();
    grid_ = addAction(menu, tr("&Grid"), Qt::Key_G, [] {});
    grid_->setToolTip(tr("See the whole shoot (G)"));
    compare_ = addAction(menu, tr("&Compare"), Qt::Key_N, [this] { compare(); });
    compare_->setToolTip(tr("Keep this photo beside the next ones (N)"));
    for (const auto& [action, icon] : {std::pair{grid_, "grid"}, {compare_, "compare"}}) {
        action->setCheckable(true);
        action->setIcon(themedIcon(icon));
        action->setIconVisibleInMenu(false);
    }
    connect(&second.session(), &Session::opened, this,
            [this] { compare_->setChecked(second_.isComparing()); });
    connect(&second, &SourcePane::swapRequested, this, [this] {
        const int row = shoot_.rowOf(second_.session().origin().file);
        row < 0 ? workspace_.showStatus(tr("That photo is not among those that are shown."))
                : compareWithOpen(row);
    });
    connect(&session_, &Session::opened, this, [this] {
        if (!second_.isComparing()) second_.session().close();
    });
    connect(&shoot, &Shoot::modelReset, this, [this] {
        grid_->setChecked(false);
        second_.session().close();
    });
    showStrip_ = addAction(menu, tr("Show the &filmstrip"), Qt::Key_F6,
                           [this] { QSettings().setValue("filmstrip", showStrip_->isChecked()); });
    showStrip_->setCheckable(true);
    showStrip_->setChecked(QSettings().value("filmstrip", true).toBool());
}

QAction* ShootActions::addAction(QMenu& menu, const QString& text, const QKeySequence& keys,
                                 const std::function<void()>& run) {
    return workspace_.addAction(menu, text, keys, run, [this] { return !shoot_.photos().empty(); });
}

QWidget* ShootActions::makeBar() {
    return makePhotoBar(session_, shoot_, *culling_, {grid_, compare_});
}

QWidget* ShootActions::makeStrip() {
    auto* filmstrip = new Filmstrip(shoot_);
    connect(filmstrip, &Filmstrip::openRequested, this, &ShootActions::goTo);
    connect(filmstrip, &Filmstrip::menuRequested, this, [this](QPoint place) { menu_.popup(place); });
    connect(filmstrip, &Filmstrip::viewRequested, this, [this] { grid_->setChecked(false); });
    connect(grid_, &QAction::toggled, filmstrip, [filmstrip](bool isGrid) {
        filmstrip->setGrid(isGrid);
        if (isGrid) filmstrip->setFocus();
    });
    QLabel* count = plainLabel({}, "quiet");
    count->setAlignment(Qt::AlignCenter);
    count->setMinimumWidth(92);
    auto* side = new QVBoxLayout;
    side->setContentsMargins(8, 4, 8, 8);
    side->setSpacing(4);
    side->addStretch();
    side->addWidget(count);
    for (const auto& [action, text, help] :
         {std::tuple{sync_, tr("Sync…"), tr("Give this photo's steps to other photos")},
          {export_, tr("Export all…"), tr("Export many photos, each with its own edits")}}) {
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
                           : (shoot_.filter() == RatingFilter() ? tr("%1 of %2") : tr("%1 of %2 shown"))
                                 .arg(chosen.front().row() + 1)
                                 .arg(shoot_.rowCount()));
        strip->setVisible((showStrip_->isChecked() || grid_->isChecked()) && !shoot_.photos().empty());
    };
    strip->hide();
    connect(&shoot_, &Shoot::rowsChanged, strip, updateStrip);
    connect(&shoot_.selectionModel(), &QItemSelectionModel::selectionChanged, strip, updateStrip);

    for (const QAction* action : {showStrip_, grid_}) connect(action, &QAction::toggled, strip, updateStrip);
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

/// Keeps a photo in the second pane: the other of two that are chosen, or else the open one, from which the
/// next is then opened.
void ShootActions::compare() {
    if (second_.isComparing()) return second_.session().close();
    grid_->setChecked(false);
    const std::vector<Path> others = without(shoot_.chosen(), session_.origin().file);

    compareWithOpen(others.empty() ? shoot_.rowBesideOpen() : shoot_.rowOf(others.front()));
}

void ShootActions::compareWithOpen(int row) {
    session_.abandon();
    Document kept = session_.document();
    kept.rating = culling_->rating();
    second_.compareWith(kept, session_.origin().file);
    if (row >= 0) goTo(row);
}

void ShootActions::askToExport() {
    session_.abandon();
    culling_->readRatings([this] {
        std::vector<Path> keepers = shoot_.photos();
        std::erase_if(keepers, [this](const Path& photo) {
            return shoot_.ratingOf(photo) < 0 || !shoot_.filter().passes(shoot_.ratingOf(photo));
        });
        const bool isPart = !keepers.empty() && keepers != shoot_.all();
        auto* choice =
            new PhotoChoice(shoot_.chosen(), isPart ? keepers : shoot_.photos(), session_.origin().file);
        if (isPart && keepers.size() > 1)
            choice->setItemText(choice->count() - 1,
                                tr("The %1 photos that are shown and not rejected").arg(keepers.size()));
        (new ShootExportDialog(workspace_, choice))->open();
    });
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
    auto* dialog = new StepChoiceDialog(&workspace_.window, tr("Sync steps"), tr("Sync"),
                                        tr("Each photo keeps its own value of a setting that is not ticked. "
                                           "White balance does not pass between a raw file and a JPEG."),
                                        edits);
    const bool isRaw = holdsBasics(session_.source().development.get());
    auto* photos = new PhotoChoice(without(shoot_.chosen(), open), without(shoot_.photos(), open), open);
    auto* replace = new QCheckBox(tr("Also remove their other steps, retouching included"));

    dialog->form().addRow(tr("&To"), photos);
    dialog->form().addRow(QString(), replace);
    connect(dialog, &StepChoiceDialog::chosen, this, [=, this](const Edits& ticked) {
        Edits marked = ticked;
        marked.isOfRaw = isRaw;
        sync(marked, photos->photos(), replace->isChecked() ? OwnSteps::Replace : OwnSteps::Merge);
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
    changer_.change(tr("Syncing"), summary, photos, [=](std::size_t i, const std::stop_token& stop) {
        (*done)[i] = syncTo(photos[i], edits, own, stop);
    });
    session_.recordExternalEdit(tr("Sync steps"), [=, this](History::Direction direction) {
        const bool back = direction == History::Direction::Back;
        const QString text = back ? tr("Photos back as they were: %1.") : tr("Photos synced: %1.");
        changer_.change(
            tr("Syncing"), [text](int count) { return text.arg(count); }, photos,
            [=](std::size_t i, const std::stop_token&) {
                if (const std::optional<SyncRecord>& each = (*done)[i])
                    back ? undoSync(*each) : redoSync(*each);
            });
    });
}

}  // namespace edgewise
