#include "core/output/export_log.h"

#include <fstream>
#include <sstream>

#include "core/io/checksum.h"

namespace edgewise {
namespace {

/// Each line has a result's size, its checksum and its photo's tag.
Path logFile() {
    return userDataFolder() / "exports.log";
}

}  // namespace

void ExportLog::record(const Path& result, const std::string& photoTag) {
    const Bytes bytes = readFile(result);
    namingFile(userDataFolder(), [] { return create_directories(userDataFolder()); });
    appendToFile(logFile(), std::to_string(bytes.size()) + " " + checksum(bytes) + " " + photoTag + "\n");
}

std::string ExportLog::tagOf(const Path& photo) {
    const std::string name = photo.filename();
    try {
        return checksum(name + sampleChecksum(ByteSource::open(photo)));
    } catch (const FileError&) {  // The error is reported when the photo is exported.
        return checksum(name);
    }
}

const std::set<std::string>& ExportLog::sourcesOf(const Path& file) const {
    if (!bySize_) {
        bySize_.emplace();
        std::ifstream log(logFile());
        for (std::string line, content, source; std::getline(log, line);) {
            if (std::uintmax_t size = 0; std::istringstream(line) >> size >> content >> source)
                (*bySize_)[size][content].insert(source);
        }
    }
    static const std::set<std::string> kNone;
    std::error_code ignored;
    const auto alike = bySize_->find(file_size(file, ignored));
    try {
        return alike == bySize_->end() ? kNone : alike->second[checksum(readFile(file))];
    } catch (const FileError&) {  // What cannot be read is not known to be a result.
        return kNone;
    }
}

}  // namespace edgewise
