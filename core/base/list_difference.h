#pragma once

#include <algorithm>
#include <span>

/// Finding which part of a list an edit changed.
namespace edgewise {

/// What differs between two lists once their common prefix and suffix are stripped. The spans point into the
/// lists, which must outlive them.
template <class Item>
struct ListDifference {
    ListDifference(std::span<const Item> before, std::span<const Item> after) {
        const std::size_t start = std::ranges::mismatch(before, after).in1 - before.begin();
        before = before.subspan(start);
        after = after.subspan(start);
        const std::size_t end =
            std::mismatch(before.rbegin(), before.rend(), after.rbegin(), after.rend()).first -
            before.rbegin();
        removed = before.first(before.size() - end);
        added = after.first(after.size() - end);
        commonEnd = after.last(end);
    }

    /// The rest of `before`, the rest of `after`, and the common suffix.
    std::span<const Item> removed, added, commonEnd;
};

}  // namespace edgewise
