#include "core/io/metadata/iptc.h"

#include <glib.h>

#include <array>

#include "core/io/byte_order.h"
#include "core/io/metadata/sidecar.h"

namespace edgewise {
namespace {

constexpr std::string_view kPhotoshopName("Photoshop 3.0\0", 14);
constexpr std::string_view kIptcResource = "8BIM\4\4";

/// One tagged value, which the standard calls a dataset. `whole` includes its header.
struct IptcRecord {
    int number;  ///< The dataset number if it is in record 2, which describes the picture; else 0.
    std::string_view whole, value;
};

std::vector<IptcRecord> recordsIn(std::string_view bytes) {
    constexpr std::size_t kRecordHeaderBytes = 5, kLongForm = 0x8000;
    std::vector<IptcRecord> records;
    while (bytes.size() >= kRecordHeaderBytes && bytes[0] == '\x1c') {
        std::size_t head = kRecordHeaderBytes, size = bigEndianAt(bytes, 3, 2);
        // In the extended form, the low bits give the length of a size field that follows.
        if (size >= kLongForm) {
            head += std::min<std::size_t>(size - kLongForm, 4);
            size = bigEndianAt(bytes, kRecordHeaderBytes, int(head - kRecordHeaderBytes));
        }
        records.push_back({bytes[1] == 2 ? std::uint8_t(bytes[2]) : 0, slice(bytes, 0, head + size),
                           slice(bytes, head, size)});
        bytes = slice(bytes, head + size);
    }
    return records;
}

/// Returns the text as UTF-8. Many files do not state their encoding, so this guesses: Latin-1 text is hardly
/// ever valid UTF-8.
std::string fromUtf8OrLatin1(std::string_view text) {
    text = text.substr(0, text.find('\0'));
    if (g_utf8_validate(text.data(), gssize(text.size()), nullptr)) return std::string(text);
    std::string converted;
    for (const unsigned char code : text)
        converted += code < 0x80 ? std::string{char(code)}
                                 : std::string{char(0xc0 | code >> 6), char(0x80 | (code & 0x3f))};
    return converted;
}

/// Maps an IPTC dataset number to the XMP property of the same meaning.
struct IptcField {
    /// The XMP value's form: simple text, language alternatives, an unordered array or an ordered one.
    enum class Form { Plain, Languages, Bag, Sequence };

    int number;
    const char *schema, *name;
    Form form = Form::Plain;
    bool isLocation = false;
};

/// The mapping follows the IPTC Photo Metadata Standard.
constexpr auto kIptcFields = std::to_array<IptcField>({
    {5, schema::kDublinCore, "title", IptcField::Form::Languages},
    {25, schema::kDublinCore, "subject", IptcField::Form::Bag},
    {40, schema::kPhotoshop, "Instructions"},
    {80, schema::kDublinCore, "creator", IptcField::Form::Sequence},
    {85, schema::kPhotoshop, "AuthorsPosition"},
    {90, schema::kPhotoshop, "City", {}, true},
    {92, schema::kIptcCore, "Location", {}, true},
    {95, schema::kPhotoshop, "State", {}, true},
    {100, schema::kIptcCore, "CountryCode", {}, true},
    {101, schema::kPhotoshop, "Country", {}, true},
    {103, schema::kPhotoshop, "TransmissionReference"},
    {105, schema::kPhotoshop, "Headline"},
    {110, schema::kPhotoshop, "Credit"},
    {115, schema::kPhotoshop, "Source"},
    {116, schema::kDublinCore, "rights", IptcField::Form::Languages},
    {120, schema::kDublinCore, "description", IptcField::Form::Languages},
    {122, schema::kPhotoshop, "CaptionWriter"},
});

}  // namespace

/// Each Photoshop resource has a signature, an id, a padded name, a size and padded data.
Bytes unwrapIptc(std::string_view block) {
    if (block.starts_with(kPhotoshopName)) block.remove_prefix(kPhotoshopName.size());
    if (block.starts_with('\x1c')) return Bytes(block);
    while (block.size() >= 12) {
        const std::size_t sizeAt = 6 + (std::uint8_t(block[6]) + 2U) / 2 * 2,
                          size = bigEndianAt(block, sizeAt, 4);
        if (block.starts_with(kIptcResource)) return Bytes(slice(block, sizeAt + 4, size));
        block = slice(block, sizeAt + 4 + size + size % 2);
    }
    return {};
}

Bytes wrapIptc(std::string_view records) {
    Bytes block = Bytes(kIptcResource) + Bytes(2, '\0') + integerBytes(records.size(), 4, ByteOrder::Big);
    return block.append(records).append(records.size() % 2, '\0');
}

Bytes iptcWithoutLocation(std::string_view records) {
    constexpr int kShownPlaceCode = 26, kShownPlaceName = 27;
    Bytes retained;
    for (const IptcRecord& record : recordsIn(records)) {
        const auto field = std::ranges::find(kIptcFields, record.number, &IptcField::number);
        const bool isLocation = field != kIptcFields.end() && field->isLocation;
        if (!isLocation && record.number != kShownPlaceCode && record.number != kShownPlaceName)
            retained += record.whole;
    }
    return retained;
}

Bytes iptcOverruledBy(std::string_view records, const Xmp& newer) {
    constexpr int kDayTaken = 55, kTimeTaken = 60;
    Bytes retained;
    for (const IptcRecord& record : recordsIn(records)) {
        if ((record.number == kDayTaken || record.number == kTimeTaken) && timeTakenIn(newer)) continue;
        const auto field = std::ranges::find(kIptcFields, record.number, &IptcField::number);
        if (field == kIptcFields.end() || !newer.get(field->schema, field->name)) retained += record.whole;
    }
    return retained;
}

void copyIptcToXmp(std::string_view records, Xmp& xmp) {
    const std::vector<IptcRecord> all = recordsIn(records);
    for (const IptcField& field : kIptcFields) {
        if (xmp.get(field.schema, field.name)) continue;
        for (const IptcRecord& record : all) {
            if (record.number != field.number) continue;
            const std::string text = fromUtf8OrLatin1(record.value);
            switch (field.form) {
                case IptcField::Form::Plain: xmp.set(field.schema, field.name, text); break;
                case IptcField::Form::Languages:
                    xmp.setDefaultLanguage(field.schema, field.name, text);
                    break;
                default: xmp.append(field.schema, field.name, text, field.form == IptcField::Form::Sequence);
            }
        }
    }
}

}  // namespace edgewise
