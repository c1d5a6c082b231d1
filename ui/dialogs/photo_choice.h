#pragma once

#include <QComboBox>

#include "core/io/files.h"

namespace edgewise {

/// Offers the photos that are chosen in the filmstrip, or all of them.
class PhotoChoice : public QComboBox {
    Q_OBJECT

public:
    /// It starts on the `chosen` photos, unless those are just the one that is `open`.
    PhotoChoice(std::vector<Path> chosen, std::vector<Path> all, const Path& open);

    const std::vector<Path>& photos() const { return currentData().toBool() ? all_ : chosen_; }

private:
    std::vector<Path> chosen_, all_;
};

}  // namespace edgewise
