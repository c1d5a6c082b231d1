#pragma once

#include "core/io/checksum.h"
#include "core/storage/recipe.h"

/// A photo's own edits, kept in NAME.EXT.edgewise.json beside it or, where that cannot be written, in an
/// overlay in the user's data folder. docs/files.md gives the layout.
namespace edgewise {

/// The file as it was last seen. Writing needs it, so that nothing unseen is ever overwritten.
struct EditsFile {
    Path path;  ///< Empty if the photo has none.
    Bytes text;
    std::optional<FileError> failure;  ///< Why there is no text.

    bool exists() const { return !path.empty(); }
    bool isBeside(const Path& photo) const;
    bool operator==(const EditsFile& other) const { return path == other.path && text == other.text; }
};

/// Edits that were made for other pixels than the photo now has.
class PhotoChanged : public FileError {
public:
    explicit PhotoChanged(const Path& photo) : FileError(photo, "has changed since its edits were made") {}
};

/// Another window or program has written the file since it was last seen.
class EditsChanged : public FileError {
public:
    explicit EditsChanged(const Path& photo) : FileError(photo, "its edits have been changed elsewhere") {}
};

bool canSaveBeside(const Path& photo);

/// Whether it is one of the files that stand beside photos, which a pattern such as * takes along.
bool isSidecar(const Path& file);

/// Does not throw. Where the edits cannot be read, or cannot be looked for, `readSavedEdits` says why.
EditsFile findEditsFile(const Path& photo);

/// Throws FileError for a file that is damaged or newer.
Edits readSavedEdits(const EditsFile& file, const std::stop_token& stop = {});
/// Also throws PhotoChanged. Nothing if there is no file.
std::optional<Edits> readSavedEditsFor(const Path& photo, std::string_view checksum, const EditsFile& file,
                                       const std::stop_token& stop = {});
/// The photo with its kept edits, or else unedited.
Document openWithSavedEdits(const Path& photo, const std::stop_token& stop = {});

/// What a list of photos shows of a file, without decoding its attachments.
struct EditsSummary {
    bool isEdited = false, isReadable = true;
    std::optional<int> rating;
    std::string look;  ///< Changes whenever the picture may, and stays the same from run to run.
};
EditsSummary summarise(const EditsFile& file);
/// The kept rating, or else the photo's own.
int starsOf(const Path& photo);

enum class EditsState { Edited, Unedited };

/// Replaces `seen`, atomically, and returns the new state. The edits must have their checksum. If they are
/// worth nothing, the file goes. Throws EditsChanged if it is no longer as it was seen.
EditsFile saveEdits(const Path& photo, const EditsFile& seen, const Edits& edits, EditsState worth);

/// As `saveEdits`, but changes only the rating, and decodes nothing. `own` is the rating in the photo's file,
/// which needs no keeping. Throws as `readSavedEditsFor` does.
EditsFile saveRating(const Path& photo, const EditsFile& seen, int stars, int own);

/// Copies the file and its attachments to a name of their own, from which they can be read as a recipe.
Path backUp(const Path& photo, const EditsFile& file);

/// Renames the file and its attachments out of the way, and returns the new name. In a read-only folder it
/// keeps its name: edits that are kept from then on overrule it.
Path renameToBackup(const EditsFile& file);

/// Reads the files that are attached to the edits in `file`.
EntryReader attachmentsOf(const Path& file);

}  // namespace edgewise
