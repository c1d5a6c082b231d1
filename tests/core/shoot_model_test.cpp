// A model-based test: random edits, copies, remounts and exports of photos in several folders, checked after
// each against a model of what each photo should show. EDGEWISE_SEEDS asks for more runs.

#include <deque>
#include <set>

#include "core/document/transfer.h"
#include "core/output/batch.h"
#include "core/storage/saved_edits.h"
#include "core/storage/sync.h"
#include "tests/fixtures/pictures.h"
#include "tests/fixtures/random_edits.h"
#include "tests/suite.h"

namespace edgewise {
namespace {

/// The part of a photo's edits that the model tracks.
struct Look {
    double exposure = 0;
    int stars = 0;

    auto operator<=>(const Look&) const = default;
};

Look lookOf(const Document& document) {
    return {document.steps.empty() ? 0 : document.steps[0]["exposure"], document.rating.value_or(0)};
}

/// Real photos in three folders, with the model of their edits.
class Library {
public:
    explicit Library(unsigned seed) : random_(seed), seed_(seed) {
        for (const Folder& folder : folders_) create_directory(scratch_ / folder.name);
        for (const char* name : {"a.jpg", "a.dng", "a-2.jpg", "b.png"})
            write(photos_.emplace_back(Photo{0, name}));
    }

    /// Applies one random action to a random photo, and logs it.
    void act() {
        constexpr std::array kActions{&Library::sync,       &Library::sync,        &Library::edit,
                                      &Library::edit,       &Library::rate,        &Library::copy,
                                      &Library::addKeyword, &Library::toggleLock,  &Library::toggleLock,
                                      &Library::remount,    &Library::exportFolder};
        Photo& photo = photos_[random_.below(int(photos_.size()))];
        log += "\n" + folders_[photo.folder].name + "/" + photo.name + ": ";
        (this->*kActions[random_.below(kActions.size())])(photo);
    }

    /// Describes the first difference between the files and the model; empty if there is none.
    std::string fault() const {
        for (const Photo& photo : photos_) {
            if (readFile(pathOf(photo)) != photo.bytes) return pathOf(photo).string() + " was overwritten";
            const Look shown = lookOf(openWithSavedEdits(pathOf(photo)));
            if (!photo.allowed.contains(shown) || starsOf(pathOf(photo)) != shown.stars)
                return pathOf(photo).string() + " shows " + describe(shown);
        }
        return exportFault_;
    }

    std::string log;

private:
    struct Folder {
        std::string name;
        bool isLocked = false;
    };
    struct Photo {
        int folder;
        std::string name;  ///< Copies share a name.
        Bytes bytes;
        /// What the photo may show: its last edit. Edits in a read-only folder belong to the picture and not
        /// the file, so a copy may also show later edits of another copy.
        std::set<Look> allowed{Look()};
    };

    static std::string describe(Look look) {
        return std::to_string(look.exposure) + ", " + std::to_string(look.stars) + " stars";
    }
    Path pathOf(const Photo& photo) const { return scratch_ / folders_[photo.folder].name / photo.name; }

    void write(Photo& photo, const Bytes& xmp = {}) const {
        const auto picture = unsigned(std::hash<std::string>()(photo.name)) + seed_;
        photo.bytes = photoFile(noise({32, 24}, 3, picture), photo.name.substr(photo.name.size() - 3), xmp);
        writeFile(pathOf(photo), photo.bytes, Existing::Replace);
    }

    /// Records in the model that the photo should now show `look`.
    void expect(Photo& photo, const std::string& action, Look look) {
        log += action + " " + describe(look);
        photo.allowed = {look};
        for (Photo& other : photos_) {
            if (folders_[photo.folder].isLocked && other.name == photo.name) other.allowed.insert(look);
        }
    }

    /// An exposure of 1 or 2 stops. With so few values, a sidecar often returns to an earlier text.
    Step someExposure() { return Step(adjust_).set("exposure", 1 + random_.below(2)); }

    void sync(Photo& photo) {
        const Step step = someExposure();
        expect(photo, "sync", {step["exposure"], starsOf(pathOf(photo))});
        syncTo(pathOf(photo), {.steps = {step}}, random_.chance(0.5) ? OwnSteps::Replace : OwnSteps::Merge);
    }

    /// Opens the photo, replaces its steps and saves them, as the window does.
    void edit(Photo& photo) {
        Document document = openWithSavedEdits(pathOf(photo));
        document.steps = random_.chance(0.5) ? Steps() : Steps{someExposure()};
        expect(photo, "edit", lookOf(document));
        Edits edits = editsOf(document);
        edits.checksum = photoChecksum(photo.bytes);
        saveEdits(pathOf(photo), findEditsFile(pathOf(photo)), edits,
                  isUnedited(document) ? EditsState::Unedited : EditsState::Edited);
    }

    void rate(Photo& photo) {
        const int stars = random_.below(2);
        expect(photo, "rate", {lookOf(openWithSavedEdits(pathOf(photo))).exposure, stars});
        ratePhoto(pathOf(photo), stars);
    }

    void copy(Photo& photo) {
        Photo copied = photo;
        copied.folder = random_.below(int(folders_.size()));
        if (folders_[copied.folder].isLocked || exists(pathOf(copied))) return;
        log += "copy to " + folders_[copied.folder].name;
        for (const char* ending : {"", ".edgewise.json"}) {
            const Path from = pathOf(photo).concat(ending);
            if (exists(from)) copy_file(from, pathOf(copied).concat(ending));
        }
        photos_.push_back(copied);
    }

    void addKeyword(Photo& photo) {
        if (folders_[photo.folder].isLocked) return;
        log += "keyword";
        write(photo, xmpPacket("ps:City='" + std::to_string(random_.below(100'000)) + "'"));
    }

    void toggleLock(Photo& photo) {
        Folder& folder = folders_[photo.folder];
        scratch_.setReadOnly(folder.name, folder.isLocked = !folder.isLocked);
        log += folder.isLocked ? "lock" : "unlock";
    }

    void remount(Photo& photo) {
        std::string& name = folders_[photo.folder].name;
        rename(scratch_ / name, scratch_ / (name + "'"));
        name += "'";
        log += "remount";
    }

    /// Exports the photo and some of its neighbours into their own folder, or elsewhere if that is read-only.
    void exportFolder(Photo& photo) {
        const Folder& folder = folders_[photo.folder];
        Batch batch{.folder = scratch_ / (folder.isLocked ? "out" : folder.name),
                    .format = findFormat("jpg"),
                    .options = {.existing = Existing::Replace}};
        for (const Photo& each : photos_) {
            if (each.folder == photo.folder && (&each == &photo || random_.chance(0.5)))
                batch.inputs.push_back(pathOf(each));
        }
        log += "export " + std::to_string(batch.inputs.size());
        const std::vector<Path> outputs = batchOutputs(batch);
        if (runBatch(batch).written != std::ssize(outputs) || batchOutputs(batch) != outputs)
            exportFault_ = "an export failed, or the next would not replace it";
        for (std::size_t i = 0; i < outputs.size() && exportFault_.empty(); ++i) {
            if (readFile(outputs[i]) !=
                readFile(scratch_.exported(openWithSavedEdits(batch.inputs[i]), "jpg")))
                exportFault_ = outputs[i].string() + " is not its photo's result";
        }
    }

    Scratch scratch_;
    RandomEdits random_;
    unsigned seed_;
    Step adjust_ = makeStep("adjust");
    std::array<Folder, 3> folders_{{{"card"}, {"disk"}, {"backup"}}};
    std::deque<Photo> photos_;
    std::string exportFault_;
};

}  // namespace

class ShootModelTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void everyPhotoShowsItsLastEditAndNoOriginalChanges_data() {
        QTest::addColumn<int>("seed");
        for (int seed = 0; seed < std::max(qEnvironmentVariableIntValue("EDGEWISE_SEEDS"), 12); ++seed)
            QTest::addRow("%d", seed) << seed;
    }
    void everyPhotoShowsItsLastEditAndNoOriginalChanges() {
        QFETCH(int, seed);
        Library library(seed);
        for (int action = 0; action < 60; ++action) {
            library.act();
            const std::string fault = library.fault();
            QVERIFY2(fault.empty(), (fault + " after:" + library.log).c_str());
        }
    }
};

EDGEWISE_TEST(ShootModelTest)

}  // namespace edgewise

#include "shoot_model_test.moc"
