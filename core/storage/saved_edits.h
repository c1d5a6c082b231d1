#pragma once

#include "core/io/checksum.h"
#include "core/storage/recipe.h"

/// A photo's own edits, saved in the sidecar NAME.EXT.edgewise.json beside it or, where that cannot be
/// written, in an overlay in the user's data folder. docs/files.md gives the layout.
namespace edgewise {

/// A snapshot of a photo's sidecar or overlay. Every write takes the last snapshot and fails if the file no
/// longer matches it (optimistic concurrency), so that no unseen change is overwritten.
struct EditsFile {
    Path path;  ///< Empty if the photo has no saved edits.
    Bytes text;
    std::optional<FileError> failure;  ///< Set if the file could not be read.

    bool exists() const { return !path.empty(); }
    /// Whether this is the photo's sidecar, as opposed to an overlay.
    bool isBeside(const Path& photo) const;
    bool operator==(const EditsFile& other) const { return path == other.path && text == other.text; }
};

/// Thrown when saved edits were made for other pixels than the photo now has.
class PhotoChanged : public FileError {
public:
    explicit PhotoChanged(const Path& photo) : FileError(photo, "has changed since its edits were made") {}
};

/// Thrown when another window or program has written the edits file since it was last seen.
class EditsChanged : public FileError {
public:
    explicit EditsChanged(const Path& photo) : FileError(photo, "its edits have been changed elsewhere") {}
};

/// Whether a sidecar can be written beside the photo. If not, its edits go to an overlay.
bool canSaveBeside(const Path& photo);

/// Whether the name is that of an XMP or Edgewise sidecar or of an attachment folder, which a pattern such as
/// * matches along with the photos.
bool isSidecar(const Path& file);

/// Reads the photo's overlay if it has one, and else its sidecar. It does not throw: a failure to find or
/// read the file is stored in the result, and `readSavedEdits` throws it.
EditsFile findEditsFile(const Path& photo);

/// Throws FileError for a file that is unreadable, damaged or from a newer release.
Edits readSavedEdits(const EditsFile& file, const std::stop_token& stop = {});
/// Like `readSavedEdits`, but returns nothing if there is no file, and throws PhotoChanged if the edits were
/// made for other pixels. `checksum` is the photo's current `photoChecksum`.
std::optional<Edits> readSavedEditsFor(const Path& photo, std::string_view checksum, const EditsFile& file,
                                       const std::stop_token& stop = {});
/// Opens the photo with its saved edits, or unedited if it has none.
Document openWithSavedEdits(const Path& photo, const std::stop_token& stop = {});

/// What a list of photos needs to know about an edits file. Getting it decodes no attachment.
struct EditsSummary {
    bool isEdited = false, isReadable = true;
    std::optional<int> rating;
    /// A checksum that changes whenever the rendered picture may, and is stable from run to run. It is empty
    /// for an unedited photo.
    std::string look;
};
EditsSummary summarise(const EditsFile& file);
/// The rating in the photo's saved edits, or else that in the photo's own metadata.
int starsOf(const Path& photo);

/// Whether edits differ from how the photo opens without any, and so need a file.
enum class EditsState { Edited, Unedited };

/// Atomically replaces the file `seen`, and returns the new snapshot. `edits.checksum` must be set. If
/// `state` is Unedited, the sidecar is removed, unless an overlay is involved. Throws EditsChanged if the
/// file no longer matches `seen`.
EditsFile saveEdits(const Path& photo, const EditsFile& seen, const Edits& edits, EditsState state);

/// Like `saveEdits`, but changes only the rating, and decodes nothing. `ratingInPhoto` is the rating in the
/// photo's own metadata; an equal one need not be saved. Throws as `readSavedEditsFor` does.
EditsFile saveRating(const Path& photo, const EditsFile& seen, int stars, int ratingInPhoto);

/// Copies the file and its attachments to an unused name, which it returns. The copy can be read as a recipe.
Path backUp(const Path& photo, const EditsFile& file);

/// Renames the file and its attachments to an unused name, which it returns. In a read-only folder the file
/// is not renamed: edits that are saved from then on go to an overlay, which hides it. An overlay is
/// only copied, because other copies of the photo may share it.
Path moveToBackup(const Path& photo, const EditsFile& file);

/// Returns a reader for the files that are attached to the edits in `file`.
EntryReader attachmentsOf(const Path& file);

}  // namespace edgewise
