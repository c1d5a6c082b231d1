#include "core/model/weights.h"

#include <bit>
#include <cstring>
#include <nlohmann/json.hpp>

namespace edgewise {

static_assert(std::endian::native == std::endian::little, "The tensors are used as they lie in the file.");

Weights::Weights(Bytes file) : file_(std::move(file)) {
    std::uint64_t headerSize = 0;
    std::memcpy(&headerSize, file_.data(), sizeof headerSize);
    const char *header = file_.data() + sizeof headerSize, *numbers = header + headerSize;
    const nlohmann::json tensors = nlohmann::json::parse(header, numbers);
    for (const auto& [name, tensor] : tensors.items()) {
        if (!tensor.contains("shape")) continue;
        const auto [first, end] = tensor["data_offsets"].get<std::array<std::size_t, 2>>();
        const int rows = tensor["shape"].size() > 1 ? tensor["shape"][0].get<int>() : 1;
        tensors_[name] = {reinterpret_cast<const float*>(numbers + first), rows,
                          int((end - first) / sizeof(float)) / rows};
    }
}

}  // namespace edgewise
