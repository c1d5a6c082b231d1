#include "ui/menus/file_actions.h"

#include "core/base/parallel.h"
#include "core/document/registry.h"
#include "core/output/merging.h"
#include "core/render/renderer.h"
#include "core/render/selection_pictures.h"
#include "core/storage/project.h"
#include "ui/base/listing.h"
#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/dialogs/batch_dialog.h"
#include "ui/dialogs/export_dialog.h"
#include "ui/dialogs/merge_dialog.h"
#include "ui/dialogs/replacing.h"
#include "ui/panels/widgets.h"

namespace edgewise {

FileActions::FileActions(const Workspace& workspace, Shoot& shoot, QMenu& menu)
    : workspace_(workspace),
      session_(workspace.session),
      shoot_(shoot),
      recovery_(session_, workspace.autosave) {
    workspace.notices.showFailuresOf(recovery_, NoticeBar::Topic::Autosave);

    menu.addAction(tr("&Open…"), QKeySequence::Open, this, &FileActions::chooseAndOpen);
    menu.addAction(tr("Open a &folder…"), Qt::CTRL | Qt::SHIFT | Qt::Key_F, this,
                   &FileActions::chooseFolderAndOpen);
    workspace.addAction(menu, tr("Open &beside…"), Qt::CTRL | Qt::SHIFT | Qt::Key_O, [this] {
        chooseFile(&workspace_.window, tr("Open a second photo"), pictureFilter(),
                   [this](const QString& file) { Q_EMIT secondPhotoRequested(file); });
    });
    menu.addAction(tr("Mer&ge exposures…"), this, [this] {
        QStringList chosen;
        std::ranges::transform(shoot_.chosen(), std::back_inserter(chosen), fromPath);
        if (chosen.size() > 1) return merge(chosen);
        chooseFiles(&workspace_.window, tr("Choose the photos of one bracket"),
                    [this](const QStringList& files) { merge(files); });
    });
    QMenu* recent = menu.addMenu(tr("Open &recent"));
    connect(recent, &QMenu::aboutToShow, this, [this, recent] { fillRecent(*recent); });
    menu.addSeparator();
    workspace.addAction(menu, tr("&Save project"), QKeySequence::Save, [this] { save(); });
    workspace.addAction(menu, tr("Save project &as…"), Qt::CTRL | Qt::SHIFT | Qt::Key_S,
                        [this] { saveAs(); });
    export_ = workspace.addAction(menu, tr("&Export…"), Qt::CTRL | Qt::Key_E, [this] {
        session_.abandon();
        const QFileInfo stem(suggestedStem() + tr("-edited"));
        // Among the photos, the result would join the shoot, and a sync would give it the look a second time.
        const bool goesApart = shoot_.openRow() >= 0 && isWritableFolder(toPath(stem.path()));
        const QString name = goesApart ? tr("edited") + "/" + stem.fileName() : stem.fileName();
        (new ExportDialog(workspace_, stem.dir().filePath(name), session_.document().framing().size))->open();
    });
    workspace.addAction(
        menu, tr("Export se&lection…"), {}, [this] { exportSelection(); },
        [this] { return !session_.selection().empty(); });
    menu.addAction(tr("Apply to &many photos…"), Qt::CTRL | Qt::Key_B, this,
                   [this] { (new BatchDialog(workspace_))->open(); });
    menu.addSeparator();
    workspace.addAction(menu, tr("&Close"), Qt::CTRL | Qt::Key_W,
                        [this] { whenSafeToLeave([this] { session_.close(); }); });
    menu.addAction(tr("&Quit"), Qt::CTRL | Qt::Key_Q, &workspace.window, &QWidget::close);
}

void FileActions::exportSelection() {
    session_.abandon();
    const auto start = [this](const Path& file, Existing existing) {
        const auto work = [=, this, document = session_.document()](const std::stop_token& stop,
                                                                    const Progress& progress) {
            if (formatFor(file).kind == FileFormat::Kind::Jpeg)
                throw Error(tr("JPEG has no transparency; use .png or .tif").toStdString());
            exportDocument(trimmedCutOut(document, stop), file,
                           {.existing = existing, .progress = progress, .stop = stop});
            return [=, this] { workspace_.showStatus(tr("Exported %1").arg(fromPath(file))); };
        };
        workspace_.tasks.start(tr("Exporting"), Tasks::Kind::Write, work);
    };
    chooseOutput(&workspace_.window, session_, tr("Export selection"),
                 tr("Pictures with transparency (*.png *.tif *.webp *.avif *.jxl)"),
                 suggestedStem() + tr("-cutout") + ".png", start);
}

void FileActions::fillRecent(QMenu& menu) {
    menu.clear();
    for (const QString& file : recentFiles())
        menu.addAction(asMenuText(file), this, [this, file] { open(file); });
    menu.addSeparator();
    menu.addAction(tr("Clear the list"), clearRecentFiles)->setEnabled(!recentFiles().isEmpty());
}

QString FileActions::suggestedStem() const {
    const Path file = session_.origin().file;
    return QDir(file.empty() ? recentFolder() : fromPath(file.parent_path()))
        .filePath(QFileInfo(session_.name()).completeBaseName());
}

void FileActions::whenSafeToLeave(const std::function<void()>& then) {
    session_.abandon();
    shoot_.sidecarLink().flush([this, then] {
        if (!session_.hasUnsavedWork()) return then();
        if (shoot_.openRow() >= 0) shoot_.choose(shoot_.openRow());  // The answer may be to stay.
        const QString question = session_.origin().isProject ? tr("Save your edits to “%1”?")
                                                             : tr("Save your edits of “%1” as a project?");
        ask(&workspace_.window, question.arg(session_.name()),
            tr("A project keeps every step editable. An export does not."),
            {{tr("Save project"), [this, then] { save(then); }}, {tr("Discard edits"), then, true}});
    });
}

/// The question about unsaved work comes after loading: it then covers edits made in the meantime, and a
/// file that does not open costs no question.
void FileActions::replaceDocument(const std::function<LoadedDocument(const std::stop_token&)>& load,
                                  const std::function<void()>& then, const QString& title) {
    const auto install = [=, this](const LoadedDocument& loaded) {
        // If the photo has been rated or synced since it was read, it is read again.
        if (loaded.photo && loaded.writesSeen != shoot_.pendingWrites().countFor(loaded.origin.file))
            return replaceDocument(load, then, title);
        workspace_.tasks.cancel(Tasks::Kind::Read);
        workspace_.notices.withdraw(NoticeBar::Topic::General);
        workspace_.window.statusBar()->clearMessage();
        const bool staysInShoot = loaded.photo && loaded.shoot.empty();
        if (staysInShoot && shoot_.rowOf(loaded.origin.file) < 0) return;  // The shoot has closed meanwhile.
        if (!loaded.origin.file.empty())
            addRecentFile(loaded.origin.file, staysInShoot ? session_.origin().file : Path());
        if (!staysInShoot) shoot_.setPhotos(loaded.shoot, loaded.folder);
        loaded.photo ? shoot_.open(*loaded.photo)
                     : session_.open(loaded.document, loaded.origin, loaded.saved);
        QStringList warnings;
        for (const std::string& warning : loaded.document.photo().warnings)
            warnings << session_.name() + ": " + toQt(warning);
        if (!warnings.isEmpty()) workspace_.notices.offer(warnings.join('\n'), {});
        if (then) then();
    };
    workspace_.tasks.start(title, Tasks::Kind::Open, [=, this](const std::stop_token& stop, const Progress&) {
        return [=, this, loaded = load(stop)] { whenSafeToLeave([=] { install(loaded); }); };
    });
}

void FileActions::chooseAndOpen() {
    chooseFiles(&workspace_.window, tr("Open"), std::bind_front(&FileActions::openAll, this), true);
}

void FileActions::chooseFolderAndOpen() {
    chooseFolder(&workspace_.window, tr("Open a folder"), std::bind_front(&FileActions::open, this));
}

void FileActions::start(const QStringList& files) {
    offerRecovery(RecoveryCopy::orphans());
    if (!files.isEmpty()) openAll(files);
}

FileActions::LoadedDocument FileActions::load(const Path& file, const std::stop_token& stop) {
    const int writesSeen = shoot_.pendingWrites().finish(file);
    const std::optional<ReadAhead::LoadedPhoto> photo =
        namingFile(file, [&] { return shoot_.readAhead().fetch(file, stop); });
    if (photo)
        return {
            .document = photo->photo.document, .origin = {file}, .photo = photo, .writesSeen = writesSeen};
    return {openDocument(file, stop).document, {file, true}};
}

void FileActions::openAll(const QStringList& files) {
    shoot_.sidecarLink().flush([=, this, recent = recentFiles()] {
        replaceDocument([=, this](const std::stop_token& stop) {
            const std::vector<Path> photos = photosAmong(files);
            if (photos.empty())
                throw Error(tr("There are no photos in %1.").arg(files.join(", ")).toStdString());
            const bool isOne = files.size() == 1 && !isFolder(files.front());
            // A folder opens at the photo that was last open in it. If a photo is damaged, the next is tried,
            // up to this many.
            constexpr int kMostTries = 10;
            std::vector<Path> candidates(
                photos.begin(), photos.begin() + std::min<std::ptrdiff_t>(std::ssize(photos), kMostTries));
            const auto lastOpened = std::ranges::find_if(
                recent, [&](const QString& file) { return std::ranges::count(photos, toPath(file)) > 0; });
            if (lastOpened != recent.end() && files.size() == 1 && !isOne)
                candidates.insert(candidates.begin(), toPath(*lastOpened));
            for (auto photo = candidates.begin();; ++photo) {
                try {
                    LoadedDocument loaded = load(*photo, stop);
                    if (loaded.photo) loaded.shoot = isOne ? photosAround(*photo) : photos;
                    if (loaded.photo && files.size() == 1) loaded.folder = photo->parent_path();
                    return loaded;
                } catch (const FileError&) {
                    if (photo + 1 == candidates.end()) throw;
                }
            }
        });
    });
}

void FileActions::openAlone(const Path& file, bool isToBeReplaced, const std::function<void()>& then) {
    replaceDocument(
        [=, this, photo = absolute(file).lexically_normal()](const std::stop_token& stop) {
            if (isToBeReplaced) return LoadedDocument{unedited(readPhoto(photo, stop)), {photo}};
            LoadedDocument loaded = load(photo, stop);
            if (loaded.photo) loaded.shoot = {photo};
            return loaded;
        },
        then);
}

void FileActions::openFromShoot(const Path& photo, const std::function<void()>& then) {
    replaceDocument([=, this](const std::stop_token& stop) { return load(photo, stop); }, then);
}

void FileActions::merge(const QStringList& files) {
    if (files.size() < 2)
        return workspace_.notices.showProblem(tr("Choose two or more exposures of the same scene."));
    workspace_.tasks.start(
        tr("Opening"), Tasks::Kind::Open, [=, this](const std::stop_token& stop, const Progress& progress) {
            std::vector<Path> paths;
            std::ranges::transform(files, std::back_inserter(paths), toPath);
            return [=, this, photos = MergeDialog::prepare(readBracket(paths, progress, stop), stop)] {
                auto* dialog = new MergeDialog(&workspace_.window, photos);
                connect(dialog, &MergeDialog::mergeRequested, this, [=, this](const Bracket& bracket) {
                    openMerged(bracket, absolute(toPath(files.front())).parent_path());
                });
                dialog->open();
            };
        });
}

void FileActions::openMerged(const Bracket& bracket, const Path& folder) {
    if (!isWritableFolder(folder)) {
        const auto load = [bracket](const std::stop_token& stop) {
            return LoadedDocument{.document = {mergedAsset(bracket, stop), {makeStep("tonemap")}},
                                  .saved = false};
        };
        return replaceDocument(load, {}, tr("Merging"));
    }
    const auto work = [=, this](const std::stop_token& stop, const Progress&) {
        const SharedAsset merged = mergedAsset(bracket, stop);
        Path file = folder / merged->name;
        for (int number = 2; exists(file); ++number)
            file.replace_filename(Path(merged->name).stem().native() + "-" + std::to_string(number) + ".exr");
        writeFile(file, merged->bytes, Existing::Keep);
        const auto report = [this, file, warnings = merged->picture.warnings] {
            // A merge that stays below white opens without one, but needs it for its shadows.
            if (session_.document().steps.empty()) {
                session_.previewNewStep(makeStep("tonemap"));
                session_.commit(tr("Add Tone map"));
            }
            workspace_.showStatus(tr("Saved %1").arg(fromPath(file)));
            QStringList lines;
            std::ranges::transform(warnings, std::back_inserter(lines),
                                   [](const std::string& each) { return toQt(each); });
            if (!lines.isEmpty()) workspace_.notices.offer(lines.join('\n'), {});
        };
        return [=, this] {
            const bool joins = std::ranges::count(shoot_.all(), folder, &Path::parent_path) > 0;
            if (joins) shoot_.add(file);
            const auto read = [=, this](const std::stop_token& opening) {
                LoadedDocument loaded = load(file, opening);
                if (!joins) std::tie(loaded.shoot, loaded.folder) = std::pair(photosAround(file), folder);
                return loaded;
            };
            replaceDocument(read, report);
        };
    };
    workspace_.tasks.start(tr("Merging"), Tasks::Kind::Write, work);
}

void FileActions::openSample(const Sample& sample) {
    replaceDocument(
        [sample](const std::stop_token&) { return LoadedDocument{.document = loadSample(sample)}; });
}

void FileActions::save(const std::function<void()>& then) {
    session_.origin().isProject ? saveTo(fromPath(session_.origin().file), then) : saveAs(then);
}

void FileActions::saveAs(const std::function<void()>& then) {
    chooseNewFile(&workspace_.window, tr("Save project"), tr("Edgewise projects (*.edgewise)"),
                  suggestedStem() + ".edgewise", [this, then](const QString& file) { saveTo(file, then); });
}

void FileActions::saveTo(const QString& file, const std::function<void()>& then) {
    session_.abandon();
    // Other names get ".edgewise" appended, so that a project never overwrites a photo. The user has not seen
    // that longer name, so a file that has it is not replaced.
    const bool named =
        isProjectName(file) || (session_.origin().isProject && toPath(file) == session_.origin().file);
    const Path path = toPath(named ? file : file + ".edgewise");
    const auto work = [=, this, document = session_.document()](const std::stop_token& stop,
                                                                const Progress&) {
        const Bytes bytes = namingFile(path, [&] { return encodeProject(document); });
        throwIfStopped(stop);
        writeFile(path, bytes, named ? Existing::Replace : Existing::Keep);
        return [=, this] {
            session_.markSaved(document, path);
            addRecentFile(path);
            workspace_.showStatus(tr("Saved %1").arg(fromPath(path)));
            if (then) whenSafeToLeave(then);
        };
    };
    workspace_.tasks.start(tr("Saving"), Tasks::Kind::Save, work);
}

/// Offers the orphans one at a time. An offer stays until its work has been recovered or discarded.
void FileActions::offerRecovery(std::vector<Path> orphans) {
    workspace_.notices.withdraw(NoticeBar::Topic::Recovery);
    std::erase_if(orphans, [](const Path& each) { return !RecoveryFolder(each).holdsWork(); });
    if (orphans.empty()) return;
    const Path folder = orphans.front();
    orphans.erase(orphans.begin());
    const auto load = [folder](const std::stop_token& stop) {
        const RecoveryFolder::Work work = RecoveryFolder(folder).load(stop);
        return LoadedDocument{
            work.document,
            {work.origin.is_absolute() ? work.origin : Path(), work.origin.extension() == ".edgewise"},
            false};
    };
    const auto recover = [=, this] {
        replaceDocument(load, [=, this] {
            recovery_.takeOver(folder);
            offerRecovery(orphans);
        });
    };
    const QString name = fromPath(RecoveryFolder(folder).origin().filename());
    const auto discard = [=, this] {
        const auto clear = [=, this] {
            RecoveryFolder(folder).clear();
            offerRecovery(orphans);
        };
        ask(&workspace_.window, tr("Discard your edits to “%1”?").arg(name), tr("This cannot be undone."),
            {{tr("Discard edits"), clear, true}});
    };
    workspace_.notices.offer(tr("Edgewise closed before your edits to “%1” were saved.").arg(name),
                             {{tr("Recover them"), recover}, {tr("Discard them"), discard}},
                             NoticeBar::Topic::Recovery);
}

}  // namespace edgewise
