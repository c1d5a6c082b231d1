#include "core/io/metadata/xmp.h"

#include <exempi/xmp.h>

#include <algorithm>
#include <iostream>
#include <mutex>

namespace edgewise {
namespace {

/// Must be held around every call to Exempi. It starts the library, takes a lock because Exempi's table of
/// schemas is global, and mutes std::cerr, where Exempi prints every failure.
class ExempiGuard {
public:
    ExempiGuard() { [[maybe_unused]] static const bool kStarted = xmp_init(); }
    ExempiGuard(const ExempiGuard&) = delete;
    ExempiGuard& operator=(const ExempiGuard&) = delete;
    ~ExempiGuard() { std::cerr.rdbuf(errors_); }

private:
    static inline std::recursive_mutex mutex;
    std::scoped_lock<std::recursive_mutex> lock_{mutex};
    std::streambuf* errors_ = std::cerr.rdbuf(nullptr);
};

struct ExempiText {
    std::unique_ptr<_XmpString, decltype(&xmp_string_free)> handle{xmp_string_new(), xmp_string_free};

    std::string text() const { return {xmp_string_cstr(handle.get()), xmp_string_len(handle.get())}; }
};

/// A property, array item or structure field. `options` holds Exempi's XMP_PROP_ flags.
struct XmpNode {
    std::string schema, path, value;
    std::uint32_t options = 0;
};

/// Lists the nodes of one property, or of the whole tree if none is named. Parents come before their
/// children.
std::vector<XmpNode> nodesOf(XmpPtr tree, const char* schema = nullptr, const char* name = nullptr) {
    const ExempiGuard guard;
    const std::unique_ptr<_XmpIterator, decltype(&xmp_iterator_free)> walk(
        xmp_iterator_new(tree, schema, name, XMP_ITER_PROPERTIES), xmp_iterator_free);
    std::vector<XmpNode> nodes;
    const ExempiText space, path, value;
    for (std::uint32_t options = 0;
         walk && xmp_iterator_next(walk.get(), space.handle.get(), path.handle.get(), value.handle.get(),
                                   &options);) {
        if (!path.text().empty()) nodes.push_back({space.text(), path.text(), value.text(), options});
    }
    return nodes;
}

XmpPtr emptyTree() {
    const ExempiGuard guard;
    XmpPtr tree = xmp_new_empty();
    if (!tree) throw std::bad_alloc();
    return tree;
}

}  // namespace

Xmp::Xmp()
    : tree_(emptyTree(), [](XmpPtr tree) {
          const ExempiGuard guard;
          return xmp_free(tree);
      }) {}

std::optional<Xmp> Xmp::parse(std::string_view packet) {
    // Files pad a packet with zeros, which XML forbids. In UTF-16 they are part of the text.
    if (packet.substr(0, 4).find('\0') == std::string_view::npos)
        packet = packet.substr(0, packet.find('\0'));
    Xmp xmp;
    const ExempiGuard guard;
    if (!packet.empty() && !xmp_parse(xmp.tree_.get(), packet.data(), packet.size())) return std::nullopt;
    return xmp;
}

std::string Xmp::field(const char* schema, const char* name) {
    const ExempiGuard guard;
    const ExempiText prefix;
    xmp_namespace_prefix(schema, prefix.handle.get());
    return prefix.text() + name;
}

Bytes Xmp::packet(bool bare) const {
    if (properties().empty()) return {};
    const ExempiGuard guard;
    const ExempiText text;
    const std::uint32_t options = bare ? XMP_SERIAL_OMITPACKETWRAPPER : XMP_SERIAL_READONLYPACKET;
    if (!xmp_serialize(tree_.get(), text.handle.get(),
                       options | XMP_SERIAL_USECOMPACTFORMAT | XMP_SERIAL_OMITALLFORMATTING, 0)) {
        throw Error("has XMP metadata that cannot be written");
    }
    return text.text();
}

std::vector<Xmp::Property> Xmp::properties() const {
    std::vector<Property> found;
    for (const XmpNode& node : nodesOf(tree_.get())) {
        if (node.path.find_first_of("/[") == std::string::npos)
            found.push_back({node.schema, node.path.substr(node.path.find(':') + 1)});
        if (!found.empty()) found.back().bytes += node.path.size() + node.value.size();
    }
    return found;
}

std::optional<std::string> Xmp::get(const char* schema, const std::string& path) const {
    const ExempiGuard guard;
    const ExempiText value;
    if (!xmp_get_property(tree_.get(), schema, path.c_str(), value.handle.get(), nullptr))
        return std::nullopt;
    return value.text();
}

void Xmp::set(const char* schema, const std::string& path, const std::string& value) {
    const ExempiGuard guard;
    xmp_set_property(tree_.get(), schema, path.c_str(), value.c_str(), 0);
}

void Xmp::setDefaultLanguage(const char* schema, const char* name, const std::string& value) {
    const ExempiGuard guard;
    xmp_set_localized_text(tree_.get(), schema, name, "", "x-default", value.c_str(), 0);
}

void Xmp::append(const char* schema, const char* name, const std::string& item, bool ordered) {
    const ExempiGuard guard;
    const std::uint32_t order = ordered ? std::uint32_t(XMP_PROP_ARRAY_IS_ORDERED) : 0;
    xmp_append_array_item(tree_.get(), schema, name, XMP_PROP_VALUE_IS_ARRAY | order, item.c_str(), 0);
}

void Xmp::erase(const char* schema, const std::string& path) {
    const ExempiGuard guard;
    xmp_delete_property(tree_.get(), schema, path.c_str());
}

void Xmp::eraseAll(std::initializer_list<Pattern> patterns) {
    for (const Property& property : properties()) {
        const auto fits = [&](const Pattern& pattern) {
            return property.schema.starts_with(pattern.schema) && property.name.starts_with(pattern.start);
        };
        if (std::ranges::any_of(patterns, fits)) erase(property.schema.c_str(), property.name);
    }
}

void Xmp::copy(const Xmp& from, const Property& property) {
    const char* space = property.schema.c_str();
    const ExempiGuard guard;
    erase(space, property.name);
    for (const XmpNode& node : nodesOf(from.tree_.get(), space, property.name.c_str())) {
        xmp_set_property(tree_.get(), space, node.path.c_str(), node.value.c_str(),
                         node.options & (XMP_PROP_COMPOSITE_MASK | XMP_PROP_VALUE_IS_URI));
    }
}

void Xmp::overlay(const Xmp& other) {
    for (const Property& property : other.properties()) copy(other, property);
}

std::string_view xmpPacketIn(std::string_view bytes) {
    constexpr std::string_view kEnd = "</x:xmpmeta>";
    const std::size_t start = bytes.find("<x:xmpmeta"), end = bytes.find(kEnd, start);
    return end == std::string_view::npos ? std::string_view()
                                         : bytes.substr(start, end + kEnd.size() - start);
}

}  // namespace edgewise
