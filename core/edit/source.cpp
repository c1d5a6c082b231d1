#include "core/edit/source.h"

#include "core/edit/step.h"

namespace edgewise {

Hash Source::hash() const {
    Hash hash = file ? file->hash : Hash();
    return development ? hash.add(development->hash()) : hash;
}

}  // namespace edgewise
