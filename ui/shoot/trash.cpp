#include "ui/shoot/trash.h"

#include <QFile>

#include "core/base/text.h"
#include "core/io/file_format.h"
#include "core/output/export_log.h"
#include "core/storage/saved_edits.h"
#include "ui/base/listing.h"

namespace edgewise {

void moveToTrash(const Path& photo, Path jpeg) {
    // The folder is listed anew for each photo, because an earlier reject may have shared files with this
    // one.
    std::vector<Path> namesakes;
    std::ranges::copy_if(std::filesystem::directory_iterator(photo.parent_path()),
                         std::back_inserter(namesakes),
                         [&, start = photo.stem().native() + "."](const Path& file) {
                             return file != photo && file.filename().native().starts_with(start);
                         });
    const auto isPairedToo = [&](const Path& other) { return jpegPairedWith(other) == jpeg; };
    if (!jpeg.empty() &&
        (std::ranges::any_of(namesakes, isPairedToo) || !ExportLog().sourcesOf(jpeg).empty()))
        jpeg.clear();
    std::vector<Path> files{photo}, shared;
    if (!jpeg.empty()) files.push_back(jpeg);
    bool isNameInUse = false;
    for (const Path& file : namesakes) {
        const auto belongsTo = [name = file.filename().native()](const Path& owner) {
            const std::string start = owner.filename().native() + ".";
            const std::string rest = name.starts_with(start) ? lowerCase(name.substr(start.size())) : "";
            return !owner.empty() && (rest == "xmp" || rest.starts_with("edgewise."));
        };
        if (isSidecar(file) && (belongsTo(photo) || belongsTo(jpeg))) {
            files.push_back(file);
        } else if (file.stem() == photo.stem() && file != jpeg) {
            // NAME.xmp serves every picture that is called NAME.
            if (isSidecar(file)) shared.push_back(file);
            isNameInUse |= hasExtensionAmong(file, pictureExtensions());
        }
    }
    if (!isNameInUse) files.insert(files.end(), shared.begin(), shared.end());
    for (const Path& file : files) {
        if (QFile entry(file); !entry.moveToTrash())
            throw FileError(file, "cannot be moved to the trash: " + entry.errorString().toStdString());
    }
}

}  // namespace edgewise
