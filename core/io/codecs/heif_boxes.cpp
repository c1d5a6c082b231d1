#include "core/io/codecs/heif_boxes.h"

#include <map>

#include "core/io/byte_order.h"

namespace edgewise {
namespace {

/// These bound the work that a damaged file can cause.
constexpr std::size_t kMostBoxes = 65'536, kMostExtents = 65'536;
constexpr std::uint64_t kVersionBytes = 4;  // A "full box" starts with a version and flags.

/// Reads the big-endian fields of a box in turn. Those beyond its end are 0.
class BoxReader {
public:
    BoxReader(const ByteSource& file, const Box& box) : bytes_(file.read(box.content)) {}

    std::uint64_t next(int size) { return bigEndianAt(bytes_, std::exchange(at_, at_ + size), size); }
    int version() { return int(next(kVersionBytes) >> 24); }
    std::string_view rest() const { return slice(bytes_, at_); }

private:
    Bytes bytes_;
    std::uint64_t at_ = 0;
};

/// The first box of this type, or an empty box if there is none.
Box findBox(const std::vector<Box>& boxes, std::string_view type) {
    const auto found = std::ranges::find(boxes, type, &Box::type);
    return found == boxes.end() ? Box() : *found;
}

/// The boxes inside `box`, which start after `skipped` bytes of its own fields.
std::vector<Box> childrenOf(const ByteSource& file, const Box& box, std::uint64_t skipped = 0) {
    if (box.content.size < skipped) return {};
    return boxesIn(file, {box.content.start + skipped, box.content.size - skipped});
}

Bytes encodeBox(const std::string& type, const Bytes& content) {
    return integerBytes(8 + content.size(), 4, ByteOrder::Big) + type + content;
}

/// An entry of the "iref" box: a typed link from one item to others, by their ids.
struct Reference {
    std::string type;
    std::uint64_t from;
    std::vector<std::uint64_t> to;
};

/// The "meta" box, which lists a file's items.
struct MetaBox {
    explicit MetaBox(const ByteSource& file)
        : whole(findBox(boxesIn(file, {0, file.size()}), "meta")),
          children(childrenOf(file, whole, kVersionBytes)) {
        BoxReader primaryItem(file, findBox(children, "pitm"));
        primary = primaryItem.next(primaryItem.version() == 0 ? 2 : 4);
        const Box list = findBox(children, "iref");
        const int idSize = BoxReader(file, list).version() == 0 ? 2 : 4;
        for (const Box& box : childrenOf(file, list, kVersionBytes)) {
            BoxReader fields(file, box);
            Reference& reference = references.emplace_back(Reference{box.type, fields.next(idSize)});
            for (std::uint64_t left = fields.next(2); left > 0 && !fields.rest().empty(); --left)
                reference.to.push_back(fields.next(idSize));
        }
    }

    bool refersToPrimary(const Reference& reference) const {
        return std::ranges::count(reference.to, primary) > 0;
    }

    Box whole;
    std::vector<Box> children;
    std::uint64_t primary;  ///< The id of the file's main picture.
    std::vector<Reference> references;
};

/// Parses the "iloc" box into the byte ranges of each item id. Items that lie inside the "meta" box, such as
/// a grid's layout, are left out.
std::map<std::uint64_t, std::vector<ByteRange>> extentsIn(BoxReader fields) {
    const int version = fields.version(), idSize = version < 2 ? 2 : 4;
    const auto sizes = int(fields.next(2));
    const int offsetSize = sizes >> 12, lengthSize = sizes >> 8 & 15, baseSize = sizes >> 4 & 15,
              indexSize = version > 0 ? sizes & 15 : 0;
    std::map<std::uint64_t, std::vector<ByteRange>> extents;
    std::size_t seen = 0;
    for (std::uint64_t items = fields.next(idSize); items > 0 && !fields.rest().empty(); --items) {
        const std::uint64_t id = fields.next(idSize), method = version > 0 ? fields.next(2) : 0;
        fields.next(2);  // Skips the data reference index, which says what file holds the item.
        const std::uint64_t base = fields.next(baseSize);
        for (std::uint64_t left = fields.next(2); left > 0 && ++seen < kMostExtents; --left) {
            fields.next(indexSize);
            const ByteRange extent{base + fields.next(offsetSize), fields.next(lengthSize)};
            if (method == 0) extents[id].push_back(extent);
        }
    }
    return extents;
}

}  // namespace

std::vector<Box> boxesIn(const ByteSource& file, ByteRange part) {
    std::vector<Box> boxes;
    for (part = file.clipped(part); part.size >= 8 && boxes.size() < kMostBoxes;) {
        // A size of 0 means all that is left, and 1 that a longer one follows the type.
        const Bytes head = file.read({part.start, 16});
        const std::uint64_t stated = bigEndianAt(head, 0, 4), headSize = stated == 1 ? 16 : 8,
                            size = std::min(stated == 0   ? part.size
                                            : stated == 1 ? bigEndianAt(head, 8, 8)
                                                          : stated,
                                            part.size);
        if (size < headSize) break;
        boxes.push_back({head.substr(4, 4), {part.start + headSize, size - headSize}});
        part = {part.start + size, part.size - size};
    }
    return boxes;
}

HeifItems itemsOfHeif(const ByteSource& file) {
    constexpr std::uint64_t kLargestXmp = 64 << 20;
    const MetaBox meta(file);
    auto extents = extentsIn({file, findBox(meta.children, "iloc")});
    HeifItems items;
    const Box list = findBox(meta.children, "iinf");
    for (const Box& entry :
         childrenOf(file, list, kVersionBytes + (BoxReader(file, list).version() == 0 ? 2 : 4))) {
        BoxReader fields(file, entry);
        const std::uint64_t id = fields.next(fields.version() < 3 ? 2 : 4);
        const std::string_view type = slice(fields.rest(), 2, 4);
        const auto describesPrimary = [&](const Reference& each) {
            return each.from == id && meta.refersToPrimary(each);
        };
        const bool isXmp = type == "mime" && fields.rest().find("rdf+xml") != Bytes::npos &&
                           std::ranges::any_of(meta.references, describesPrimary);
        if (isXmp) items.xmp.clear();
        for (const ByteRange extent : std::exchange(extents[id], {})) {
            if (isXmp && items.xmp.size() < kLargestXmp) items.xmp += file.read(extent);
            if (type != "mime" && type != "Exif" && type != "iptc" && type != "uri ")
                items.pictures.push_back(extent);
        }
    }
    for (const Box& property :
         childrenOf(file, findBox(childrenOf(file, findBox(meta.children, "iprp")), "ipco"))) {
        if (property.type == "irot" || property.type == "imir") items.pictures.push_back(property.content);
    }
    return items;
}

Bytes withPrimaryReferencesOnly(std::string_view heif) {
    const ByteSource file = ByteSource::of(heif);
    const MetaBox meta(file);
    if (meta.references.empty()) return Bytes(heif);
    // The new "iref" box is of version 1, which has ids of four bytes.
    Bytes references = integerBytes(1 << 24, kVersionBytes, ByteOrder::Big);
    for (Reference reference : meta.references) {
        if (reference.type == "cdsc" || reference.type == "auxl" || reference.type == "thmb") {
            if (!meta.refersToPrimary(reference)) continue;
            reference.to = {meta.primary};
        }
        Bytes ids = integerBytes(reference.from, 4, ByteOrder::Big) +
                    integerBytes(reference.to.size(), 2, ByteOrder::Big);
        for (const std::uint64_t id : reference.to) ids += integerBytes(id, 4, ByteOrder::Big);
        references += encodeBox(reference.type, ids);
    }
    Bytes content(kVersionBytes, '\0');
    for (const Box& child : meta.children)
        content += encodeBox(child.type, child.type == "iref" ? references : file.read(child.content));
    // Items are found by their offsets in the file, so nothing may move. The old "meta" box becomes free
    // space, and the new one is appended.
    return Bytes(heif).replace(meta.whole.content.start - 4, 4, "free") + encodeBox("meta", content);
}

}  // namespace edgewise
