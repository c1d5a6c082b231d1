#pragma once

#include <algorithm>
#include <span>

namespace edgewise {

/// Two lists without the items that they have in common at their start and at their end.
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

    std::span<const Item> removed, added, commonEnd;
};

}  // namespace edgewise
