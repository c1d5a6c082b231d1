#include "ui/dialogs/replacing.h"

#include "ui/base/preferences.h"
#include "ui/base/qt_text.h"
#include "ui/panels/widgets.h"

namespace edgewise {
namespace {

/// The translation context for this file's text.
struct Replacing {
    Q_DECLARE_TR_FUNCTIONS(Replacing)
};

/// Whether the file holds `photo`. A project stores its photos' bytes but not their paths, so the contents
/// are compared. The length and the first and last megabyte are enough, and cause no noticeable wait.
bool isCopyOf(const Path& path, const Asset& photo) {
    constexpr std::size_t kCompared = 1 << 20;
    try {
        const ByteSource file = ByteSource::open(path);
        const auto agreesAt = [&](std::size_t start) {
            return file.read({start, kCompared}) == photo.bytes.substr(start, kCompared);
        };
        return file.size() == photo.bytes.size() && agreesAt(0) &&
               agreesAt(photo.bytes.size() - std::min(kCompared, photo.bytes.size()));
    } catch (const FileError&) {
        return false;
    }
}

bool isUsedByAStep(const Path& file, const Document& document) {
    return std::ranges::any_of(document.steps, [&](const Step& step) {
        return std::ranges::any_of(filesOf(step),
                                   [&](const Source& each) { return isCopyOf(file, *each.file); });
    });
}

/// A warning that `file` is, or may be, one of the document's originals. It is empty for an unrelated file.
QString warningAbout(const Path& file, const Session& session) {
    std::error_code ignored;
    const bool isOpened =
        !session.origin().isProject && std::filesystem::equivalent(file, session.origin().file, ignored);
    if (isOpened || isCopyOf(file, *session.source().file))
        return Replacing::tr("This is your original photo.");
    if (isUsedByAStep(file, session.document()))
        return Replacing::tr("This is an original that a step uses.");
    if (file.filename() == session.source()->name)
        return Replacing::tr("This file has the name of your original photo, and may be it.");
    return {};
}

}  // namespace

void whenSafeToWrite(QWidget* parent, const Session& session, const Path& file, const QString& replacement,
                     const std::function<void(Existing)>& write) {
    std::error_code ignored;
    if (!std::filesystem::exists(file, ignored)) return write(Existing::Keep);
    const QString warning = session.isOpen() ? warningAbout(file, session) : QString();
    const QString what = warning.isEmpty()
                             ? Replacing::tr("A file of this name is already there.")
                             : warning + " " + Replacing::tr("Once replaced, it cannot be brought back.");
    ask(parent, Replacing::tr("Replace “%1”?").arg(fromPath(file.filename())), what + " " + replacement,
        {{warning.isEmpty() ? Replacing::tr("Replace") : Replacing::tr("Replace the original"),
          [write] { write(Existing::Replace); }, true}});
}

void chooseOutput(QWidget* parent, const Session& session, const QString& title, const QString& filter,
                  const QString& name, const std::function<void(const Path&, Existing)>& write) {
    const auto chosen = [=, &session](const QString& file) {
        whenSafeToWrite(parent, session, toPath(file), {}, std::bind_front(write, toPath(file)));
    };
    chooseNewFile(parent, title, filter, QDir(recentFolder()).filePath(name), chosen, false);
}

}  // namespace edgewise
