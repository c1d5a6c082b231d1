#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/io/files.h"

struct _Xmp;  // NOLINT(bugprone-reserved-identifier): Exempi's name.

namespace edgewise {

/// The namespace URIs of XMP's schemas.
namespace schema {
constexpr const char* kBasic = "http://ns.adobe.com/xap/1.0/";
constexpr const char* kDublinCore = "http://purl.org/dc/elements/1.1/";
constexpr const char* kExif = "http://ns.adobe.com/exif/1.0/";
constexpr const char* kIptcCore = "http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/";
constexpr const char* kIptcExtension = "http://iptc.org/std/Iptc4xmpExt/2008-02-29/";
constexpr const char* kNote = "http://ns.adobe.com/xmp/note/";
constexpr const char* kPhotoshop = "http://ns.adobe.com/photoshop/1.0/";
constexpr const char* kTiff = "http://ns.adobe.com/tiff/1.0/";
}  // namespace schema

/// Finds the first XMP packet by searching for its text, which XMP allows in a file of any format. Empty if
/// there is none.
std::string_view xmpPacketIn(std::string_view bytes);

/// A tree of XMP properties, held by Exempi. A path is a property's name, or leads on into it:
/// "subject[2]", "Regions/prefix:field".
class Xmp {
public:
    /// A top-level property.
    struct Property {
        std::string schema, name;
        std::size_t bytes = 0;  ///< About how much it takes up in a packet.
    };
    /// Matches the properties whose names start with `start`, in any schema whose URI starts with `schema`.
    struct Pattern {
        std::string_view schema, start;
    };

    Xmp();
    /// Returns nothing if the packet is not valid XMP. An empty packet gives an empty tree.
    static std::optional<Xmp> parse(std::string_view packet);
    /// The qualified name "prefix:name" of a structure's field, for use inside a path.
    static std::string field(const char* schema, const char* name);

    /// Serialises the tree, compactly and without padding; empty if there are no properties. A `bare` packet
    /// is plain XML, without the xpacket wrapper.
    Bytes packet(bool bare = false) const;
    std::vector<Property> properties() const;

    /// The value at a path, or nothing if it is missing. A structure or an array gives an empty text.
    std::optional<std::string> get(const char* schema, const std::string& path) const;
    void set(const char* schema, const std::string& path, const std::string& value);
    /// Sets the "x-default" item of a text that can have several languages.
    void setDefaultLanguage(const char* schema, const char* name, const std::string& value);
    /// Appends to an array property. A missing one is created as a sequence if `ordered`, else as a bag.
    void append(const char* schema, const char* name, const std::string& item, bool ordered);
    void erase(const char* schema, const std::string& path);
    void eraseAll(std::initializer_list<Pattern> patterns);

    /// Copies one property with all that it contains, and replaces any of the same name.
    void copy(const Xmp& from, const Property& property);
    /// Copies every property of `other` in that way.
    void overlay(const Xmp& other);

private:
    std::unique_ptr<_Xmp, bool (*)(_Xmp*)> tree_;
};

}  // namespace edgewise
