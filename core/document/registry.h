#pragma once

#include <span>

#include "core/edit/shape.h"
#include "core/edit/step.h"

/// The lists of all step, shape and development types, looked up by key and version.
namespace edgewise {

/// Every version of every step, shape or development type. Steps and selection parts point to its entries, so
/// it must outlive them.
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
            if (newest) kindCount_ = all_.size();
        }
    }

    std::span<const Type> all() const { return all_; }
    /// The newest of each kind, in the order given.
    std::span<const Type> current() const { return all().first(kindCount_); }

    /// `newest` and `find` return null if no such type is registered.
    const Type* newest(std::string_view key) const {
        const auto found = std::ranges::find(all_, key, &Type::key);
        return found == all_.end() ? nullptr : &*found;
    }
    const Type* find(std::string_view key, int version) const {
        const auto found = std::ranges::find_if(
            all_, [&](const Type& type) { return type.key == key && type.version == version; });
        return found == all_.end() ? nullptr : &*found;
    }

    /// The newest version of a type that must exist. Throws std::logic_error otherwise.
    const Type& operator[](std::string_view key) const {
        if (!newest(key)) throw std::logic_error("nothing is registered as " + std::string(key));
        return *newest(key);
    }

private:
    std::vector<Type> all_;  ///< The newest version of each kind comes first, then all older ones.
    std::size_t kindCount_ = 0;
};

/// All the types that a document can use.
struct Registry {
    Versions<StepType> steps;  ///< In the order of the menus.
    Versions<ShapeType> shapes;
    Versions<StepType> developments;
};

/// The program's registry, built from the lists in core/CMakeLists.txt.
const Registry& registry();

/// These make a step or a selection part of the newest version, at its defaults.
Step makeStep(std::string_view key);
SelectionPart makePart(std::string_view key);

/// Whether the step or part is of the type with this key, in any version. An unknown key throws.
bool isA(const Step& step, std::string_view key);
bool isA(const SelectionPart& part, std::string_view key);
/// Whether there is a development, and it is of the newest version. Only that holds a raw file's exposure,
/// contrast, highlights and white balance for Basics and for a sync; earlier ones left them to Adjust.
bool holdsBasics(const Step* development);

Selection selectEverything();
/// All that the selection leaves out.
Selection inverted(Selection selection);
/// The same for a mask, where an empty one means everywhere. That has no opposite, and stays empty.
Selection oppositeMask(const Selection& mask);
/// A selection that uses a picture as its mask.
Selection selectWhiteIn(const Source& picture);

/// Gives a raw file that has no development the newest one, so that it can be shown and edited. Any other
/// source is returned unchanged.
Source withDevelopment(Source source);

}  // namespace edgewise
