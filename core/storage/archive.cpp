#include "core/storage/archive.h"

#include <zip.h>

#include "core/base/text.h"

namespace edgewise {
namespace {

using ZipSource = std::unique_ptr<zip_source_t, decltype(&zip_source_free)>;
using Archive = std::unique_ptr<zip, void (*)(zip*)>;

/// The bytes that any archive may unpack to, on top of a multiple of its size. The limit stops zip bombs.
constexpr std::uint64_t kBaseAllowance = std::uint64_t(256) << 20;

ZipSource sourceOf(std::string_view bytes) {
    ZipSource source(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr), zip_source_free);
    if (!source) throw std::bad_alloc();
    return source;
}

Archive openArchive(const ZipSource& source, int flags) {
    zip_error_t failure{};
    Archive archive(zip_open_from_source(source.get(), flags, &failure), zip_discard);
    if (zip_error_code_zip(&failure) == ZIP_ER_MEMORY) throw std::bad_alloc();
    if (!archive) throw Error("is a damaged or truncated project");
    zip_source_keep(source.get());  // The archive has taken one reference.
    return archive;
}

}  // namespace

Bytes encodeArchive(const std::vector<ArchiveEntry>& entries) {
    const ZipSource target = sourceOf({});
    Archive archive = openArchive(target, ZIP_TRUNCATE);
    const auto require = [&](bool done) {
        if (done) return;
        if (!archive || zip_error_code_zip(zip_get_error(archive.get())) == ZIP_ER_MEMORY)
            throw std::bad_alloc();
        throw Error(std::string("cannot be packed: ") + zip_strerror(archive.get()));
    };
    std::uint64_t deflatedBytes = 0;
    for (const ArchiveEntry& entry : entries) {
        // Compression must not make the file so small that a reader takes it for a bomb.
        if (entry.compressed) deflatedBytes += entry.bytes.size();
        const bool compress = entry.compressed && deflatedBytes <= kBaseAllowance;
        const ZipSource source = sourceOf(entry.bytes);
        const zip_int64_t index =
            zip_file_add(archive.get(), entry.name.c_str(), source.get(), ZIP_FL_ENC_UTF_8);
        require(index >= 0);
        zip_source_keep(source.get());
        zip_set_file_compression(archive.get(), index, compress ? ZIP_CM_DEFLATE : ZIP_CM_STORE,
                                 compress ? 3 : 0);
    }
    require(zip_close(archive.get()) == 0);
    std::ignore = archive.release();

    zip_stat_t status;
    require(zip_source_stat(target.get(), &status) == 0 && zip_source_open(target.get()) == 0);
    Bytes bytes(status.size, '\0');
    require(zip_source_read(target.get(), bytes.data(), bytes.size()) == zip_int64_t(bytes.size()));
    return bytes;
}

bool isArchive(std::string_view bytes) {
    return bytes.starts_with("PK\3\4");
}

ArchiveReader::ArchiveReader(std::string_view bytes)
    : archive_(openArchive(sourceOf(bytes), ZIP_RDONLY)), allowance_(kBaseAllowance + 4 * bytes.size()) {}

Bytes ArchiveReader::read(const std::string& name) {
    zip_stat_t status;
    if (zip_stat(archive_.get(), name.c_str(), 0, &status) != 0) {
        throw Error("is not a whole Edgewise project: it lacks " + inQuotes(name));
    }
    if (status.size > allowance_) throw Error("would unpack to far more than a project of its size can hold");
    allowance_ -= status.size;

    const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
        zip_fopen_index(archive_.get(), status.index, 0), zip_fclose);
    Bytes bytes(status.size, '\0');
    char beyond = 0;  // libzip compares the checksum only when asked for more than there is.
    if (!file || zip_fread(file.get(), bytes.data(), bytes.size()) != zip_int64_t(bytes.size()) ||
        zip_fread(file.get(), &beyond, 1) != 0) {
        throw Error("is a damaged project: " + inQuotes(name) + " does not unpack");
    }
    return bytes;
}

}  // namespace edgewise
