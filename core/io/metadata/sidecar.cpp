#include "core/io/metadata/sidecar.h"

#include "core/base/text.h"
#include "core/io/metadata/xmp.h"

namespace edgewise {
namespace {

std::optional<Path> findSidecar(const Path& photo) {
    for (const Path& stem : {photo, Path(photo).replace_extension()}) {
        for (const char* ending : {".xmp", ".XMP"}) {
            const Path file = stem.string() + ending;
            if (std::error_code ignored; is_regular_file(file, ignored)) return file;
        }
    }
    return std::nullopt;
}

}  // namespace

Bytes readSidecar(const Path& photo, Warnings& warnings) {
    const std::optional<Path> file = findSidecar(photo);
    if (!file) return {};
    std::optional<Xmp> xmp;
    try {
        const Bytes bytes = readFile(*file);
        xmp = Xmp::parse(bytes);
        if (xmp && xmp->properties().empty() && bytes.find("rdf:RDF") == Bytes::npos) xmp.reset();
    } catch (const Error&) {
        xmp.reset();
    }
    if (!xmp) {
        warnings.push_back("its sidecar " + file->filename().string() +
                           " is unreadable, so exports will lack what it says");
        return {};
    }
    // A raw file's sidecar has the same stem as the JPEG files that were made of it.
    const std::string owner = xmp->get(schema::kPhotoshop, "SidecarForExtension").value_or("");
    const bool foreign = !owner.empty() && "." + lowerCase(owner) != lowerCase(photo.extension().string());
    return foreign && file->stem() != photo.filename() ? Bytes() : xmp->packet();
}

}  // namespace edgewise
