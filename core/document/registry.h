#pragma once

#include <span>

#include "core/edit/shape.h"
#include "core/edit/step.h"

namespace edgewise {

/// Every version of every kind of some thing. Values point to its entries, so it must outlive them.
template <class Type>
class Versions {
public:
    explicit Versions(std::vector<Type> types = {}) {
        for (const bool newest : {true, false}) {
            for (const Type& type : types) {
                const auto replaces = [&](const Type& other) {
                    return other.key == type.key && other.version > type.version;
                };
                if (std::ranges::none_of(types, replaces) == newest) all_.push_back(type);
            }
            if (newest) kinds_ = all_.size();
        }
    }

    std::span<const Type> all() const { return all_; }
    /// The newest of each kind, in the order given.
    std::span<const Type> current() const { return all().first(kinds_); }

    /// Both are null if there is none.
    const Type* newest(std::string_view key) const {
        const auto found = std::ranges::find(all_, key, &Type::key);
        return found == all_.end() ? nullptr : &*found;
    }
    const Type* find(std::string_view key, int version) const {
        const auto found = std::ranges::find_if(
            all_, [&](const Type& type) { return type.key == key && type.version == version; });
        return found == all_.end() ? nullptr : &*found;
    }

    /// The newest of a kind that must exist.
    const Type& operator[](std::string_view key) const {
        if (!newest(key)) throw std::logic_error("nothing is registered as " + std::string(key));
        return *newest(key);
    }

private:
    std::vector<Type> all_;
    std::size_t kinds_ = 0;
};

/// All that a document can hold.
struct Registry {
    Versions<StepType> steps;  ///< In the order of the menus.
    Versions<ShapeType> shapes;
    Versions<StepType> developments;
};

/// The program's own, from the lists in core/CMakeLists.txt.
const Registry& registry();

/// Both take the newest version, at its defaults.
Step makeStep(std::string_view key);
SelectionPart makePart(std::string_view key);

/// Both hold for any version.
bool isA(const Step& step, std::string_view key);
bool isA(const SelectionPart& part, std::string_view key);

Selection selectEverything();
Selection selectWhiteIn(const Source& picture);

/// A raw file that has no development gets the newest, so that it can be shown and edited.
Source withDevelopment(Source source);

}  // namespace edgewise
