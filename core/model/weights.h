#pragma once

#include <map>

#include "core/io/files.h"
#include "core/model/matrix.h"

namespace edgewise {

/// The tensors of a safetensors file: the length of a JSON header, that header, and then float32 numbers.
class Weights {
public:
    /// The caller has checked the file's digest, so it is trusted to be well formed.
    explicit Weights(Bytes file);
    Weights(const Weights&) = delete;
    Weights& operator=(const Weights&) = delete;

    bool has(const std::string& name) const { return tensors_.contains(name); }
    /// A view of a tensor, with a row for each index of its first axis. A vector is one row.
    const Matrix& operator[](const std::string& name) const { return tensors_.at(name); }

private:
    Bytes file_;
    std::map<std::string, Matrix> tensors_;
};

}  // namespace edgewise
