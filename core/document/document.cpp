#include "core/document/document.h"

namespace edgewise {

Hash Document::hash() const {
    Hash hash = source ? source->hash : Hash();
    for (const Step& step : steps) hash.add(step.hash());
    return hash;
}

}  // namespace edgewise
